package org.trusswork.bridge;

import static java.util.Collections.disjoint;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.event.PropertyEntry;
import org.neo4j.graphdb.event.TransactionData;

/**
 * What a transaction that is about to commit means for each index. It looks at what the transaction touched and at
 * the ends of those relationships, and at nothing else: it never follows a node's relationships.
 */
final class Diff {
    private static final String ENTRY = Catalog.ENTRY.name();
    private static final String LIVE = Catalog.LIVE.name();
    private static final String PARTITION = "_TrussPartition";
    private static final String FOREST = "_TRUSS_FOREST";
    private static final Set<String> FOREST_PROPERTIES = Set.of("parent", "weight");
    private static final Set<String> JOURNAL_PROPERTIES = Set.of("id", "change");
    private static final Set<String> RECORD_PROPERTIES = Set.of(
            "key", "ids", "version", "checksums", "core", "degree", "trussness", "attributes",
            "integerNeighbours", "stringNeighbours", "edgeTrussness", "edgeWeights");

    private final TransactionData data;
    private final Map<Node, TouchedNode> touched = new HashMap<>();
    private final List<TouchedNode> catalogEntries = new ArrayList<>();
    private final List<TouchedNode> liveDefinitions = new ArrayList<>();

    Diff(TransactionData data) {
        this.data = data;
        data.createdNodes().forEach(node -> touch(node).created = true);
        data.deletedNodes().forEach(node -> touch(node).deleted = true);
        for (var labels : List.of(data.assignedLabels(), data.removedLabels())) {
            labels.forEach(entry -> touch(entry.node()).labelsChanged.add(entry.label().name()));
        }
        for (var properties : List.of(data.assignedNodeProperties(), data.removedNodeProperties())) {
            properties.forEach(
                    entry -> touch(entry.entity()).changeProperty(entry.key(), entry.previouslyCommittedValue()));
        }
        for (TouchedNode node : touched.values()) {
            if (node.hadOrHas(ENTRY)) {
                catalogEntries.add(node);
            }
            if (node.hadOrHas(LIVE)) {
                liveDefinitions.add(node);
            }
        }
    }

    boolean changesCatalogEntries() {
        return !catalogEntries.isEmpty();
    }

    boolean changesLiveDefinitions() {
        return !liveDefinitions.isEmpty();
    }

    /** Empty if there is nothing to journal. */
    Optional<JournalEntry> entryFor(Definition index, Set<Target> liveTargets) {
        for (TouchedNode node : catalogEntries) {
            if (!node.has(ENTRY) && index.id().equals(node.valueBefore("id"))) {
                return Optional.empty(); // the index goes with this transaction
            }
        }
        JournalEntry entry = new ForIndex(index, liveTargets).entry();
        return entry.isEmpty() ? Optional.empty() : Optional.of(entry);
    }

    private TouchedNode touch(Node node) {
        return touched.computeIfAbsent(node, TouchedNode::new);
    }

    /** An end of a relationship. An unchanged node is not cached, since there may be millions. */
    private TouchedNode end(Node node) {
        TouchedNode known = touched.get(node);
        return known == null ? new TouchedNode(node) : known;
    }

    /** The making of one index's entry. */
    private final class ForIndex {
        private final Definition index;
        private final Set<Target> liveTargets;
        private final String recordLabel;
        private final String journalLabel;
        private final JournalEntry entry = new JournalEntry();
        // The worker scans for the nodes that have these targets, so a large `write` need not list its members.
        private final Set<Target> redefined = new HashSet<>();

        ForIndex(Definition index, Set<Target> liveTargets) {
            this.index = index;
            this.liveTargets = liveTargets;
            recordLabel = index.recordLabel().name();
            journalLabel = index.journalLabel().name();
        }

        JournalEntry entry() {
            liveDefinitions.forEach(this::addLiveDefinition);
            touched.values().forEach(this::addNode);
            for (Relationship relationship : data.createdRelationships()) {
                addRelationship(relationship, true);
            }
            for (Relationship relationship : data.deletedRelationships()) {
                addRelationship(relationship, false);
            }
            data.assignedRelationshipProperties().forEach(property -> addProperty(property, false));
            data.removedRelationshipProperties().forEach(property -> addProperty(property, true));
            if (!liveTargets.isEmpty()) {
                new CommunityNodes(index.id(), entry).journal(data, touched.values(), Diff.this::end, this::keyNow);
            }
            return entry;
        }

        private void addLiveDefinition(TouchedNode live) {
            if (!live.labelsChanged.contains(LIVE) && !live.propertiesChanged().contains("request")) {
                return;
            }
            Map<String, Object> fields = new HashMap<>();
            for (String name : List.of("index", "kind", "name")) {
                fields.put(name, live.has(LIVE) ? live.valueNow(name) : live.valueBefore(name));
            }
            if (index.id().equals(fields.get("index"))) {
                entry.addLiveDefinition();
                Target.parse(fields).ifPresent(redefined::add);
            }
        }

        private void addNode(TouchedNode node) {
            if (tampers(node, recordLabel, RECORD_PROPERTIES) || tampers(node, journalLabel, JOURNAL_PROPERTIES)
                    || tampersWithPartition(node)) {
                entry.addEverything();
            }
            if (!node.created && (index.isGroup(node.labelsChanged)
                    || index.reads().changedOnGroup(node) && index.isGroup(node.labelsNow()))) {
                entry.addGroup(node.id());
            }
            boolean before = admittedBefore(node);
            boolean now = admittedNow(node);
            if (!before && !now) {
                return;
            }
            Set<String> changed = node.propertiesChanged();
            boolean refiltered = index.reads().changedOnMember(node);
            if (before != now || refiltered || changed.contains(index.key())
                    || !disjoint(changed, index.attributes())) {
                Object keyBefore = keyBefore(node);
                Object keyNow = keyNow(node);
                entry.addNode(keyBefore, node.id());
                entry.addNode(keyNow, node.id());
                if (keyBefore != null && keyNow == null && !node.deleted) {
                    entry.addDeparted(node.node.getElementId());
                }
                if (node.deleted && index.requiredKey() == null) {
                    entry.addDeleted(node.node.getElementId());
                }
                if (before != now || refiltered || changed.contains(index.key())) {
                    addIfRepeated(node, node::valueBefore, before);
                    addIfRepeated(node, node::valueNow, now);
                }
                boolean unkeyed = now && keyNow == null;
                if ((before && keyBefore == null) != unkeyed || unkeyed && refiltered) {
                    entry.addUnkeyed();
                }
            }
            if (isLive(Target.LABEL, node.labelsChanged) || isLive(Target.PROPERTY, changed)) {
                Optional.ofNullable(keyNow(node)).ifPresent(key -> entry.addMarked(key, node.id()));
            }
        }

        /** Journals a repeated key value, so that the worker checks whether it is still repeated. */
        private void addIfRepeated(TouchedNode node, Function<String, Object> properties, boolean admitted) {
            if (admitted && index.repeated() != null) {
                Object value = Definition.asKey(properties.apply(index.key()));
                entry.addNode(index.isRepeated(value) ? value : null, node.id());
            }
        }

        private boolean tampers(TouchedNode node, String label, Set<String> properties) {
            return node.labelsChanged.contains(label)
                    || node.has(label) && !disjoint(properties, node.propertiesChanged());
        }

        private boolean tampersWithPartition(TouchedNode node) {
            return !node.created && node.hadOrHas(PARTITION) && index.id().equals(node.valueBefore("index"));
        }

        private boolean isLive(String kind, Collection<String> names) {
            return !liveTargets.isEmpty() && names.stream()
                    .map(name -> new Target(kind, name))
                    .anyMatch(target -> liveTargets.contains(target) && !redefined.contains(target));
        }

        private void addProperty(PropertyEntry<Relationship> property, boolean removed) {
            String name = property.key();
            Relationship relationship = property.entity();
            if (index.reads().relationshipProperties().contains(name)
                    || FOREST_PROPERTIES.contains(name) && isForest(relationship)) {
                addRelationship(relationship, false);
            } else if (removed && name.equals(index.property()) && index.lists(relationship.getType().name())) {
                // SET r = {...} takes the trussness away with the rest.
                addPair(relationship, end(relationship.getStartNode()), end(relationship.getEndNode()), false);
            }
        }

        private void addRelationship(Relationship relationship, boolean created) {
            if (entry.isEverything()) {
                return;
            }
            if (isForest(relationship)) {
                entry.addEverything();
            } else if (index.lists(relationship.getType().name())) {
                TouchedNode start = end(relationship.getStartNode());
                TouchedNode end = end(relationship.getEndNode());
                addPair(relationship, start, end, created);
                // One end is enough, for another commit may be giving the other its label at this moment.
                if (!index.through().isEmpty() && (takesPart(start) || takesPart(end))) {
                    entry.addLink(start.id(), end.id());
                    addIds(start);
                    addIds(end);
                }
            }
        }

        /**
         * An end that has gone or changed its key is journalled as a node, with all its edges. A self-loop is not an
         * edge. It matters only if it is created with a trussness property, as happens when two nodes are merged.
         */
        private void addPair(Relationship relationship, TouchedNode start, TouchedNode end, boolean created) {
            Object one = keyNow(start);
            Object other = one == null ? null : keyNow(end);
            if (other != null
                    && (!one.equals(other) || created && relationship.hasProperty(index.property()))) {
                entry.addPair(one, start.id(), other, end.id());
            }
        }

        private void addIds(TouchedNode node) {
            entry.addId(keyNow(node), node.id());
            if (touched.containsKey(node.node)) {
                entry.addId(keyBefore(node), node.id());
            }
        }

        private boolean isForest(Relationship relationship) {
            return relationship.getType().name().equals(FOREST) && end(relationship.getStartNode()).has(recordLabel);
        }

        private boolean takesPart(TouchedNode node) {
            return admittedNow(node)
                    || admittedBefore(node)
                    || index.isGroup(node.labelsNow())
                    || index.isGroup(node.labelsChanged);
        }

        private boolean admittedBefore(TouchedNode node) {
            return !node.created && index.admits(node.labelsBefore());
        }

        private boolean admittedNow(TouchedNode node) {
            return !node.deleted && index.admits(node.labelsNow());
        }

        /** Null for a node that was no member. */
        private Object keyBefore(TouchedNode node) {
            return admittedBefore(node) ? index.keyOf(node.node, node::valueBefore) : null;
        }

        /** Null for a node that is no member. */
        private Object keyNow(TouchedNode node) {
            return admittedNow(node) ? index.keyOf(node.node, node::valueNow) : null;
        }
    }
}
