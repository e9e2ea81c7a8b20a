package org.trusswork.bridge;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Transaction;
import org.neo4j.kernel.api.txstate.TxStateHolder;

/**
 * The user's nodes of one index, as the caller's transaction sees them. The worker names a node by its id, which needs
 * no schema. Neo4j reuses ids, and a migration of the store changes them, so the node is taken only if it is still a
 * member with that key. Otherwise it is looked for by its key.
 */
record Members(Transaction transaction, Definition index) {
    /** The id of a node whose record has none. */
    static final long UNKNOWN = -1;

    /** Null for a node that is no member. */
    Object keyOf(Node node) {
        try {
            return admits(node) ? index.keyOf(node, name -> node.getProperty(name, null)) : null;
        } catch (NotFoundException deleted) {
            return null;
        }
    }

    boolean admits(Node node) {
        for (String label : index.labels()) { // quicker than listing the node's labels
            if (node.hasLabel(Label.label(label))) {
                return true;
            }
        }
        return index.labels().isEmpty() && index.admits(Nodes.labels(node));
    }

    /**
     * The nodes of each key. A key has none if the caller has deleted its node, or may not see it.
     *
     * @param ids one for each key, or null if none is known
     * @param twins pairs of a key and the id of a further node that has it, or null
     */
    Map<Object, List<Node>> find(List<Object> keys, long[] ids, List<List<Object>> twins) {
        Map<Object, List<Node>> found = new HashMap<>();
        Set<Object> withoutId = new HashSet<>();
        for (int i = 0; i < keys.size(); i++) {
            if (ids == null || ids[i] == UNKNOWN) {
                withoutId.add(keys.get(i));
            } else {
                keep(found, keys.get(i), Nodes.withId(transaction, ids[i]));
                if (!found.containsKey(keys.get(i)) && mayHaveMoved(keys.get(i), ids[i])) {
                    withoutId.add(keys.get(i));
                }
            }
        }
        if (twins != null) {
            twins.forEach(twin -> keep(found, twin.get(0), Nodes.withId(transaction, (Long) twin.get(1))));
        }
        if (!withoutId.isEmpty()) {
            findByKey(withoutId, found);
        }
        return found;
    }

    /** Null if there is none. */
    Node find(Object key, long id) {
        return findFirst(List.of(key), new long[] {id}, null)[0];
    }

    /**
     * The first node of each key, or null. The id nearly always finds the node, and then no lookup by key is needed.
     */
    Node[] findFirst(List<Object> keys, long[] ids, List<List<Object>> twins) {
        Node[] nodes = new Node[keys.size()];
        for (int i = 0; i < nodes.length; i++) {
            nodes[i] = ids == null || ids[i] == UNKNOWN ? null : Nodes.withId(transaction, ids[i]);
            if (!hasKey(nodes[i], keys.get(i))) {
                Map<Object, List<Node>> found = find(keys, ids, twins);
                return keys.stream().map(found::get).map(all -> all == null ? null : all.get(0)).toArray(Node[]::new);
            }
        }
        return nodes;
    }

    /** Null unless the node with this id is a group. */
    Node group(long id) {
        try {
            Node node = Nodes.withId(transaction, id);
            return node != null && index.isGroup(Nodes.labels(node)) ? node : null;
        } catch (NotFoundException deleted) {
            return null;
        }
    }

    /** Visits the members, some perhaps more than once. */
    void forEach(Consumer<Node> action) {
        Consumer<Node> ifAdmitted = node -> {
            if (admits(node)) {
                action.accept(node);
            }
        };
        if (index.labels().isEmpty()) {
            try (var all = transaction.getAllNodes()) {
                Nodes.forEach(all.iterator(), ifAdmitted);
            }
        } else if (Nodes.hasLookupIndex(transaction) || !forEachStored(ifAdmitted)) {
            index.labels().forEach(label -> Nodes.forEach(transaction, Label.label(label), index.requiredKey(), action));
        }
    }

    /**
     * Visits the nodes that the journal and the records name, which spares a database with no lookup index a scan of
     * all its nodes. False if the journal and records do not name every member. The journal is read first, because an
     * entry leaves it only after the records have been updated.
     */
    private boolean forEachStored(Consumer<Node> action) {
        AtomicBoolean whole = new AtomicBoolean(true);
        LongConsumer visit = id -> Nodes.visit(Nodes.withId(transaction, id), action);
        Nodes.forEach(transaction, index.journalLabel(), "id", entry -> JournalEntry
                .idsIn(entry.getProperty("change", null))
                .ifPresentOrElse(ids -> ids.forEach(visit::accept), () -> whole.set(false)));
        Nodes.forEach(transaction, index.recordLabel(), "key", record -> {
            if (record.getProperty("ids", null) instanceof long[] ids) {
                Arrays.stream(ids).forEach(visit);
            } else {
                whole.set(false);
            }
        });
        return whole.get();
    }

    /** A node that the caller has deleted, or may not see, is not looked for, since that can take a scan. */
    private boolean mayHaveMoved(Object key, long id) {
        if (Nodes.kernel(transaction) instanceof TxStateHolder own && own.hasTxStateWithChanges()
                && own.txState().nodeIsDeletedInThisBatch(id)) {
            return false;
        }
        AtomicBoolean hidden = new AtomicBoolean();
        Nodes.withFullAccess(transaction, () -> hidden.set(hasKey(Nodes.withId(transaction, id), key)));
        return !hidden.get();
    }

    private void findByKey(Set<Object> keys, Map<Object, List<Node>> found) {
        if (index.requiredKey() == null) {
            keys.forEach(key -> keep(found, key, withElementId(key.toString())));
        }
        if (index.key() == null || found.keySet().containsAll(keys)) {
            return;
        }
        Consumer<Node> keepIfWanted = node -> {
            Object key = keyOf(node);
            if (keys.contains(key)) {
                keep(found, key, node);
            }
        };
        if (index.labels().isEmpty()) {
            forEach(keepIfWanted);
        }
        for (String name : index.labels()) {
            Label label = Label.label(name);
            if (Nodes.hasRangeIndex(transaction, label, index.key())) {
                keys.forEach(key -> Nodes.forEach(transaction.findNodes(label, index.key(), key), keepIfWanted));
            } else {
                Nodes.forEach(transaction.findNodes(label), keepIfWanted); // one scan for all the keys
            }
        }
    }

    private Node withElementId(String elementId) {
        try {
            return transaction.getNodeByElementId(elementId);
        } catch (NotFoundException | IllegalArgumentException goneOrOfAnotherStore) {
            return null;
        }
    }

    private boolean hasKey(Node node, Object key) {
        return node != null && key.equals(keyOf(node));
    }

    private void keep(Map<Object, List<Node>> found, Object key, Node node) {
        if (hasKey(node, key)) {
            List<Node> nodes = found.computeIfAbsent(key, any -> new ArrayList<>(1));
            if (!nodes.contains(node)) {
                nodes.add(node);
            }
        }
    }
}
