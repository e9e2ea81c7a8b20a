package org.trusswork.bridge;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.neo4j.graphdb.Node;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;

/** Components, partitions and hierarchies. The options are described, and checked, in the worker. */
public class PartitionProcedures extends Searching {
    private static final String NAME = "partition";
    private static final String ABOUT = "Every node in exactly one connected community, by Leiden's method";
    private static final String COMPONENTS = "The connected components";
    private static final String HIERARCHY = "A partition whose large communities are partitioned in turn";

    /** A row of {@code stream}. */
    public record Assigned(long community, Node node, Object key) {}

    /** A row of {@code stats}. The modularity is that of the whole partition. */
    public record Share(
            Long community, long size, long edges, Double density, double modularity, List<Object> top) {}

    /** A row of a hierarchy's {@code stream}. */
    public record Nested(long community, Node node, Object key, long level, Long parent) {}

    /** A row of a hierarchy's {@code stats}. The modularity is that of level 0. */
    public record NestedShare(
            Long community,
            long size,
            long edges,
            Double density,
            double modularity,
            List<Object> top,
            Long level,
            Long parent) {}

    /** Some members of one community, as the worker gives them. */
    record Placed(long community, List<Object> keys, long[] ids, List<List<Object>> twins, long level, Long parent) {}

    @Procedure(name = "truss.components.stream", mode = Mode.READ)
    @Description(COMPONENTS + ": a row for each node.")
    public Stream<Assigned> componentsStream(
            @Name("graph") String graph, @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return assigned("components", graph, config);
    }

    @Procedure(name = "truss.components.stats", mode = Mode.READ)
    @Description(COMPONENTS + ": a row for each component.")
    public Stream<Share> componentsStats(
            @Name("graph") String graph, @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return search("stats", "components", graph, List.of(), config).values().rest(Share.class);
    }

    @Procedure(name = "truss.hierarchy.stream", mode = Mode.READ)
    @Description(HIERARCHY + ": a row for each node at each of its levels.")
    public Stream<Nested> hierarchyStream(
            @Name("graph") String graph, @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return nested("hierarchy", graph, config);
    }

    @Procedure(name = "truss.hierarchy.stats", mode = Mode.READ)
    @Description(HIERARCHY + ": a row for each community, with the modularity of level 0.")
    public Stream<NestedShare> hierarchyStats(
            @Name("graph") String graph, @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return search("stats", "hierarchy", graph, List.of(), config).values().rest(NestedShare.class);
    }

    @Procedure(name = "truss.partition.stream", mode = Mode.READ)
    @Description(ABOUT + ": a row for each node.")
    public Stream<Assigned> partitionStream(
            @Name("graph") String graph, @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return assigned(NAME, graph, config);
    }

    @Procedure(name = "truss.partition.stats", mode = Mode.READ)
    @Description(ABOUT + ": a row for each community, with the modularity of them all.")
    public Stream<Share> partitionStats(
            @Name("graph") String graph, @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return search("stats", NAME, graph, List.of(), config).values().rest(Share.class);
    }

    private Stream<Assigned> assigned(String kind, String graph, Map<String, Object> config) {
        return nested(kind, graph, config).map(row -> new Assigned(row.community, row.node, row.key));
    }

    private Stream<Nested> nested(String kind, String graph, Map<String, Object> config) {
        Json.Values answer = search("stream", kind, graph, List.of(), config).values();
        answer.first(Head.class);
        Members members = members(graph);
        return answer.rest(Placed.class).flatMap(part -> {
            Node[] nodes = members.findFirst(part.keys, part.ids, part.twins);
            return IntStream.range(0, nodes.length)
                    .mapToObj(i -> new Nested(part.community, nodes[i], part.keys.get(i), part.level, part.parent));
        });
    }
}
