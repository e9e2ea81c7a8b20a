package org.trusswork.bridge;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.neo4j.procedure.Admin;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;

/** Looking after indexes. The worker does the work in transactions of its own, so a rollback does not undo it. */
public class IndexProcedures extends Procedures {
    private static final int STATUS_SECONDS = 5;

    public record Outcome(String name, long nodes, long edges, long topTrussness, long millis) {}

    /** The row of {@code create} and {@code alter}. The key is null where element ids are the keys. */
    public record Created(
            String name,
            long nodes,
            long edges,
            long topTrussness,
            long millis,
            Map<String, Object> definition,
            String key,
            List<String> warnings) {}

    public record Suggestion(
            Map<String, Object> config, long nodes, long edges, double triangleShare, String statement) {}

    public record Verdict(String name, boolean ok, List<String> differences, long millis) {}

    public record Status(
            boolean up,
            String url,
            String message,
            String version,
            Double uptimeSeconds,
            Long memoryBytes,
            Long searches,
            Long errors) {}

    @Admin
    @Procedure(name = "truss.index.create", mode = Mode.WRITE)
    @Description("Indexes the nodes with some labels, tied by relationships or through the groups that they share.")
    public Stream<Created> create(@Name("graph") String graph, @Name("config") Map<String, Object> config) {
        return Stream.of(ask("create", about(graph, config)).as(Created.class));
    }

    @Admin
    @Procedure(name = "truss.index.alter", mode = Mode.WRITE)
    @Description("Changes the given options of an index. Null removes an option. Live outputs keep their ids.")
    public Stream<Created> alter(@Name("graph") String graph, @Name("config") Map<String, Object> config) {
        return Stream.of(ask("alter", about(graph, config)).as(Created.class));
    }

    @Procedure(name = "truss.index.suggest", mode = Mode.READ)
    @Description("Definitions worth creating in this database, best first, with their estimated sizes.")
    public Stream<Suggestion> suggest() {
        return ask("suggest", Map.of()).values().rest(Suggestion.class);
    }

    @Admin
    @Procedure(name = "truss.index.drop", mode = Mode.WRITE)
    @Description("Removes an index and all that it stored. The graph stays.")
    public Stream<Outcome> drop(@Name("graph") String graph,
            @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return Stream.of(ask("drop", about(graph, config)).as(Outcome.class));
    }

    @Admin
    @Procedure(name = "truss.index.rebuild", mode = Mode.WRITE)
    @Description("Computes an index afresh, and stores what differs.")
    public Stream<Outcome> rebuild(@Name("graph") String graph) {
        return Stream.of(ask("rebuild", about(graph, null)).as(Outcome.class));
    }

    @Procedure(name = "truss.index.sync", mode = Mode.READ)
    @Description("Returns once the stored index, trussness properties and live labels are current.")
    public Stream<Outcome> sync(@Name("graph") String graph,
            @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return Stream.of(ask("sync", about(graph, config)).as(Outcome.class));
    }

    @Procedure(name = "truss.index.verify", mode = Mode.READ)
    @Description("Computes an index afresh, and describes how the stored one differs.")
    public Stream<Verdict> verify(@Name("graph") String graph,
            @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return Stream.of(ask("verify", about(graph, config)).as(Verdict.class));
    }

    @Procedure(name = "truss.index.list", mode = Mode.READ)
    @Description("Every index, with its size, state, backlog and live labels. Needs no worker.")
    public Stream<Listing> list() {
        return Listing.all(transaction);
    }

    @Procedure(name = "truss.status", mode = Mode.READ)
    @Description("Whether the worker answers, and what it has done since it started.")
    public Stream<Status> status() {
        String url = bridge().worker().url();
        try {
            Status it = ask("status", Map.of(), STATUS_SECONDS).as(Status.class);
            return Stream.of(
                    new Status(true, url, null, it.version, it.uptimeSeconds, it.memoryBytes, it.searches, it.errors));
        } catch (TrussworkException down) {
            return Stream.of(new Status(false, url, down.getMessage(), null, null, null, null, null));
        }
    }
}
