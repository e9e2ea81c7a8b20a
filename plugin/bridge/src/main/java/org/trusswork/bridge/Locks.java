package org.trusswork.bridge;

import java.util.List;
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

/** Takes, without waiting, every lock that a write would wait for. Who never waits is part of no deadlock. */
final class Locks {
    // A node with more relationships is dense: Neo4j keeps them in groups, which have a lock of their own.
    private static final int MOST_UNGROUPED = GraphDatabaseSettings.dense_node_threshold.defaultValue();

    private final KernelTransaction kernel;
    private final LockManager.Client client;

    Locks(Transaction transaction) {
        kernel = Nodes.kernel(transaction);
        client = ((KernelTransactionImplementation) kernel).lockClient();
    }

    /** Where there are relationships among them, the nodes are taken for their ends. */
    boolean tryAll(List<Object> entities) {
        boolean ends = entities.stream().anyMatch(Relationship.class::isInstance);
        for (Object each : entities) {
            if (!tryOne((Entity) each) || ends && each instanceof Node node && !tryAsEnd(node)) {
                return false;
            }
        }
        return true;
    }

    private boolean tryOne(Entity entity) {
        long id = Nodes.id(entity);
        return entity instanceof Node
                ? client.tryExclusiveLock(ResourceType.NODE, id) && kernel.dataRead().nodeExists(id)
                : client.tryExclusiveLock(ResourceType.RELATIONSHIP, id) && kernel.dataRead().relationshipExists(id);
    }

    /**
     * A commit that has changed a relationship's property also locks the groups of a dense end, and all relationships
     * of an end that is one short of dense. The lock on the groups comes last, so it shows that both are held.
     */
    private boolean tryAsEnd(Node node) {
        long id = Nodes.id(node);
        if (client.holdsLock(id, ResourceType.RELATIONSHIP_GROUP, LockType.SHARED)) {
            return true;
        }
        if (node.getDegree() == MOST_UNGROUPED) {
            try (ResourceIterable<Relationship> all = node.getRelationships()) {
                if (!all.stream().allMatch(this::tryOne)) {
                    return false;
                }
            }
        }
        return client.trySharedLock(ResourceType.RELATIONSHIP_GROUP, id);
    }
}
