package org.trusswork.bridge;

import static java.util.Collections.disjoint;

import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.event.TransactionData;

/**
 * Journals what someone does to the nodes that {@code communityLabel} keeps, and to their links, so that the worker
 * repairs it. The user's own properties on those nodes are not journalled.
 */
final class CommunityNodes {
    /** Among an entry's marked keys, this stands for all the community nodes. */
    private static final String ALL = "_TrussCommunity";
    private static final String PARENT = "PARENT_COMMUNITY";
    private static final Set<String> PROPERTIES = Set.of("id", "size", "level", "version", "mergedInto");
    /** How many digits of a hash of the index's name begin its id. The community nodes' label has the same digits. */
    private static final int NAME_DIGITS = 10;

    private final String prefix;
    private final JournalEntry entry;

    CommunityNodes(String indexId, JournalEntry entry) {
        this.prefix = ALL + "_" + indexId.substring(0, Math.min(NAME_DIGITS, indexId.length()));
        this.entry = entry;
    }

    /**
     * @param end gives an end of a relationship
     * @param keyNow gives a member's key, and null for any other node
     */
    void journal(
            TransactionData data,
            Collection<TouchedNode> touched,
            Function<Node, TouchedNode> end,
            Function<TouchedNode, Object> keyNow) {
        for (TouchedNode node : touched) {
            boolean altered = !node.labelsChanged.isEmpty() || !disjoint(PROPERTIES, node.propertiesChanged());
            if (altered && isCommunity(node)) {
                entry.addMarked(ALL, node.id());
            }
        }
        for (var relationships : List.of(data.createdRelationships(), data.deletedRelationships())) {
            for (Relationship link : relationships) {
                if (!entry.isEverything() && isCommunity(end.apply(link.getEndNode()))) {
                    addLink(link, end.apply(link.getStartNode()), keyNow);
                }
            }
        }
    }

    private void addLink(Relationship link, TouchedNode start, Function<TouchedNode, Object> keyNow) {
        Object key = keyNow.apply(start);
        if (key != null) {
            entry.addMarked(key, start.id());
        } else if (link.getType().name().equals(PARENT) && isCommunity(start)) {
            entry.addMarked(ALL, start.id());
        }
    }

    private boolean isCommunity(TouchedNode node) {
        return hasMarker(node.labelsChanged) || hasMarker(node.labelsNow());
    }

    private boolean hasMarker(List<String> labels) {
        return labels.stream().anyMatch(label -> label.startsWith(prefix));
    }
}
