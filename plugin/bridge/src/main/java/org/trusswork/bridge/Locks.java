package org.trusswork.bridge;

import java.util.Arrays;
import java.util.List;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.neo4j.configuration.GraphDatabaseSettings;
import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.ResourceIterable;
import org.neo4j.graphdb.Transaction;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.kernel.impl.api.KernelTransactionImplementation;
import org.neo4j.kernel.impl.locking.LockManager;
import org.neo4j.lock.LockType;
import org.neo4j.lock.ResourceType;

/**
 * Takes the locks of a write. It never waits for one lock while it holds others, so it is part of no deadlock. In a
 * deadlock Neo4j aborts the transaction with fewer locks, which would be the user's.
 */
final class Locks {
    // A node with more relationships is dense: Neo4j keeps them in groups, which have a lock of their own.
    private static final int MOST_UNGROUPED = GraphDatabaseSettings.dense_node_threshold.defaultValue();
    private static final int MOST_ATTEMPTS = 500;

    private final Transaction transaction;
    private final KernelTransaction kernel;
    private final LockManager.Client client;

    Locks(Transaction transaction) {
        demandRightToWrite(transaction);
        this.transaction = transaction;
        kernel = Nodes.kernel(transaction);
        client = ((KernelTransactionImplementation) kernel).lockClient();
    }

    /** Neo4j lets anyone take a lock, and a procedure's WRITE mode does not check the caller's rights. */
    static void demandRightToWrite(Transaction transaction) {
        if (!Nodes.kernel(transaction).securityContext().mode().allowsWrites()) {
            throw new TrussworkException("This procedure takes locks, so it needs the right to write.");
        }
    }

    /** Locks all these nodes. If one is busy, it releases the others, waits for the busy one, and starts again. */
    void takeAll(long[] nodes) {
        LongArrayList held = new LongArrayList(nodes.length);
        for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
            long[] busy = tryEach(tryEach(nodes, held), held); // most transactions are over by the second try
            if (busy.length == 0) {
                return;
            }
            client.releaseExclusive(ResourceType.NODE, held.toArray());
            held.clear();
            client.acquireExclusive(((KernelTransactionImplementation) kernel).lockTracer(), ResourceType.NODE, busy[0]);
            held.add(busy[0]);
        }
        throw new TrussworkException("Other transactions kept writing to these nodes, so in " + MOST_ATTEMPTS
                + " attempts they could not all be locked at once. Nothing was written. Try again when it is quieter.");
    }

    /** Adds the nodes that it could lock to {@code held}, and returns the others. */
    private long[] tryEach(long[] nodes, LongArrayList held) {
        LongArrayList busy = new LongArrayList();
        for (long node : nodes) {
            (client.tryExclusiveLock(ResourceType.NODE, node) ? held : busy).add(node);
        }
        return busy.toArray();
    }

    boolean tryAll(List<Object> entities) {
        return tryAll(ids(entities, Node.class), ids(entities, Relationship.class));
    }

    /** If relationships are given, the nodes are also locked as the ends of those relationships. */
    boolean tryAll(long[] nodes, long[] relationships) {
        for (long node : nodes) {
            if (!client.tryExclusiveLock(ResourceType.NODE, node) || !kernel.dataRead().nodeExists(node)
                    || relationships.length > 0 && !tryAsEnd(node)) {
                return false;
            }
        }
        return Arrays.stream(relationships).allMatch(this::tryRelationship);
    }

    private static long[] ids(List<Object> entities, Class<? extends Entity> kind) {
        return entities.stream().filter(kind::isInstance).map(kind::cast).mapToLong(Nodes::id).toArray();
    }

    private boolean tryRelationship(long id) {
        return client.tryExclusiveLock(ResourceType.RELATIONSHIP, id) && kernel.dataRead().relationshipExists(id);
    }

    /**
     * A commit that has changed a relationship's property also locks the groups of a dense end, and all relationships
     * of an end that is one short of dense. The groups are locked last, so holding that lock implies the others.
     */
    private boolean tryAsEnd(long id) {
        if (client.holdsLock(id, ResourceType.RELATIONSHIP_GROUP, LockType.SHARED)) {
            return true;
        }
        Node node = Nodes.withId(transaction, id);
        if (node.getDegree() == MOST_UNGROUPED) {
            try (ResourceIterable<Relationship> all = node.getRelationships()) {
                if (!all.stream().mapToLong(Nodes::id).allMatch(this::tryRelationship)) {
                    return false;
                }
            }
        }
        return client.trySharedLock(ResourceType.RELATIONSHIP_GROUP, id);
    }
}
