package org.trusswork.bridge;

import java.util.Map;
import java.util.Optional;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;

/** A label or a property of the user's nodes that an answer is written to. */
record Target(String kind, String name) {
    static final String LABEL = "label";
    static final String PROPERTY = "property";

    /** The target of a live definition; empty if the definition is damaged. */
    static Optional<Target> parse(Map<String, Object> live) {
        return live.get("kind") instanceof String kind && live.get("name") instanceof String name
                ? Optional.of(new Target(kind, name))
                : Optional.empty();
    }

    /** The properties by which our nodes name this target of an index. */
    Map<String, Object> fields(Definition index) {
        return Map.of("index", index.id(), "kind", kind, "name", name);
    }

    boolean isLabel() {
        return LABEL.equals(kind);
    }

    String described() {
        return "the " + kind + " '" + name + "'";
    }

    /** Null if the node does not have it. A label has the value true. */
    Object readFrom(Node node) {
        if (isLabel()) {
            return node.hasLabel(Label.label(name)) ? Boolean.TRUE : null;
        }
        return node.getProperty(name, null);
    }

    /** A null value removes the label or property. */
    void writeTo(Node node, Object value) {
        if (isLabel() && value == null) {
            node.removeLabel(Label.label(name));
        } else if (isLabel()) {
            node.addLabel(Label.label(name));
        } else if (value == null) {
            node.removeProperty(name);
        } else {
            node.setProperty(name, value);
        }
    }
}
