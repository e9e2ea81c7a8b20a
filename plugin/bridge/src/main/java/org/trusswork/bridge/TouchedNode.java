package org.trusswork.bridge;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;

/**
 * A node as it was before a transaction, and as it is now. The store is read only when needed, and never for a
 * deleted node: the transaction's diff has all its labels and properties.
 */
final class TouchedNode {
    final Node node;
    final List<String> labelsChanged = new ArrayList<>(0);
    boolean created;
    boolean deleted;

    private final Map<String, Object> valuesBefore = new HashMap<>(2);
    private List<String> labelsNow;
    // The property that was read last, since that is nearly always the key and is asked for again.
    private String readName;
    private Object readValue;

    TouchedNode(Node node) {
        this.node = node;
    }

    long id() {
        return Nodes.id(node);
    }

    void changeProperty(String name, Object valueBefore) {
        valuesBefore.put(name, valueBefore);
    }

    Set<String> propertiesChanged() {
        return valuesBefore.keySet();
    }

    List<String> labelsNow() {
        if (labelsNow == null) {
            try {
                labelsNow = deleted ? List.of() : created ? labelsChanged : Nodes.labels(node);
            } catch (NotFoundException deletedByAnother) {
                labelsNow = List.of();
            }
        }
        return labelsNow;
    }

    List<String> labelsBefore() {
        if (labelsChanged.isEmpty()) {
            return labelsNow();
        }
        List<String> before = new ArrayList<>(labelsNow());
        for (String label : labelsChanged) {
            if (!before.remove(label)) {
                before.add(label);
            }
        }
        return before;
    }

    boolean has(String label) {
        return labelsNow().contains(label);
    }

    boolean hadOrHas(String label) {
        return labelsChanged.contains(label) || has(label);
    }

    Object valueNow(String property) {
        if (!property.equals(readName)) {
            readName = property;
            try {
                readValue = deleted ? null : node.getProperty(property, null);
            } catch (NotFoundException deletedByAnother) {
                readValue = null;
            }
        }
        return readValue;
    }

    Object valueBefore(String property) {
        return valuesBefore.containsKey(property) ? valuesBefore.get(property) : valueNow(property);
    }
}
