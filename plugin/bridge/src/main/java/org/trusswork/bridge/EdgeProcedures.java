package org.trusswork.bridge;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.neo4j.graphdb.Node;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;

/** An index's edges, which need not be relationships: a tie through a group is stored nowhere else. */
public class EdgeProcedures extends Searching {
    /** A row. A node is null if the caller has deleted it, or may not see it. Such a group is left out of via. */
    public record Edge(
            Node source,
            Node target,
            double weight,
            long trussness,
            List<Node> via,
            Object sourceKey,
            Object targetKey,
            Map<String, Object> ties) {}

    /** An edge as the worker gives it. */
    record Line(
            Object source,
            long sourceId,
            Object target,
            long targetId,
            double weight,
            long trussness,
            List<Long> via,
            Map<String, Double> ties) {}

    /** The tie is null in an index without named ties. */
    public record LargeGroup(Node group, String tie, long members, long maxGroup) {}

    record LargeGroupLine(long group, String tie, long members, long maxGroup) {}

    @Procedure(name = "truss.index.largeGroups", mode = Mode.READ)
    @Description("The groups that tie no one because they have more than maxGroup members, largest first.")
    public Stream<LargeGroup> largeGroups(@Name("graph") String graph) {
        Json.Values answer = ask("largeGroups", about(graph, null)).values();
        Members members = members(graph);
        // A caller learns nothing of a group that they may not see.
        return answer.rest(LargeGroupLine.class)
                .map(line -> new LargeGroup(members.group(line.group), line.tie, line.members, line.maxGroup))
                .filter(row -> row.group != null);
    }

    @Procedure(name = "truss.edges.stream", mode = Mode.READ)
    @Description("The edges among these nodes, or of this one, with weight, trussness, groups and each tie's value.")
    public Stream<Edge> edges(@Name("graph") String graph, @Name("nodes") Object nodes) {
        Json.Values answer = askAbout(nodes, "edges", graph, about(graph, null)).values();
        Members members = members(graph);
        return answer.rest(Line.class).map(line -> new Edge(
                members.find(line.source, line.sourceId),
                members.find(line.target, line.targetId),
                line.weight,
                line.trussness,
                Stream.ofNullable(line.via).flatMap(List::stream).map(members::group).filter(Objects::nonNull).toList(),
                line.source,
                line.target,
                line.ties == null ? Map.of() : Map.copyOf(line.ties)));
    }
}
