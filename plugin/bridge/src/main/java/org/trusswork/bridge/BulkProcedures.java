package org.trusswork.bridge;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.LongPredicate;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.eclipse.collections.api.factory.primitive.IntSets;
import org.eclipse.collections.api.map.primitive.IntObjectMap;
import org.eclipse.collections.api.set.primitive.IntSet;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.IntObjectHashMap;
import org.neo4j.cypher.operations.CypherCoercions;
import org.neo4j.exceptions.KernelException;
import org.neo4j.internal.kernel.api.NodeCursor;
import org.neo4j.internal.kernel.api.RelationshipScanCursor;
import org.neo4j.internal.kernel.api.Write;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;
import org.neo4j.values.AnyValue;
import org.neo4j.values.storable.NumberValue;
import org.neo4j.values.storable.TextValue;
import org.neo4j.values.storable.Value;
import org.neo4j.values.storable.Values;
import org.neo4j.values.virtual.ListValue;
import org.neo4j.values.virtual.MapValue;

/**
 * Large writes through the kernel's API, in the caller's transaction and with the caller's rights. Each procedure has a
 * plain Cypher equivalent, which documents the fields of the batch. Unlike the Cypher, the procedures also accept
 * packed integers (see {@link Packing}).
 */
public class BulkProcedures extends Procedures {
    private static final IntSet NO_LABELS = IntSets.immutable.empty();

    public record Created(List<Long> ids) {}

    public record Done(boolean done) {}

    public record Skipped(List<Long> skipped) {}

    @Procedure(name = "truss.internal.createNodes", mode = Mode.WRITE)
    @Description(InternalProcedures.PRIVATE)
    public Stream<Created> createNodes(@Name("batch") MapValue batch) throws KernelException {
        KernelTransaction kernel = Nodes.kernel(transaction);
        Write write = kernel.dataWrite();
        int[] labels = {kernel.tokenWrite().labelGetOrCreateForName(text(batch.get("label")))};
        Columns columns = new Columns(kernel, batch);
        List<Long> ids = new ArrayList<>();
        while (columns.hasNext()) {
            long id = write.nodeCreateWithLabels(labels);
            write.nodeApplyChanges(id, NO_LABELS, NO_LABELS, columns.next());
            ids.add(id);
        }
        return Stream.of(new Created(ids));
    }

    @Procedure(name = "truss.internal.createRelationships", mode = Mode.WRITE)
    @Description(InternalProcedures.PRIVATE)
    public Stream<Done> createRelationships(@Name("batch") MapValue batch) throws KernelException {
        KernelTransaction kernel = Nodes.kernel(transaction);
        long[] ends = integers(batch, "ends");
        if (!allLabelled(kernel, ends, (ListValue) batch.get("labels"))) {
            return Stream.of(new Done(false));
        }
        Write write = kernel.dataWrite();
        int type = kernel.tokenWrite().relationshipTypeGetOrCreateForName(text(batch.get("type")));
        long[] sources = integers(batch, "sources");
        long[] targets = integers(batch, "targets");
        Columns columns = new Columns(kernel, batch);
        for (int i = 0; i < sources.length; i++) {
            long id = write.relationshipCreate(ends[(int) sources[i]], type, ends[(int) targets[i]]);
            write.relationshipApplyChanges(id, columns.next());
        }
        return Stream.of(new Done(true));
    }

    /** Never waits for a lock. Only a relationship between two of the {@code members} gets a value. */
    @Procedure(name = "truss.internal.setTrussness", mode = Mode.WRITE)
    @Description(InternalProcedures.PRIVATE)
    public Stream<Skipped> setTrussness(@Name("batch") MapValue batch, @Name("members") List<Long> members)
            throws KernelException {
        KernelTransaction kernel = Nodes.kernel(transaction);
        Locks locks = new Locks(transaction);
        long[] ids = integers(batch, "ids");
        long[] sources = integers(batch, "sources");
        long[] targets = integers(batch, "targets");
        Set<Long> allowed = new HashSet<>(members);
        IntSet types = IntSets.immutable.ofAll(
                texts((ListValue) batch.get("types")).mapToInt(kernel.tokenRead()::relationshipType));
        int property = kernel.tokenWrite().propertyKeyGetOrCreateForName(text(batch.get("property")));
        Iterator<AnyValue> values = Packing.unpacked(batch.get("trussness")).iterator();
        List<Long> skipped = new ArrayList<>();
        try (RelationshipScanCursor found = relationshipCursor(kernel)) {
            for (int i = 0; i < ids.length; i++) {
                Value value = (Value) values.next();
                if ((value == Values.NO_VALUE || allowed.contains(sources[i]) && allowed.contains(targets[i]))
                        && locks.tryAll(new long[] {sources[i], targets[i]}, new long[] {ids[i]})) {
                    kernel.dataRead().singleRelationship(ids[i], found);
                    if (found.next() && found.sourceNodeReference() == sources[i]
                            && found.targetNodeReference() == targets[i]
                            && (types.isEmpty() || types.contains(found.type()))) {
                        kernel.dataWrite()
                                .relationshipApplyChanges(ids[i], IntObjectHashMap.newWithKeysValues(property, value));
                        continue;
                    }
                }
                skipped.add((long) i);
            }
        }
        return Stream.of(new Skipped(skipped));
    }

    /** The equivalent of fragments/records/forest_edges.plain.cypher. */
    @Procedure(name = "truss.internal.writeForests", mode = Mode.WRITE)
    @Description(InternalProcedures.PRIVATE)
    public void writeForests(@Name("delta") MapValue delta, @Name("ends") List<Long> ends) throws KernelException {
        KernelTransaction kernel = Nodes.kernel(transaction);
        long[] reweighed = integers(delta, "reweighed");
        long[] cut = integers(delta, "cut");
        long[] owners = integers(delta, "owners");
        if (reweighed.length + cut.length + owners.length == 0) {
            return; // so that no unused token is created
        }
        Write write = kernel.dataWrite();
        int type = kernel.tokenWrite().relationshipTypeGetOrCreateForName("_TRUSS_FOREST");
        int weight = kernel.tokenWrite().propertyKeyGetOrCreateForName("weight");
        int parent = kernel.tokenWrite().propertyKeyGetOrCreateForName("parent");
        try (RelationshipScanCursor found = relationshipCursor(kernel)) {
            LongPredicate isForestEdge = id -> {
                kernel.dataRead().singleRelationship(id, found);
                return found.next() && found.type() == type;
            };
            long[] newWeights = integers(delta, "newWeights");
            for (int i = 0; i < reweighed.length; i++) {
                if (isForestEdge.test(reweighed[i])) {
                    write.relationshipApplyChanges(
                            reweighed[i], IntObjectHashMap.newWithKeysValues(weight, Values.longValue(newWeights[i])));
                }
            }
            LongStream.of(cut).filter(isForestEdge).forEach(write::relationshipDelete);
        }
        long[] children = integers(delta, "children");
        long[] weights = integers(delta, "weights");
        Iterator<AnyValue> parents = Packing.unpacked(delta.get("parents")).iterator();
        for (int i = 0; i < owners.length; i++) {
            long id = write.relationshipCreate(ends.get((int) owners[i]), type, ends.get((int) children[i]));
            write.relationshipApplyChanges(id, IntObjectHashMap.newWithKeysValues(
                    parent, (Value) parents.next(), weight, Values.longValue(weights[i])));
        }
    }

    private static RelationshipScanCursor relationshipCursor(KernelTransaction kernel) {
        return kernel.cursors().allocateRelationshipScanCursor(kernel.cursorContext(), kernel.memoryTracker());
    }

    private static boolean allLabelled(KernelTransaction kernel, long[] nodes, ListValue labels) {
        IntSet wanted = IntSets.immutable.ofAll(texts(labels).mapToInt(kernel.tokenRead()::nodeLabel));
        try (NodeCursor node = kernel.cursors().allocateNodeCursor(kernel.cursorContext(), kernel.memoryTracker())) {
            for (long id : nodes) {
                kernel.dataRead().singleNode(id, node);
                if (!node.next() || wanted.noneSatisfy(node::hasLabel)) {
                    return false;
                }
            }
            return true;
        }
    }

    private static String text(AnyValue value) {
        return ((TextValue) value).stringValue();
    }

    private static Stream<String> texts(ListValue values) {
        return Stream.of(values.asArray()).map(BulkProcedures::text);
    }

    private static long[] integers(MapValue batch, String name) {
        LongArrayList integers = new LongArrayList();
        Packing.unpacked(batch.get(name)).forEach(value -> integers.add(((NumberValue) value).longValue()));
        return integers.toArray();
    }

    /** The properties of one entity after another, from a batch's {@code names} and {@code columns}. */
    private static final class Columns {
        private final int[] keys;
        private final List<Iterator<AnyValue>> values = new ArrayList<>();

        Columns(KernelTransaction kernel, MapValue batch) throws KernelException {
            String[] names = texts((ListValue) batch.get("names")).toArray(String[]::new);
            keys = new int[names.length];
            kernel.tokenWrite().propertyKeyGetOrCreateForNames(names, keys);
            ((ListValue) batch.get("columns")).forEach(column -> values.add(Packing.unpacked(column).iterator()));
        }

        boolean hasNext() {
            return values.get(0).hasNext();
        }

        IntObjectMap<Value> next() {
            IntObjectHashMap<Value> properties = new IntObjectHashMap<>(keys.length);
            for (int i = 0; i < keys.length; i++) {
                AnyValue value = values.get(i).next();
                if (value != Values.NO_VALUE) {
                    properties.put(keys[i], CypherCoercions.asStorableValue(value));
                }
            }
            return properties;
        }
    }
}
