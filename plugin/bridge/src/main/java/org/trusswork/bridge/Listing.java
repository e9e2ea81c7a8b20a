package org.trusswork.bridge;

import static java.util.Comparator.nullsFirst;

import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.neo4j.graphdb.Transaction;

/** A row of {@code truss.index.list}. The command {@code trusswork list} gives the same without the bridge. */
public record Listing(
        String name,
        String state,
        String label,
        String relationship,
        String key,
        List<String> attributes,
        String property,
        Long nodes,
        Long edges,
        Long topTrussness,
        Long format,
        Long backlog,
        Double backlogSeconds,
        List<Object> liveLabels,
        String writer,
        Map<String, Object> definition,
        Long withoutKey,
        String problem,
        Long largeGroups,
        Long unusableWeights) {

    record Request(String search, List<Object> keys) {}

    /** A live definition. {@code ended} says why it has ended for good, or is null. */
    record Live(Object id, Target target, Request request, String ended) {}

    static Stream<Listing> all(Transaction transaction) {
        List<Map<String, Object>> live = Catalog.liveDefinitions(transaction);
        return Catalog.entries(transaction).stream()
                .map(entry -> of(transaction, entry, live))
                .sorted(Comparator.comparing(row -> String.valueOf(row.name)));
    }

    private static Listing of(Transaction transaction, Map<String, Object> entry, List<Map<String, Object>> live) {
        Definition index = Definition.parse(entry).orElse(null);
        Long format = number(entry, "format");
        if (index == null) {
            return new Listing(text(entry, "name"), "unreadable", null, null, null, null, null, null, null, null,
                    format, null, null, List.of(), null, null, null, null, null, null);
        }
        long now = System.currentTimeMillis();
        LongSummaryStatistics times = new LongSummaryStatistics();
        Nodes.forEach(transaction, index.journalLabel(), "id",
                node -> times.accept(node.getProperty("at", null) instanceof Long at ? at : now));
        Checkpoint checkpoint = Checkpoint.of(entry);
        Long leaseUntil = number(entry, "leaseUntil");
        return new Listing(
                index.name(),
                text(entry, "state"),
                text(entry, "label"),
                text(entry, "relationship"),
                index.key(),
                index.attributes(),
                index.property(),
                number(entry, "nodes"),
                number(entry, "edges"),
                number(entry, "topTrussness"),
                format,
                times.getCount(),
                (now - Math.min(now, times.getMin())) / 1000.0,
                live(live, index).stream().map(each -> liveLabel(each, checkpoint)).toList(),
                leaseUntil != null && leaseUntil > now ? text(entry, "leaseOwner") : null,
                format == 1 ? definitionOfFormat1(index) : definition(text(entry, "definition")),
                count(entry, "withoutKey"),
                checkpoint.firstProblem(),
                count(entry, "largeGroups"),
                count(entry, "unusableWeights"));
    }

    private static Map<String, Object> definitionOfFormat1(Definition index) {
        return Map.of("label", index.labels().get(0), "relationship", index.types().get(0), "key", index.key(),
                "attributes", index.attributes(), "property", index.property());
    }

    /** Null if the JSON is damaged. An error here would hide the other indexes. */
    @SuppressWarnings("unchecked") // the keys of a JSON object are strings
    private static Map<String, Object> definition(String json) {
        try {
            return json == null ? null : Json.read(json, Map.class);
        } catch (TrussworkException damaged) {
            return null;
        }
    }

    /** In order of kind and name. If concurrent writes left two definitions of one target, the later counts. */
    static Collection<Live> live(List<Map<String, Object>> definitions, Definition index) {
        Map<String, Live> byTarget = new TreeMap<>();
        Comparator<Map<String, Object>> byAge = Comparator.comparing(live -> number(live, "at"), nullsFirst(Long::compare));
        definitions.stream().sorted(byAge.thenComparing(live -> String.valueOf(live.get("id")))).forEach(live -> {
            if (index.id().equals(live.get("index")) && live.get("request") instanceof String json) {
                Target.parse(live).ifPresent(target -> byTarget.put(target.kind() + " " + target.name(),
                        new Live(live.get("id"), target, request(json), text(live, "problem"))));
            }
        });
        return byTarget.values();
    }

    /** The worker reports a damaged request as the problem of its output. */
    private static Request request(String json) {
        try {
            return Json.read(json, Request.class);
        } catch (TrussworkException damaged) {
            return new Request(null, null);
        }
    }

    private static Object liveLabel(Live live, Checkpoint checkpoint) {
        Map<String, Object> row = new HashMap<>(Map.of("kind", live.target.kind(), "name", live.target.name()));
        row.put("search", live.request.search);
        row.put("nodes", live.request.keys);
        row.put("problem", checkpoint.problemOf(live.id).orElse(live.ended));
        return row;
    }

    private static String text(Map<String, Object> entry, String name) {
        return entry.get(name) instanceof String value ? value : null;
    }

    private static long count(Map<String, Object> entry, String name) {
        return entry.get(name) instanceof Number value ? value.longValue() : 0;
    }

    private static Long number(Map<String, Object> entry, String name) {
        return entry.get(name) instanceof Number value ? value.longValue() : null;
    }
}
