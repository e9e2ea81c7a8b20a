package org.trusswork.bridge;

import java.util.Comparator;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.ResourceIterator;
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
        String writer) {

    record Request(String search, List<Object> keys) {}

    static Stream<Listing> all(Transaction transaction) {
        return Catalog.propertiesOfAll(transaction, Catalog.ENTRY).stream()
                .map(entry -> of(transaction, entry))
                .sorted(Comparator.comparing(row -> String.valueOf(row.name)));
    }

    private static Listing of(Transaction transaction, Map<String, Object> entry) {
        Definition index = Definition.parse(entry).orElse(null);
        Long format = number(entry, "format");
        if (index == null) {
            return new Listing(text(entry, "name"), "unreadable", null, null, null, null, null, null, null, null,
                    format, null, null, List.of(), null);
        }
        long now = System.currentTimeMillis();
        LongSummaryStatistics times = journalTimes(transaction, index, now);
        Long leaseUntil = number(entry, "leaseUntil");
        return new Listing(
                index.name(),
                text(entry, "state"),
                index.label().name(),
                index.relationship(),
                index.key(),
                index.attributes(),
                index.property(),
                number(entry, "nodes"),
                number(entry, "edges"),
                number(entry, "topTrussness"),
                format,
                times.getCount(),
                (now - Math.min(now, times.getMin())) / 1000.0,
                liveLabels(transaction, index),
                leaseUntil != null && leaseUntil > now ? text(entry, "leaseOwner") : null);
    }

    private static LongSummaryStatistics journalTimes(Transaction transaction, Definition index, long now) {
        LongSummaryStatistics times = new LongSummaryStatistics();
        try (ResourceIterator<Node> entries = transaction.findNodes(index.journalLabel())) {
            while (entries.hasNext()) {
                try {
                    times.accept(entries.next().getProperty("at", null) instanceof Long at ? at : now);
                } catch (NotFoundException appliedMeanwhile) {
                    continue;
                }
            }
        }
        return times;
    }

    private static List<Object> liveLabels(Transaction transaction, Definition index) {
        Map<String, Object> byTarget = new TreeMap<>();
        for (Map<String, Object> live : Catalog.propertiesOfAll(transaction, Catalog.LIVE)) {
            if (index.id().equals(live.get("index"))
                    && live.get("kind") instanceof String kind
                    && live.get("name") instanceof String name
                    && live.get("request") instanceof String json) {
                Request request = Json.read(json, Request.class);
                byTarget.put(kind + " " + name,
                        Map.of("kind", kind, "name", name, "search", request.search, "nodes", request.keys));
            }
        }
        return List.copyOf(byTarget.values());
    }

    private static String text(Map<String, Object> entry, String name) {
        return entry.get(name) instanceof String value ? value : null;
    }

    private static Long number(Map<String, Object> entry, String name) {
        return entry.get(name) instanceof Number value ? value.longValue() : null;
    }
}
