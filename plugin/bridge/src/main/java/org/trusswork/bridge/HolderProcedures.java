package org.trusswork.bridge;

import java.util.stream.Stream;
import org.neo4j.graphdb.Node;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;

/** {@link Holders}, for the Python client's {@code write}. */
public class HolderProcedures extends Searching {
    public record Holder(Node node) {}

    @Procedure(name = "truss.internal.holders", mode = Mode.READ)
    @Description("Used by Trusswork itself. Not public.")
    public Stream<Holder> holders(@Name("graph") String graph, @Name("property") String property) {
        Stream.Builder<Holder> found = Stream.builder();
        bridge().catalog().holders().forEach(members(graph), property, node -> found.add(new Holder(node)));
        return found.build();
    }
}
