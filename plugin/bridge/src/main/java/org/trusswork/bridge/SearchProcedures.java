package org.trusswork.bridge;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;

/** The searches, each in three modes. Their options are described, and checked, in the worker. */
public class SearchProcedures extends Searching {
    private static final String STREAM = ": a row for each member.";
    private static final String STATS = ": a row for each community.";
    private static final String WRITE = ": written to its members as writeProperty, writeLabel or both.";

    private static final String SEARCH = "The community that stands out most, or the best one of a given size";
    private static final String NESTED = "Up to six communities round the query nodes, each inside the one before";
    private static final String COMMUNITIES = "The k-truss communities that hold the query nodes";
    private static final String CLOSEST_TRUSS = "The densest connected truss close to the query nodes";
    private static final String CLOSEST_CORE = "The densest connected core close to the query nodes";
    private static final String ATTRIBUTED_TRUSS = "A truss near the query nodes whose members share attributes";
    private static final String ENHANCED_TRUSS = "A truss community in a sparse graph, around one node";
    private static final String DETECT = "Every k-truss community of the graph";

    @Procedure(name = "truss.search.stream", mode = Mode.READ)
    @Description(SEARCH + STREAM)
    public Stream<Member> searchStream(@Name("graph") String graph, @Name("nodes") Object nodes,
            @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return stream("search", graph, nodes, config);
    }

    @Procedure(name = "truss.search.stats", mode = Mode.READ)
    @Description(SEARCH + STATS)
    public Stream<Summary> searchStats(@Name("graph") String graph, @Name("nodes") Object nodes,
            @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return stats("search", graph, nodes, config);
    }

    @Procedure(name = "truss.search.write", mode = Mode.WRITE)
    @Description(SEARCH + WRITE)
    public Stream<Written> searchWrite(@Name("graph") String graph, @Name("nodes") Object nodes,
            @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return write("search", graph, nodes, config);
    }

    @Procedure(name = "truss.nested.stream", mode = Mode.READ)
    @Description(NESTED + STREAM)
    public Stream<Member> nestedStream(@Name("graph") String graph, @Name("nodes") Object nodes,
            @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return stream("nested", graph, nodes, config);
    }

    @Procedure(name = "truss.nested.stats", mode = Mode.READ)
    @Description(NESTED + STATS)
    public Stream<Summary> nestedStats(@Name("graph") String graph, @Name("nodes") Object nodes,
            @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return stats("nested", graph, nodes, config);
    }

    @Procedure(name = "truss.nested.write", mode = Mode.WRITE)
    @Description(NESTED + WRITE)
    public Stream<Written> nestedWrite(@Name("graph") String graph, @Name("nodes") Object nodes,
            @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return write("nested", graph, nodes, config);
    }

    @Procedure(name = "truss.communities.stream", mode = Mode.READ)
    @Description(COMMUNITIES + STREAM)
    public Stream<Member> communitiesStream(@Name("graph") String graph, @Name("nodes") Object nodes,
            @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return stream("communities", graph, nodes, config);
    }

    @Procedure(name = "truss.communities.stats", mode = Mode.READ)
    @Description(COMMUNITIES + STATS)
    public Stream<Summary> communitiesStats(@Name("graph") String graph, @Name("nodes") Object nodes,
            @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return stats("communities", graph, nodes, config);
    }

    @Procedure(name = "truss.communities.write", mode = Mode.WRITE)
    @Description(COMMUNITIES + WRITE)
    public Stream<Written> communitiesWrite(@Name("graph") String graph, @Name("nodes") Object nodes,
            @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return write("communities", graph, nodes, config);
    }

    @Procedure(name = "truss.closestTruss.stream", mode = Mode.READ)
    @Description(CLOSEST_TRUSS + STREAM)
    public Stream<Member> closestTrussStream(@Name("graph") String graph, @Name("nodes") Object nodes,
            @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return stream("closest_truss", graph, nodes, config);
    }

    @Procedure(name = "truss.closestTruss.stats", mode = Mode.READ)
    @Description(CLOSEST_TRUSS + STATS)
    public Stream<Summary> closestTrussStats(@Name("graph") String graph, @Name("nodes") Object nodes,
            @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return stats("closest_truss", graph, nodes, config);
    }

    @Procedure(name = "truss.closestTruss.write", mode = Mode.WRITE)
    @Description(CLOSEST_TRUSS + WRITE)
    public Stream<Written> closestTrussWrite(@Name("graph") String graph, @Name("nodes") Object nodes,
            @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return write("closest_truss", graph, nodes, config);
    }

    @Procedure(name = "truss.closestCore.stream", mode = Mode.READ)
    @Description(CLOSEST_CORE + STREAM)
    public Stream<Member> closestCoreStream(@Name("graph") String graph, @Name("nodes") Object nodes,
            @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return stream("closest_core", graph, nodes, config);
    }

    @Procedure(name = "truss.closestCore.stats", mode = Mode.READ)
    @Description(CLOSEST_CORE + STATS)
    public Stream<Summary> closestCoreStats(@Name("graph") String graph, @Name("nodes") Object nodes,
            @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return stats("closest_core", graph, nodes, config);
    }

    @Procedure(name = "truss.closestCore.write", mode = Mode.WRITE)
    @Description(CLOSEST_CORE + WRITE)
    public Stream<Written> closestCoreWrite(@Name("graph") String graph, @Name("nodes") Object nodes,
            @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return write("closest_core", graph, nodes, config);
    }

    @Procedure(name = "truss.attributedTruss.stream", mode = Mode.READ)
    @Description(ATTRIBUTED_TRUSS + STREAM)
    public Stream<Member> attributedTrussStream(@Name("graph") String graph, @Name("nodes") Object nodes,
            @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return stream("attributed_truss", graph, nodes, config);
    }

    @Procedure(name = "truss.attributedTruss.stats", mode = Mode.READ)
    @Description(ATTRIBUTED_TRUSS + STATS)
    public Stream<Summary> attributedTrussStats(@Name("graph") String graph, @Name("nodes") Object nodes,
            @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return stats("attributed_truss", graph, nodes, config);
    }

    @Procedure(name = "truss.attributedTruss.write", mode = Mode.WRITE)
    @Description(ATTRIBUTED_TRUSS + WRITE)
    public Stream<Written> attributedTrussWrite(@Name("graph") String graph, @Name("nodes") Object nodes,
            @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return write("attributed_truss", graph, nodes, config);
    }

    @Procedure(name = "truss.enhancedTruss.stream", mode = Mode.READ)
    @Description(ENHANCED_TRUSS + STREAM)
    public Stream<Member> enhancedTrussStream(@Name("graph") String graph, @Name("nodes") Object nodes,
            @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return stream("enhanced_truss", graph, nodes, config);
    }

    @Procedure(name = "truss.enhancedTruss.stats", mode = Mode.READ)
    @Description(ENHANCED_TRUSS + STATS)
    public Stream<Summary> enhancedTrussStats(@Name("graph") String graph, @Name("nodes") Object nodes,
            @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return stats("enhanced_truss", graph, nodes, config);
    }

    @Procedure(name = "truss.enhancedTruss.write", mode = Mode.WRITE)
    @Description(ENHANCED_TRUSS + WRITE)
    public Stream<Written> enhancedTrussWrite(@Name("graph") String graph, @Name("nodes") Object nodes,
            @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return write("enhanced_truss", graph, nodes, config);
    }

    @Procedure(name = "truss.detect.stream", mode = Mode.READ)
    @Description(DETECT + STREAM)
    public Stream<Member> detectStream(@Name("graph") String graph,
            @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return stream("detect", graph, List.of(), config);
    }

    @Procedure(name = "truss.detect.stats", mode = Mode.READ)
    @Description(DETECT + STATS)
    public Stream<Summary> detectStats(@Name("graph") String graph,
            @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return stats("detect", graph, List.of(), config);
    }

    @Procedure(name = "truss.detect.write", mode = Mode.WRITE)
    @Description(DETECT + WRITE)
    public Stream<Written> detectWrite(@Name("graph") String graph,
            @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
        return write("detect", graph, List.of(), config);
    }
}
