package org.trusswork.bridge;

import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;

/**
 * Which part of the database an index covers, as its catalog entry says.
 *
 * @param labels the members' labels; none means every node but Trusswork's own
 * @param types the relationships' types; none means every type
 * @param through the groups' labels
 * @param reads the other names that its weights and filters read
 * @param key the members' key property; null if their element ids are their keys
 * @param repeated the key values that several nodes share; null unless Trusswork chose the key
 * @param property the relationship property that gets the trussness
 */
record Definition(
        String name,
        String id,
        List<String> labels,
        List<String> types,
        List<String> through,
        Reads reads,
        String key,
        Set<Object> repeated,
        List<String> attributes,
        String property) {
    private static final String OWN_PREFIX = "_Truss";

    /** The bridge evaluates no filter. It journals any change to these names, and the worker evaluates the filter. */
    record Reads(
            List<String> memberProperties,
            List<String> memberLabels,
            List<String> groupProperties,
            List<String> groupLabels,
            List<String> relationshipProperties) {

        static Reads of(Map<String, Object> entry) {
            List<String> ofRelationships = new ArrayList<>(names(entry.get("relationshipProperties")));
            Optional.ofNullable((String) entry.get("weight")).ifPresent(ofRelationships::add);
            return new Reads(names(entry.get("memberProperties")), names(entry.get("memberLabels")),
                    names(entry.get("groupProperties")), names(entry.get("groupLabels")), ofRelationships);
        }

        boolean changedOnMember(TouchedNode node) {
            return changed(node, memberProperties, memberLabels);
        }

        boolean changedOnGroup(TouchedNode node) {
            return changed(node, groupProperties, groupLabels);
        }

        private static boolean changed(TouchedNode node, List<String> properties, List<String> labels) {
            return !Collections.disjoint(node.propertiesChanged(), properties)
                    || !Collections.disjoint(node.labelsChanged, labels);
        }
    }

    /** Empty for an entry that is damaged, or of a format that this bridge does not know. */
    static Optional<Definition> parse(Map<String, Object> entry) {
        if (!(asKey(entry.get("format")) instanceof Long format
                && entry.get("name") instanceof String name
                && entry.get("id") instanceof String id
                && entry.get("property") instanceof String property)) {
            return Optional.empty();
        }
        try {
            String key = (String) entry.get("key");
            List<String> attributes = names(entry.get("attributes"));
            if (format == 1
                    && key != null
                    && entry.get("label") instanceof String label
                    && entry.get("relationship") instanceof String type) {
                return Optional.of(new Definition(name, id, List.of(label), List.of(type), List.of(),
                        Reads.of(Map.of()), key, null, attributes, property));
            }
            if (format == 2 || format == 3) {
                return Optional.of(new Definition(name, id, names(entry.get("labels")), names(entry.get("types")),
                        names(entry.get("through")), Reads.of(entry), key, repeated(entry), attributes, property));
            }
            return Optional.empty();
        } catch (ClassCastException | TrussworkException damaged) {
            return Optional.empty();
        }
    }

    private static Set<Object> repeated(Map<String, Object> entry) {
        if (!Boolean.TRUE.equals(entry.get("keyGuessed"))) {
            return null;
        }
        return entry.get("repeatedKeys") instanceof String json
                ? new HashSet<>(Arrays.asList(Json.read(json, Object[].class)))
                : Set.of();
    }

    /** Neo4j may keep an empty list as an array of any type. */
    private static List<String> names(Object stored) {
        boolean empty = stored == null || stored.getClass().isArray() && Array.getLength(stored) == 0;
        return empty ? List.of() : List.of((String[]) stored);
    }

    /** A Long or a String; null for a value that cannot be a key. A whole float is that integer, as in Cypher. */
    static Object asKey(Object value) {
        if (value instanceof Long || value instanceof Integer || value instanceof Short || value instanceof Byte) {
            return ((Number) value).longValue();
        }
        if (value instanceof Double || value instanceof Float) {
            double number = ((Number) value).doubleValue();
            return number == Math.rint(number) && -0x1p63 <= number && number < 0x1p63 ? (Object) (long) number : null;
        }
        return value instanceof String || value instanceof Character ? value.toString() : null;
    }

    /** The property without which a node is no member, or null. */
    String requiredKey() {
        return repeated == null ? key : null;
    }

    /**
     * The key of a node that has a member's label, or null. If Trusswork chose the key property, a node that lacks a
     * value or shares its value has its element id as its key.
     */
    Object keyOf(Node node, Function<String, Object> properties) {
        Object value = key == null ? null : asKey(properties.apply(key));
        return value == null && requiredKey() == null || isRepeated(value) ? node.getElementId() : value;
    }

    boolean isRepeated(Object value) {
        return value != null && repeated != null && repeated.contains(value);
    }

    /** Whether a node with these labels is a member, given a key. */
    boolean admits(Collection<String> nodeLabels) {
        if (!labels.isEmpty()) {
            return !Collections.disjoint(nodeLabels, labels);
        }
        return nodeLabels.stream().noneMatch(label -> label.startsWith(OWN_PREFIX));
    }

    boolean isGroup(Collection<String> nodeLabels) {
        return !Collections.disjoint(nodeLabels, through);
    }

    boolean lists(String type) {
        return types.isEmpty() || types.contains(type);
    }

    /** What makes a node a member, to follow "whose nodes" in a message. */
    String membership() {
        String key = requiredKey();
        String keyed = key == null ? "" : "an integer or string '" + key + "'";
        if (labels.isEmpty()) {
            return key == null ? "are all but Trusswork's own" : "have " + keyed;
        }
        return "have the label " + String.join(" or ", labels) + (key == null ? "" : " and " + keyed);
    }

    Label recordLabel() {
        return Label.label("_TrussNode_" + id);
    }

    Label journalLabel() {
        return Label.label("_TrussChange_" + id);
    }
}
