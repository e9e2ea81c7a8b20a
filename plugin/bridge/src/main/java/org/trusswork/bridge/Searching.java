package org.trusswork.bridge;

import java.net.HttpURLConnection;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.neo4j.graphdb.Node;

/** The three modes of a search. The worker searches; the nodes are found and written in the caller's transaction. */
public abstract class Searching extends Procedures {
    private static final int MOST_QUERY_NODES = 1000;

    /** A row of {@code stream}. With {@code each}, {@code query} is the item of the list that it answers. */
    public record Member(long community, long k, Node node, Object key, Double membership, Object query) {}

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
            List<Object> suggestions,
            Object query) {

        /** Replaces the query's position, which the worker sent, with the query itself. */
        Summary among(List<?> queries) {
            return new Summary(community, k, size, edges, density, queryDistance, score, method, reason, suggestions,
                    queries.get(((Long) query).intValue()));
        }
    }

    /** The row of {@code write}. */
    public record Written(long communities, long nodesWritten, String reason, long valuesReplaced) {}

    /** The first value of a reply. With {@code write}, {@code live} is the request to store for a live label. */
    record Head(long communities, String reason, String live, Double modularity) {}

    /** Some members of one community. {@link Members#find} says what {@code ids} and {@code twins} are. */
    record Part(
            long community,
            long k,
            List<Object> keys,
            long[] ids,
            List<List<Object>> twins,
            byte[] membership,
            int query) {

        /** The values come as bytes, if at all. */
        Double membershipOf(int member) {
            return membership == null ? null : ByteBuffer.wrap(membership).getDouble(Double.BYTES * member);
        }
    }

    Stream<Member> stream(String search, String graph, Object nodes, Map<String, Object> config) {
        if (isEach(config)) {
            return each("stream", search, graph, nodes, config)
                    .rows(batch -> rows(members(graph), batch.lines().rest(Part.class), batch.queries()));
        }
        Json.Values answer = search("stream", search, graph, nodes, config).values();
        answer.first(Head.class);
        return rows(members(graph), answer.rest(Part.class), null);
    }

    /** Under Neo4j's iterator, {@code flatMap} expands a whole part at a time. That is why parts are short. */
    static Stream<Member> rows(Members members, Stream<Part> parts, List<?> queries) {
        return parts.flatMap(part -> {
            Object query = queries == null ? null : queries.get(part.query);
            Node[] nodes = members.findFirst(part.keys, part.ids, part.twins);
            return IntStream.range(0, nodes.length).mapToObj(
                    i -> new Member(part.community, part.k, nodes[i], part.keys.get(i), part.membershipOf(i), query));
        });
    }

    Stream<Summary> stats(String search, String graph, Object nodes, Map<String, Object> config) {
        if (isEach(config)) {
            return each("stats", search, graph, nodes, config)
                    .rows(batch -> batch.lines().rest(Summary.class).map(row -> row.among(batch.queries())));
        }
        return search("stats", search, graph, nodes, config).values().rest(Summary.class);
    }

    Stream<Written> write(String search, String graph, Object nodes, Map<String, Object> config) {
        Json.Values answer = search("write", search, graph, nodes, config).values();
        Head head = answer.first(Head.class);
        Marks marks = marks(graph);
        marks.putLists(answer.rest(Part.class));
        long replaced = marks.write(config, head.live, true);
        return Stream.of(new Written(head.communities, marks.size(), head.reason, replaced));
    }

    Marks marks(String graph) {
        return new Marks(members(graph), bridge().catalog().holders());
    }

    private static boolean isEach(Map<String, Object> config) {
        return config != null && Boolean.TRUE.equals(config.get("each"));
    }

    /** A node that is no member is sent as null, which the worker answers as it does an unknown key. */
    private Batches each(String mode, String search, String graph, Object nodes, Map<String, Object> config) {
        Map<String, Object> request = about(graph, config);
        request.put("search", search);
        request.put("mode", mode);
        Worker worker = bridge().worker();
        return new Batches(
                listed(nodes),
                () -> members(graph),
                stamped(request),
                fields -> worker.ask("each", fields, Worker.patienceFor(config.get("timeLimit")), guard));
    }

    private static List<?> listed(Object nodes) {
        return nodes instanceof List<?> many ? many : Collections.singletonList(nodes);
    }

    Reply search(String mode, String search, String graph, Object nodes, Map<String, Object> config) {
        Map<String, Object> request = about(graph, config);
        request.put("search", search);
        return askAbout(nodes, mode, graph, request);
    }

    /** The worker may change some nodes' keys while it catches up. The request is then sent again with the new keys. */
    Reply askAbout(Object nodes, String action, String graph, Map<String, Object> request) {
        while (true) {
            Optional<Set<Object>> repeated = bridge().catalog().named(graph).map(Definition::repeated);
            request.put("keys", keys(nodes, node -> keyOf(node, graph)));
            Reply reply = ask(action, request);
            if (reply.status() != HttpURLConnection.HTTP_NOT_FOUND
                    || repeated.equals(bridge().catalog().named(graph).map(Definition::repeated))) {
                return reply;
            }
        }
    }

    /** The keys of a query: a node, a key, or a list of them. */
    static List<Object> keys(Object nodes, Function<Node, Object> keyOf) {
        List<?> query = listed(nodes);
        if (query.size() > MOST_QUERY_NODES) {
            throw new TrussworkException("A query has at most " + MOST_QUERY_NODES + " nodes, not " + query.size() + ".");
        }
        List<Object> keys = new ArrayList<>();
        query.forEach(each -> keys.add(each instanceof Node node ? keyOf.apply(node) : checkedKey(each)));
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
            ask("check", about(graph, null)).as(Map.class); // throws the worker's explanation
            return new TrussworkException("The graph '" + graph + "' was replaced during this call. Try again.");
        }));
    }
}
