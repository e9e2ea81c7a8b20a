package org.trusswork.bridge;

import java.util.List;
import java.util.stream.Stream;
import org.neo4j.configuration.GraphDatabaseSettings;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.ResourceIterable;
import org.neo4j.kernel.impl.api.KernelTransactionImplementation;
import org.neo4j.kernel.impl.locking.LockManager;
import org.neo4j.lock.LockType;
import org.neo4j.lock.ResourceType;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;

/** For the worker, which links the user's nodes to community nodes and must never wait for a lock as it does so. */
public class LinkProcedures extends Procedures {
    private static final int MOST_SPARSE = GraphDatabaseSettings.dense_node_threshold.defaultValue();

    /**
     * Takes, without waiting, the locks for making and deleting relationships between these nodes, and for deleting
     * the nodes. It also locks the relationships in the list. False if someone holds one of those locks.
     */
    @Procedure(name = "truss.internal.tryLockLinks", mode = Mode.WRITE)
    @Description(InternalProcedures.PRIVATE)
    public Stream<InternalProcedures.Locked> tryLockLinks(@Name("entities") List<Object> entities) {
        Locks locks = new Locks(transaction);
        boolean locked = locks.tryAll(entities)
                && entities.stream().allMatch(each -> !(each instanceof Node node) || tryAsEnd(node, locks));
        return Stream.of(new InternalProcedures.Locked(locked));
    }

    /**
     * An open transaction that has made or deleted a relationship does not lock its ends. It holds
     * NODE_RELATIONSHIP_GROUP_DELETE shared, so that lock is tried first. A sparse node's relationships form one chain,
     * so a change may rewrite any of them. RELATIONSHIP_GROUP is locked last, so holding it implies the other locks.
     */
    private boolean tryAsEnd(Node node, Locks locks) {
        LockManager.Client client = ((KernelTransactionImplementation) Nodes.kernel(transaction)).lockClient();
        long id = Nodes.id(node);
        if (client.holdsLock(id, ResourceType.RELATIONSHIP_GROUP, LockType.EXCLUSIVE)) {
            return true;
        }
        if (!client.tryExclusiveLock(ResourceType.NODE_RELATIONSHIP_GROUP_DELETE, id)) {
            return false;
        }
        if (node.getDegree() <= MOST_SPARSE) {
            try (ResourceIterable<Relationship> all = node.getRelationships()) {
                if (!locks.tryAll(new long[0], all.stream().mapToLong(Nodes::id).toArray())) {
                    return false;
                }
            }
        }
        return client.tryExclusiveLock(ResourceType.RELATIONSHIP_GROUP, id);
    }
}
