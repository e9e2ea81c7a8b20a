package org.trusswork.bridge;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.neo4j.graphdb.Node;

/** The three modes of a search. The worker searches; the nodes are found and written in the caller's transaction. */
public abstract class Searching extends Procedures {
    private static final int MOST_QUERY_NODES = 1000;

    /** A row of {@code stream}. */
    public record Member(long community, long k, Node node, Object key, Double membership) {}

    /** A row of {@code stats}. An empty answer is one row, with its reason. */
    public record Summary(
            Long community,
            Long k,
            long size,
            long edges,
            Double density,
            Long queryDistance,
            Double score,
            String method,
            String reason,
            List<Object> suggestions) {}

    /** The row of {@code write}. */
    public record Written(long communities, long nodesWritten, String reason) {}

    /** What comes first. With {@code write}, {@code live} is the request to store for a live label. */
    record Head(long communities, String reason, String live, Double modularity) {}

    /** Some members of one community. {@link Members#find} says what {@code ids} and {@code twins} are. */
    record Part(
            long community, long k, List<Object> keys, long[] ids, List<List<Object>> twins, double[] membership) {}

    Stream<Member> stream(String search, String graph, Object nodes, Map<String, Object> config) {
        Json.Values answer = search("stream", search, graph, nodes, config).values();
        answer.first(Head.class);
        return rows(members(graph), answer.rest(Part.class));
    }

    /** Neo4j iterates, and so a whole part is expanded at a time. That is why parts are short. */
    static Stream<Member> rows(Members members, Stream<Part> parts) {
        return parts.flatMap(part -> {
            Map<Object, List<Node>> found = members.find(part.keys, part.ids, part.twins);
            return IntStream.range(0, part.keys.size()).mapToObj(i -> {
                Object key = part.keys.get(i);
                Double membership = part.membership == null ? null : part.membership[i];
                return new Member(part.community, part.k, Members.first(found, key), key, membership);
            });
        });
    }

    Stream<Summary> stats(String search, String graph, Object nodes, Map<String, Object> config) {
        return search("stats", search, graph, nodes, config).values().rest(Summary.class);
    }

    Stream<Written> write(String search, String graph, Object nodes, Map<String, Object> config) {
        Json.Values answer = search("write", search, graph, nodes, config).values();
        Head head = answer.first(Head.class);
        Marks marks = new Marks(members(graph), answer.rest(Part.class));
        marks.write((String) config.get("writeProperty"), (String) config.get("writeLabel"), head.live);
        return Stream.of(new Written(head.communities, marks.size(), head.reason));
    }

    Reply search(String mode, String search, String graph, Object nodes, Map<String, Object> config) {
        Map<String, Object> request = about(graph, config);
        request.put("search", search);
        request.put("keys", keys(graph, nodes));
        return ask(mode, request);
    }

    /** The keys of a query: a node, a key, or a list of them. */
    List<Object> keys(String graph, Object nodes) {
        List<?> query = nodes instanceof List<?> many ? many : Collections.singletonList(nodes);
        if (query.size() > MOST_QUERY_NODES) {
            throw new TrussworkException("A query has at most " + MOST_QUERY_NODES + " nodes, not " + query.size() + ".");
        }
        List<Object> keys = new ArrayList<>();
        query.forEach(each -> keys.add(each instanceof Node node ? keyOf(node, graph) : checkedKey(each)));
        return keys;
    }

    private Object keyOf(Node node, String graph) {
        Members members = members(graph);
        Object key = members.keyOf(node);
        if (key == null) {
            throw new TrussworkException("A query node is not in the graph '" + graph + "', whose nodes "
                    + members.index().membership() + ".");
        }
        return key;
    }

    private static Object checkedKey(Object value) {
        Object key = Definition.asKey(value);
        if (key == null) {
            String shown = String.valueOf(value);
            throw new TrussworkException("A query node is a node, or its key: a string or an integer, not "
                    + shown.substring(0, Math.min(shown.length(), 80)) + ".");
        }
        return key;
    }

    Members members(String graph) {
        return new Members(transaction, bridge().catalog().named(graph).orElseThrow(() -> {
            ask("check", about(graph, null)).as(Map.class); // the worker words the reason
            return new TrussworkException("The graph '" + graph + "' was replaced during this call. Try again.");
        }));
    }
}
