package org.trusswork.bridge;

import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;

/** The state of an index's outputs, from its last checkpoint. {@code Graph.outputs} gives the same without the bridge. */
public class OutputProcedures extends Searching {
    /** A whole-graph output has its method as its kind. The kind of a live search is "label" or "property". */
    private static final Set<String> WHOLE_GRAPH = Set.of("components", "partition", "hierarchy", "measures");

    public record State(String kind, String name, boolean current, double behindSeconds, String problem) {}

    private record Output(Object id, String kind, String name, String ended) {}

    @Procedure(name = "truss.index.outputs", mode = Mode.READ)
    @Description("What is kept current for an index, how far behind each is, and why. Needs no worker.")
    public Stream<State> outputs(@Name("graph") String graph) {
        Definition index = members(graph).index();
        long now = System.currentTimeMillis();
        LongSummaryStatistics uncovered = new LongSummaryStatistics(); // read before the checkpoint that may cover them
        Nodes.forEach(transaction, index.journalLabel(), "id", node -> {
            if (!node.hasProperty("covered")) {
                uncovered.accept(node.getProperty("at", null) instanceof Long at ? at : now);
            }
        });
        Map<String, Object> entry = Catalog.entries(transaction).stream()
                .filter(each -> index.id().equals(each.get("id")))
                .findAny()
                .orElseThrow(() -> new TrussworkException("The graph '" + graph + "' has just been dropped."));
        Checkpoint checkpoint = Checkpoint.of(entry);
        double waiting = (now - Math.min(now, uncovered.getMin())) / 1000.0;
        double since = entry.get("checkpointAt") instanceof Long at ? Math.max(now - at, 0) / 1000.0 : 0;
        return outputsOf(index, entry).stream().map(output -> {
            Optional<Double> behind = checkpoint.lagOf(output.id).map(lag -> lag.seconds() + since);
            return new State(output.kind, output.name, uncovered.getCount() == 0 && behind.isEmpty(),
                    Math.max(waiting, behind.orElse(0.0)), checkpoint.problemOf(output.id).orElse(output.ended));
        });
    }

    private List<Output> outputsOf(Definition index, Map<String, Object> entry) {
        Object store = entry.getOrDefault("store", "all");
        List<Output> outputs = new ArrayList<>();
        if (store.equals("all")) {
            outputs.add(new Output("records", "records", index.recordLabel().name(), null));
        }
        if (!store.equals("none")) {
            outputs.add(new Output("trussness", "trussness", index.property(), null));
        }
        for (Listing.Live live : Listing.live(Catalog.liveDefinitions(transaction), index)) {
            String search = live.request().search();
            String kind = search != null && WHOLE_GRAPH.contains(search) ? search : live.target().kind();
            outputs.add(new Output(live.id(), kind, live.target().name(), live.ended()));
        }
        return outputs;
    }
}
