package org.trusswork.bridge;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.neo4j.exceptions.KernelException;
import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.ResourceIterator;
import org.neo4j.graphdb.Transaction;
import org.neo4j.internal.kernel.api.IndexQueryConstraints;
import org.neo4j.internal.kernel.api.InternalIndexState;
import org.neo4j.internal.kernel.api.NodeValueIndexCursor;
import org.neo4j.internal.kernel.api.security.SecurityContext;
import org.neo4j.internal.schema.IndexDescriptor;
import org.neo4j.internal.schema.IndexType;
import org.neo4j.internal.schema.SchemaDescriptor;
import org.neo4j.internal.schema.SchemaDescriptors;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.kernel.impl.coreapi.InternalTransaction;

/** Reading nodes in ways that Neo4j's public API lacks. A node that is deleted meanwhile is passed over. */
final class Nodes {
    private static final int NO_TOKEN = -1;

    private Nodes() {}

    static KernelTransaction kernel(Transaction transaction) {
        return ((InternalTransaction) transaction).kernelTransaction();
    }

    /** Does the work with no regard to the caller's access rules. */
    static void withFullAccess(Transaction transaction, Runnable work) {
        KernelTransaction.Revertable access = kernel(transaction).overrideWith(SecurityContext.AUTH_DISABLED);
        try (access) {
            work.run();
        }
    }

    @SuppressWarnings("removal") // locks and records go by the kernel's own ids
    static long id(Entity entity) {
        return entity.getId();
    }

    /** Null if there is none, or the caller may not see it. */
    @SuppressWarnings("removal")
    static Node withId(Transaction transaction, long id) {
        try {
            return transaction.getNodeById(id);
        } catch (NotFoundException gone) {
            return null;
        }
    }

    static void detachDelete(Transaction transaction, Node node) {
        transaction.acquireWriteLock(node);
        node.getRelationships().stream().toList().forEach(Relationship::delete);
        node.delete();
    }

    static List<String> labels(Node node) {
        List<String> names = new ArrayList<>(2);
        node.getLabels().forEach(label -> names.add(label.name()));
        return names;
    }

    /** False only if no node has ever had this property. */
    static boolean isKnownProperty(Transaction transaction, String name) {
        return kernel(transaction).tokenRead().propertyKey(name) != NO_TOKEN;
    }

    static boolean hasLookupIndex(Transaction transaction) {
        SchemaDescriptor anyLabel = SchemaDescriptors.ANY_TOKEN_NODE_SCHEMA_DESCRIPTOR;
        return online(kernel(transaction), anyLabel, IndexType.LOOKUP) != null;
    }

    static boolean hasRangeIndex(Transaction transaction, Label label, String property) {
        return rangeIndex(kernel(transaction), label, property) != null;
    }

    /** Null if there is none that can be read, or the property is null. */
    private static IndexDescriptor rangeIndex(KernelTransaction kernel, Label label, String property) {
        int labelToken = kernel.tokenRead().nodeLabel(label.name());
        int propertyToken = property == null ? NO_TOKEN : kernel.tokenRead().propertyKey(property);
        return labelToken == NO_TOKEN || propertyToken == NO_TOKEN
                ? null
                : online(kernel, SchemaDescriptors.forLabel(labelToken, propertyToken), IndexType.RANGE);
    }

    /** This iterates over all the transaction's changes so far, so use it only to avoid a scan. */
    static long count(Transaction transaction, Label label) {
        KernelTransaction kernel = kernel(transaction);
        int token = kernel.tokenRead().nodeLabel(label.name());
        return token == NO_TOKEN ? 0 : kernel.dataRead().countsForNode(token);
    }

    static List<Map<String, Object>> propertiesOfAll(Transaction transaction, Label label, String indexed) {
        List<Map<String, Object>> found = new ArrayList<>();
        forEach(transaction, label, indexed, node -> found.add(node.getAllProperties()));
        return found;
    }

    /**
     * Visits the nodes with a label. Where the database has no node lookup index, Neo4j would read every node for
     * that. So a range index on the property {@code indexed} (which may be null) is tried first, and then the count.
     */
    static void forEach(Transaction transaction, Label label, String indexed, Consumer<Node> action) {
        KernelTransaction kernel = kernel(transaction);
        int token = kernel.tokenRead().nodeLabel(label.name());
        if (token == NO_TOKEN) {
            return;
        }
        if (!hasLookupIndex(transaction)) {
            IndexDescriptor range = rangeIndex(kernel, label, indexed);
            if (range != null && scan(transaction, range, action) || count(transaction, label) == 0) {
                return;
            }
        }
        forEach(transaction.findNodes(label), action);
    }

    static void forEach(ResourceIterator<Node> nodes, Consumer<Node> action) {
        try (nodes) {
            nodes.forEachRemaining(node -> visit(node, action));
        }
    }

    /** False if the index was dropped before it could be read. */
    private static boolean scan(Transaction transaction, IndexDescriptor index, Consumer<Node> action) {
        KernelTransaction kernel = kernel(transaction);
        try (NodeValueIndexCursor cursor =
                kernel.cursors().allocateNodeValueIndexCursor(kernel.cursorContext(), kernel.memoryTracker())) {
            var session = kernel.dataRead().indexReadSession(index);
            kernel.dataRead().nodeIndexScan(session, cursor, IndexQueryConstraints.unconstrained());
            while (cursor.next()) {
                visit(withId(transaction, cursor.nodeReference()), action);
            }
            return true;
        } catch (KernelException dropped) {
            return false;
        }
    }

    /** The node may be null. */
    static void visit(Node node, Consumer<Node> action) {
        try {
            if (node != null) {
                action.accept(node);
            }
        } catch (NotFoundException deletedMeanwhile) {
            return;
        }
    }

    /** Null if there is no such index that can be read. */
    private static IndexDescriptor online(KernelTransaction kernel, SchemaDescriptor schema, IndexType type) {
        for (Iterator<IndexDescriptor> all = kernel.schemaRead().index(schema); all.hasNext(); ) {
            IndexDescriptor index = all.next();
            try {
                if (index.getIndexType() == type
                        && kernel.schemaRead().indexGetState(index) == InternalIndexState.ONLINE) {
                    return index;
                }
            } catch (KernelException dropped) {
                continue;
            }
        }
        return null;
    }
}
