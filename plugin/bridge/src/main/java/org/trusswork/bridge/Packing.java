package org.trusswork.bridge;

import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.UserFunction;
import org.neo4j.values.AnyValue;
import org.neo4j.values.SequenceValue;
import org.neo4j.values.storable.ByteArray;
import org.neo4j.values.storable.IntegralValue;
import org.neo4j.values.storable.Values;

/** Long lists of integers as big-endian bytes, so that Bolt need not encode each integer. See packing.py. */
public class Packing {
    // Limited, because a huge range() takes no memory until it is packed.
    private static final int MOST_INTEGERS = 1 << 21;

    /** What cannot be packed stays as it is. */
    @UserFunction("truss.internal.packed")
    @Description(InternalProcedures.PRIVATE)
    public AnyValue packed(@Name("values") AnyValue values) {
        LongArrayList integers = new LongArrayList();
        return addAll(values, integers) ? bytes(integers) : values;
    }

    /** The number of lists, the size of each, and then all their items. */
    @UserFunction("truss.internal.packedLists")
    @Description(InternalProcedures.PRIVATE)
    public AnyValue packedLists(@Name("lists") AnyValue lists) {
        if (!(lists instanceof SequenceValue all)) {
            return lists;
        }
        LongArrayList sizes = new LongArrayList();
        LongArrayList items = new LongArrayList();
        for (AnyValue list : all) {
            int before = items.size();
            if (!addAll(list, items)) {
                return lists;
            }
            sizes.add(items.size() - before);
        }
        return bytes(LongArrayList.newListWith(sizes.size()).withAll(sizes).withAll(items));
    }

    private static boolean addAll(AnyValue list, LongArrayList integers) {
        if (!(list instanceof SequenceValue items)) {
            return false;
        }
        for (AnyValue item : items) {
            if (!(item instanceof IntegralValue integer) || integers.size() == MOST_INTEGERS) {
                return false;
            }
            integers.add(integer.longValue());
        }
        return true;
    }

    private static AnyValue bytes(LongArrayList integers) {
        ByteBuffer bytes = ByteBuffer.allocate(Long.BYTES * integers.size());
        bytes.asLongBuffer().put(integers.toArray());
        return Values.byteArray(bytes.array());
    }

    /** A list, whether it came packed or not. */
    static SequenceValue unpacked(AnyValue column) {
        if (!(column instanceof ByteArray bytes)) {
            return (SequenceValue) column;
        }
        LongBuffer packed = ByteBuffer.wrap(bytes.asObjectCopy()).asLongBuffer();
        long[] integers = new long[packed.remaining()];
        packed.get(integers);
        return Values.longArray(integers);
    }
}
