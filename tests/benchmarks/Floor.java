import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.neo4j.exceptions.KernelException;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Transaction;
import org.neo4j.graphdb.TransientFailureException;
import org.neo4j.internal.kernel.api.TokenWrite;
import org.neo4j.internal.kernel.api.Write;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.kernel.impl.coreapi.InternalTransaction;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;
import org.neo4j.values.storable.Values;

/** Writes what an index stores through the kernel's API, on all cores, from columns that are ready. See floor.py. */
public class Floor {
    private static final int BATCH = 10_000;

    @Context
    public GraphDatabaseService database;

    private interface Rows {
        void write(Write write, TokenWrite tokens, int from, int to) throws KernelException;
    }

    /** With {@code load} it makes the graph too. Without, it gives the graph's relationships their trussness. */
    @Procedure(name = "floor.write", mode = Mode.WRITE)
    public void write(@Name("path") String path, @Name("load") boolean load) throws IOException {
        IntBuffer file = ByteBuffer.wrap(Files.readAllBytes(Path.of(path))).asIntBuffer();
        long[] keys = column(file), cores = column(file), starts = column(file);
        long[] neighbours = column(file), levels = column(file);
        long[] owners = column(file), children = column(file), parents = column(file), weights = column(file);
        long[] sources = column(file), targets = column(file), numbers = column(file), trussness = column(file);
        long[] members = new long[keys.length], records = new long[keys.length];

        batches(load ? keys.length : 0, BATCH, (write, tokens, from, to) -> {
            int[] labels = {tokens.labelGetOrCreateForName("g")};
            int id = tokens.propertyKeyGetOrCreateForName("id");
            for (int i = from; i < to; i++) {
                write.nodeSetProperty(members[i] = write.nodeCreateWithLabels(labels), id, Values.of(keys[i]));
            }
        });
        batches(trussness.length, BATCH, (write, tokens, from, to) -> {
            int type = tokens.relationshipTypeGetOrCreateForName("LINK");
            int name = tokens.propertyKeyGetOrCreateForName("trussness");
            for (int i = from; i < to; i++) {
                long edge = load
                        ? write.relationshipCreate(members[(int) sources[i]], type, members[(int) targets[i]])
                        : numbers[i];
                write.relationshipSetProperty(edge, name, Values.longValue(trussness[i]));
            }
        });
        batches(keys.length, BATCH / 10, (write, tokens, from, to) -> {
            int[] labels = {tokens.labelGetOrCreateForName("Record")}, names = new int[9];
            tokens.propertyKeyGetOrCreateForNames(
                    "key version core degree trussness ids checksums neighbours levels".split(" "), names);
            for (int i = from; i < to; i++) {
                long[] own = Arrays.copyOfRange(levels, (int) starts[i], (int) starts[i + 1]);
                Object[] values = {
                    keys[i], 1L, cores[i], (long) own.length, Arrays.stream(own).max().orElse(0),
                    new long[] {members[i]}, new long[] {1L << 30, 1L << 30, 1L << 30},
                    Arrays.copyOfRange(neighbours, (int) starts[i], (int) starts[i + 1]), own
                };
                records[i] = write.nodeCreateWithLabels(labels);
                for (int at = 0; at < names.length; at++) {
                    write.nodeSetProperty(records[i], names[at], Values.of(values[at]));
                }
            }
        });
        batches(owners.length, BATCH, (write, tokens, from, to) -> {
            int type = tokens.relationshipTypeGetOrCreateForName("FOREST");
            int parent = tokens.propertyKeyGetOrCreateForName("parent");
            int weight = tokens.propertyKeyGetOrCreateForName("weight");
            for (int i = from; i < to; i++) {
                long edge = write.relationshipCreate(records[(int) owners[i]], type, records[(int) children[i]]);
                write.relationshipSetProperty(edge, parent, Values.longValue(parents[i]));
                write.relationshipSetProperty(edge, weight, Values.longValue(weights[i]));
            }
        });
    }

    private static long[] column(IntBuffer file) {
        int[] values = new int[file.get()];
        file.get(values);
        return Arrays.stream(values).asLongStream().toArray();
    }

    private void batches(int count, int size, Rows rows) {
        IntStream.range(0, (count + size - 1) / size).parallel().forEach(batch -> {
            while (!committed(rows, batch * size, Math.min(count, (batch + 1) * size))) {
                Thread.yield();
            }
        });
    }

    private boolean committed(Rows rows, int from, int to) {
        try (Transaction transaction = database.beginTx()) {
            KernelTransaction kernel = ((InternalTransaction) transaction).kernelTransaction();
            rows.write(kernel.dataWrite(), kernel.tokenWrite(), from, to);
            transaction.commit();
            return true;
        } catch (TransientFailureException deadlock) {
            return false;
        } catch (KernelException failure) {
            throw new IllegalStateException(failure);
        }
    }
}
