package org.trusswork.bridge;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.Transaction;

/**
 * Writes an answer onto the user's nodes, as the Python client does with the statements in labels/. The bridge
 * does this itself so that it never runs Cypher that came over the network.
 */
final class Marks {
    private final Transaction transaction;
    private final Members members;
    private final Holders holders;
    private final Map<Node, List<Long>> communities = new LinkedHashMap<>();

    Marks(Members members, Holders holders, Stream<Searching.Part> parts) {
        this.transaction = members.transaction();
        this.members = members;
        this.holders = holders;
        parts.forEachOrdered(part -> {
            for (List<Node> nodes : members.find(part.keys(), part.ids(), part.twins()).values()) {
                nodes.forEach(node ->
                        communities.computeIfAbsent(node, any -> new ArrayList<>()).add(part.community()));
            }
        });
    }

    int size() {
        return communities.size();
    }

    /** Definitions come first: the lock on one keeps the writer of live labels away until the commit. */
    void write(String property, String label, String liveRequest) {
        define(Target.PROPERTY, property, liveRequest);
        define(Target.LABEL, label, liveRequest);
        if (property != null) {
            writeProperty(property, numbers -> numbers.stream().mapToLong(Long::longValue).toArray());
        }
        if (label != null) {
            writeLabel(Label.label(label));
        }
    }

    /** For a partition, in which each node has one community. */
    void writeIds(String property, String liveRequest) {
        define(Target.PROPERTY, property, liveRequest);
        writeProperty(property, numbers -> numbers.get(0));
    }

    private void writeProperty(String property, Function<List<Long>, Object> valueOf) {
        holders.forEach(members, property, node -> {
            if (!communities.containsKey(node)) {
                node.removeProperty(property);
            }
        });
        communities.forEach((node, numbers) -> node.setProperty(property, valueOf.apply(numbers)));
    }

    private void writeLabel(Label mark) {
        communities.keySet().forEach(node -> node.addLabel(mark));
        Consumer<Node> clear = node -> {
            if (!communities.containsKey(node) && node.hasLabel(mark) && members.admits(node)) {
                node.removeLabel(mark);
            }
        };
        if (Nodes.hasLookupIndex(transaction)) {
            Nodes.forEach(transaction.findNodes(mark), clear);
        } else if (Nodes.count(transaction, mark) > communities.size()) {
            members.forEach(clear);
        }
    }

    private void define(String kind, String name, String liveRequest) {
        if (name == null) {
            return;
        }
        Map<String, Object> target = Map.of("index", members.index().id(), "kind", kind, "name", name);
        Nodes.forEach(transaction, Catalog.LIVE, "index", old -> {
            if (old.getProperties("index", "kind", "name").equals(target)) {
                transaction.acquireWriteLock(old);
                old.getRelationships().stream().toList().forEach(Relationship::delete);
                old.delete();
            }
        });
        if (liveRequest != null) {
            Node live = transaction.createNode(Catalog.LIVE);
            live.createRelationshipTo(live, Catalog.ANCHOR);
            target.forEach(live::setProperty);
            live.setProperty("request", liveRequest);
            live.setProperty("id", UUID.randomUUID().toString());
            live.setProperty("at", System.currentTimeMillis());
        }
    }
}
