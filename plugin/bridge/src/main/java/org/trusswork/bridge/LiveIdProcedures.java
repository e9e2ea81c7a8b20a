package org.trusswork.bridge;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;

/** Writing what is computed for the whole graph, and reading how it changes. The worker checks the options. */
public class LiveIdProcedures extends Searching {
    private static final String WRITTEN = ", written as writeProperty, and with live kept current.";

    /** The row of {@code write} for components, a partition or a hierarchy. */
    public record Partitioned(long communities, long nodesWritten, Double modularity, long valuesReplaced) {}

    /** The row of {@code truss.measures.write}. */
    public record Measured(long nodesWritten, long valuesReplaced) {}

    /** A row of {@code truss.partition.changes}. */
    public record Change(long community, long size, long version) {}

    /** A row of {@code truss.changes}. */
    public record CommunityChange(
            long community,
            long size,
            long version,
            List<Object> joined,
            List<Object> left,
            Long mergedInto,
            Long splitFrom,
            long level,
            Long parent) {}

    /** Some members, with the value of each. {@link Members#find} says what {@code ids} and {@code twins} are. */
    record Values(List<Object> keys, long[] ids, List<List<Object>> twins, List<Object> values) {}

    @Procedure(name = "truss.components.write", mode = Mode.WRITE)
    @Description("The id of each node's connected component" + WRITTEN)
    public Stream<Partitioned> componentsWrite(
            @Name("graph") String graph, @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return Stream.of(writeIds("components", graph, config));
    }

    @Procedure(name = "truss.partition.write", mode = Mode.WRITE)
    @Description("The id of each node's community, by Leiden's method" + WRITTEN)
    public Stream<Partitioned> partitionWrite(
            @Name("graph") String graph, @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return Stream.of(writeIds("partition", graph, config));
    }

    @Procedure(name = "truss.hierarchy.write", mode = Mode.WRITE)
    @Description("The ids of each node's communities from level 0 down" + WRITTEN)
    public Stream<Partitioned> hierarchyWrite(
            @Name("graph") String graph, @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return Stream.of(writeIds("hierarchy", graph, config));
    }

    @Procedure(name = "truss.measures.write", mode = Mode.WRITE)
    @Description("One measure of each node, such as its degree" + WRITTEN)
    public Stream<Measured> measuresWrite(
            @Name("graph") String graph, @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        Json.Values answer = search("writeMeasure", "measures", graph, List.of(), config).values();
        Head head = answer.first(Head.class);
        Marks marks = marks(graph);
        answer.rest(Values.class).forEachOrdered(some -> marks.put(some.keys, some.ids, some.twins, some.values::get));
        long replaced = marks.write(config, head.live(), false);
        return Stream.of(new Measured(marks.size(), replaced));
    }

    @Procedure(name = "truss.changes", mode = Mode.READ)
    @Description("Who joined and left each community of a live property after a version. With 0, lists all of them.")
    public Stream<CommunityChange> changes(
            @Name("graph") String graph,
            @Name("property") String property,
            @Name(value = "since", defaultValue = "0") Long since) {
        return feed("changes", graph, property, since).rest(CommunityChange.class);
    }

    @Procedure(name = "truss.partition.changes", mode = Mode.READ)
    @Description("The communities of a live partition whose members changed after a version. With 0, lists all.")
    public Stream<Change> partitionChanges(
            @Name("graph") String graph,
            @Name("property") String property,
            @Name(value = "since", defaultValue = "0") Long since) {
        return feed("partitionChanges", graph, property, since).rest(Change.class);
    }

    /** Only {@code partition} replaces the user's values by default, since released programs rely on that. */
    private Partitioned writeIds(String method, String graph, Map<String, Object> config) {
        Json.Values answer = search("writeIds", method, graph, List.of(), config).values();
        Head head = answer.first(Head.class);
        Marks marks = marks(graph);
        if (method.equals("hierarchy")) {
            marks.putLists(answer.rest(Part.class));
        } else {
            marks.putIds(answer.rest(Part.class));
        }
        long replaced = marks.write(config, head.live(), method.equals("partition"));
        return new Partitioned(head.communities(), marks.size(), head.modularity(), replaced);
    }

    private Json.Values feed(String action, String graph, String property, Long since) {
        Map<String, Object> request = about(graph, null);
        request.put("property", property);
        request.put("since", since);
        return ask(action, request).values();
    }
}
