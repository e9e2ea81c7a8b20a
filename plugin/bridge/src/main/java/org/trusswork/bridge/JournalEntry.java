package org.trusswork.bridge;

import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * One journal entry: not what happened, only where the worker is to look again. docs/stored-format.md describes its
 * fields. An id is Neo4j's number for a node.
 */
final class JournalEntry {
    /** Past this size an entry would weigh on its transaction, and the worker would recompute anyway. */
    static final int MOST_ITEMS = 100_000;

    record Stored(List<Object> nodes, List<List<Object>> ids, boolean everything) {}

    private final Set<List<Object>> pairs = new HashSet<>();
    private final Set<Object> nodes = new HashSet<>();
    private final Set<Object> marked = new HashSet<>();
    private final Set<List<Object>> ids = new HashSet<>();
    private final Set<List<Long>> links = new HashSet<>();
    private final Set<Long> groups = new HashSet<>();
    // Reading the whole graph would not reveal these three, so they are kept even when `everything` is set.
    private final Set<String> departed = new HashSet<>();
    private final Set<String> deleted = new HashSet<>();
    private boolean unkeyed;
    private boolean everything;

    /** The ids of the members that a stored entry names; empty if it may concern others too. */
    static Optional<List<Long>> idsIn(Object json) {
        try {
            Stored entry = Json.read(String.valueOf(json), Stored.class);
            if (entry.everything || entry.ids == null && entry.nodes != null && !entry.nodes.isEmpty()) {
                return Optional.empty();
            }
            return Optional.of(entry.ids == null ? List.of() : entry.ids.stream().map(id -> (Long) id.get(1)).toList());
        } catch (TrussworkException | ClassCastException | IndexOutOfBoundsException damaged) {
            return Optional.empty();
        }
    }

    /** Two members may have gained, lost or reweighed a relationship. */
    void addPair(Object oneKey, long oneId, Object otherKey, long otherId) {
        add(pairs, List.of(oneKey, otherKey));
        addId(oneKey, oneId);
        addId(otherKey, otherId);
    }

    /** A member may have come, gone, or changed its attributes. */
    void addNode(Object key, long id) {
        if (key != null) {
            add(nodes, key);
            addId(key, id);
        }
    }

    /** Someone changed a live label or property of a member. */
    void addMarked(Object key, long id) {
        add(marked, key);
        addId(key, id);
    }

    /** The node with this id has or had this key, unless that is null. */
    void addId(Object key, long id) {
        if (key != null) {
            add(ids, List.of(key, id));
        }
    }

    /** A relationship that may tie a member to a group came, went or was reweighed. */
    void addLink(long startId, long endId) {
        add(links, List.of(startId, endId));
    }

    /** A node may have become a group, or ceased to be one. */
    void addGroup(long id) {
        add(groups, id);
    }

    /** A node is still there, but has left the graph, and may carry what the index wrote. */
    void addDeparted(String elementId) {
        departed.add(elementId);
    }

    /** A member whose key was its element id is gone, and Neo4j may reuse that id for another node. */
    void addDeleted(String elementId) {
        if (deleted.size() < MOST_ITEMS) {
            deleted.add(elementId);
            checkSize();
        }
    }

    /** The number of nodes that are left out for want of a key may have changed. */
    void addUnkeyed() {
        unkeyed = true;
    }

    /** A live definition was created or deleted. The label _TrussLive among the marked keys stands for that. */
    void addLiveDefinition() {
        add(marked, Catalog.LIVE.name());
    }

    void addEverything() {
        everything = true;
        List.of(pairs, nodes, marked, ids, links, groups).forEach(Set::clear);
    }

    boolean isEverything() {
        return everything;
    }

    boolean isEmpty() {
        return !(everything || unkeyed) && size() == 0 && departed.isEmpty();
    }

    /** Omits empty and false fields, so that the usual entry fits one record of Neo4j's store. */
    String toJson() {
        Map<String, Object> fields = new LinkedHashMap<>();
        fields.put("pairs", pairs);
        fields.put("nodes", nodes);
        fields.put("marked", marked);
        fields.put("ids", ids);
        fields.put("links", links);
        fields.put("groups", groups);
        fields.put("departed", departed);
        fields.put("deleted", deleted);
        fields.put("unkeyed", unkeyed);
        fields.put("everything", everything);
        fields.values().removeIf(value -> value instanceof Set<?> items ? items.isEmpty() : value.equals(false));
        return Json.text(fields);
    }

    private <T> void add(Set<T> field, T item) {
        if (!everything && field.add(item)) {
            checkSize();
        }
    }

    private void checkSize() {
        if (!everything && size() > MOST_ITEMS) {
            addEverything();
        }
    }

    private int size() {
        return pairs.size() + nodes.size() + marked.size() + ids.size() + links.size() + groups.size() + deleted.size();
    }
}
