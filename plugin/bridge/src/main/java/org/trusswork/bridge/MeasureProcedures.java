package org.trusswork.bridge;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.neo4j.graphdb.Node;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;

/** The measures of each node of an index. */
public class MeasureProcedures extends Searching {
    /** A row of {@code stream}. */
    public record Measured(
            Node node, Object key, long degree, double strength, long triangles, long core, long trussness) {}

    /** Some rows, column by column. The strengths come as bytes. */
    record Columns(
            List<Object> keys,
            long[] ids,
            List<List<Object>> twins,
            long[] degree,
            byte[] strength,
            long[] triangles,
            long[] core,
            long[] trussness) {

        Stream<Measured> rows(Members members) {
            Node[] nodes = members.findFirst(keys, ids, twins);
            ByteBuffer strengths = ByteBuffer.wrap(strength);
            return IntStream.range(0, nodes.length).mapToObj(i -> new Measured(
                    nodes[i], keys.get(i), degree[i], strengths.getDouble(Double.BYTES * i), triangles[i], core[i],
                    trussness[i]));
        }
    }

    @Procedure(name = "truss.measures.stream", mode = Mode.READ)
    @Description("Each node's degree, strength, triangles, core number and trussness.")
    public Stream<Measured> measuresStream(
            @Name("graph") String graph, @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        Json.Values answer = search("measures", "measures", graph, List.of(), config).values();
        Members members = members(graph);
        return answer.rest(Columns.class).flatMap(columns -> columns.rows(members));
    }
}
