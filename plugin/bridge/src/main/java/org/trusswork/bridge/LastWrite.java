package org.trusswork.bridge;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Transaction;

/**
 * What the last write to a label or property set, as a checksum for each node. The checksums distinguish Trusswork's
 * values from the user's. The node that stores them is locked until the commit, so writes of one index to one name take
 * turns.
 *
 * <p>That node is read and written with full access, so that a caller needs only the right to write the target.
 */
final class LastWrite {
    private static final Label WRITTEN = Label.label("_TrussWritten");
    private static final String CHECKSUMS = "checksums";
    private static final int VALUE_BITS = 24;

    private final Transaction transaction;
    private final Map<String, Object> fields;
    private final List<Node> own = new ArrayList<>(); // two concurrent first writes each create a node
    private final List<long[]> ofAllIndexes = new ArrayList<>();

    LastWrite(Transaction transaction, Definition index, Target target) {
        this.transaction = transaction;
        fields = target.fields(index);
        Nodes.withFullAccess(transaction, () -> Nodes.forEach(transaction, WRITTEN, "index", node -> {
            if (target.name().equals(node.getProperty("name", null))
                    && target.kind().equals(node.getProperty("kind", null))) {
                read(node, index.id().equals(node.getProperty("index", null)));
            }
        }));
    }

    private void read(Node node, boolean isOwn) {
        if (isOwn) {
            transaction.acquireWriteLock(node);
        }
        if (node.getProperty(CHECKSUMS, null) instanceof long[] checksums) {
            ofAllIndexes.add(checksums);
        }
        if (isOwn) {
            own.add(node);
        }
    }

    /** The node's number, followed by some bits of the value's CRC-32. A label has the value true. */
    static long checksum(long node, Object value) {
        CRC32 crc = new CRC32();
        if (value instanceof Long number) {
            crc.update(ByteBuffer.allocate(1 + Long.BYTES).put((byte) 'i').putLong(number).array());
        } else if (value instanceof Double number) {
            crc.update(ByteBuffer.allocate(1 + Double.BYTES).put((byte) 'f').putDouble(number).array());
        } else if (value instanceof long[] numbers) {
            ByteBuffer bytes = ByteBuffer.allocate(1 + Long.BYTES * numbers.length).put((byte) 'l');
            bytes.asLongBuffer().put(numbers);
            crc.update(bytes.array());
        }
        return node << VALUE_BITS | crc.getValue() & (1L << VALUE_BITS) - 1;
    }

    /** Whether a write of any index gave this node this value. */
    boolean made(long node, Object value) {
        long checksum = checksum(node, value);
        for (long[] checksums : ofAllIndexes) {
            if (Arrays.binarySearch(checksums, checksum) >= 0) {
                return true;
            }
        }
        return false;
    }

    /** The checksums must be sorted. If there are none, the node that stores them is deleted. */
    void replaceWith(long[] checksums) {
        Nodes.withFullAccess(transaction, () -> {
            own.stream().skip(checksums.length > 0 ? 1 : 0).forEach(node -> Nodes.detachDelete(transaction, node));
            if (checksums.length > 0) {
                Node node = own.isEmpty() ? create() : own.get(0);
                if (!(node.getProperty(CHECKSUMS, null) instanceof long[] old && Arrays.equals(old, checksums))) {
                    node.setProperty(CHECKSUMS, checksums);
                }
            }
        });
    }

    private Node create() {
        Node node = transaction.createNode(WRITTEN);
        node.createRelationshipTo(node, Catalog.ANCHOR);
        fields.forEach(node::setProperty);
        return node;
    }
}
