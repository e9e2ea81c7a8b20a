package org.trusswork.bridge;

import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Transaction;
import org.neo4j.graphdb.event.TransactionData;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.kernel.api.txstate.TxStateHolder;

/**
 * Which members have a property that {@code write} has written, so that the next write need not scan them all. The
 * first write scans, and from then on each commit reports which nodes gained or lost the property. It is a cache, in
 * memory. Without it, writing a small community would take time in proportion to the whole graph.
 */
final class Holders {
    /** Past this many ids, or this many properties, the cache is cleared. */
    private static final int MOST_IDS = 250_000;
    private static final int MOST_PROPERTIES = 10_000;

    /** Once it is complete, {@code ids} has every member of the index that has the property, and perhaps others. */
    private static final class Known {
        final Definition index;
        final Set<Long> ids = ConcurrentHashMap.newKeySet();
        volatile boolean complete;

        Known(Definition index) {
            this.index = index;
        }
    }

    private final Map<String, Known> byProperty = new ConcurrentHashMap<>();
    private final Set<String> memberLabels = ConcurrentHashMap.newKeySet();
    private final AtomicInteger size = new AtomicInteger();
    private final GraphDatabaseService database;

    Holders(GraphDatabaseService database) {
        this.database = database;
    }

    /** Visits the members that have the property, as their transaction sees them. */
    void forEach(Members members, String property, Consumer<Node> action) {
        Transaction transaction = members.transaction();
        Set<Long> ids = new HashSet<>(committed(members, property).ids);
        KernelTransaction kernel = Nodes.kernel(transaction);
        int token = kernel.tokenRead().propertyKey(property);
        if (kernel instanceof TxStateHolder own && own.hasTxStateWithChanges()) {
            own.txState().modifiedNodes().forEach(node -> {
                if (node.propertyValue(token) != null) {
                    ids.add(node.getId());
                }
            });
        }
        ids.forEach(id -> Nodes.visit(Nodes.withId(transaction, id), node -> {
            if (node.hasProperty(property) && members.admits(node)) {
                action.accept(node);
            }
        }));
    }

    /** Registers the property before scanning, so each commit is seen either by the scan or by {@link #hear}. */
    private Known committed(Members members, String property) {
        Definition index = members.index();
        if (size.get() > MOST_IDS || byProperty.size() > MOST_PROPERTIES) {
            forget();
        }
        memberLabels.addAll(index.labels());
        Known known = byProperty.compute(
                property, (any, old) -> old != null && old.index.equals(index) ? old : new Known(index));
        if (!known.complete && Nodes.isKnownProperty(members.transaction(), property)) {
            // Scan in a separate transaction: the caller's may have removed a property and may yet roll back.
            try (Transaction scan = database.beginTx()) {
                new Members(scan, index).forEach(node -> {
                    if (node.hasProperty(property)) {
                        add(known, node);
                    }
                });
            }
        }
        known.complete = true;
        return known;
    }

    /** Call this while the commit still holds its locks, so that the commits to one node arrive in order. */
    void hear(TransactionData data) {
        if (byProperty.isEmpty()) {
            return;
        }
        data.assignedNodeProperties().forEach(entry -> add(byProperty.get(entry.key()), entry.entity()));
        data.removedNodeProperties().forEach(entry -> {
            Known known = byProperty.get(entry.key());
            if (known != null && known.ids.remove(Nodes.id(entry.entity()))) {
                size.decrementAndGet();
            }
        });
        if (size.get() > MOST_IDS || admitsOldNodes(data)) {
            forget();
        }
    }

    void forget() {
        byProperty.clear();
        size.set(0);
    }

    /** Whether a node may have become a member with properties that it had before. */
    private boolean admitsOldNodes(TransactionData data) {
        Set<Node> labelled = new HashSet<>();
        data.assignedLabels().forEach(entry -> {
            if (memberLabels.contains(entry.label().name())) {
                labelled.add(entry.node());
            }
        });
        if (!labelled.isEmpty()) {
            data.createdNodes().forEach(labelled::remove);
        }
        return !labelled.isEmpty();
    }

    private void add(Known known, Node node) {
        if (known != null && known.ids.add(Nodes.id(node))) {
            size.incrementAndGet();
        }
    }
}
