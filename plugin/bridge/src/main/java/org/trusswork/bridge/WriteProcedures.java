package org.trusswork.bridge;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;

/** {@link Marks}, for the Python client's {@code write}. */
public class WriteProcedures extends Searching {
    /** After a refusal the caller must roll back. */
    public record Replaced(long replaced, boolean refused) {}

    /** The columns {@code keys}, {@code ids} and {@code values} have an item for each node, so a key may repeat. */
    @Procedure(name = "truss.internal.write", mode = Mode.WRITE)
    @Description(InternalProcedures.PRIVATE)
    public Stream<Replaced> writeValues(@Name("graph") String graph, @Name("config") Map<String, Object> config,
            @Name("live") String live, @Name("keys") List<Object> keys, @Name("ids") List<Long> ids,
            @Name("values") List<Object> values) {
        Marks marks = marks(graph);
        marks.put(keys, longs(ids), null, place -> values.get(place) instanceof List<?> list
                ? longs(list)
                : values.get(place));
        try {
            return Stream.of(new Replaced(marks.write(config, live, false), false));
        } catch (Marks.WouldReplace refusal) {
            return Stream.of(new Replaced(refusal.values, true));
        }
    }

    private static long[] longs(List<?> numbers) {
        return numbers.stream().mapToLong(number -> ((Number) number).longValue()).toArray();
    }
}
