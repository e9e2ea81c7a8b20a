package org.trusswork.bridge;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.ResourceIterator;
import org.neo4j.graphdb.Transaction;

/**
 * Writes an answer onto the user's nodes, as the Python client does with the statements in labels/. The bridge
 * does this itself so that it never runs Cypher that came over the network.
 */
final class Marks {
    private final Transaction transaction;
    private final Definition index;
    private final Map<Node, List<Long>> members = new LinkedHashMap<>();

    Marks(Transaction transaction, Definition index, Stream<Searching.Part> parts) {
        this.transaction = transaction;
        this.index = index;
        parts.forEachOrdered(part -> {
            for (Object key : part.keys()) {
                transaction.findNodes(index.label(), index.key(), key).forEachRemaining(
                        node -> members.computeIfAbsent(node, any -> new ArrayList<>()).add(part.community()));
            }
        });
    }

    int size() {
        return members.size();
    }

    /** Definitions come first: the lock on one keeps the writer of live labels away until the commit. */
    void write(String property, String label, String liveRequest) {
        define("property", property, liveRequest);
        define("label", label, liveRequest);
        if (property != null) {
            change(index.label(), node -> !members.containsKey(node) && node.hasProperty(property),
                    node -> node.removeProperty(property));
            members.forEach((node, numbers) ->
                    node.setProperty(property, numbers.stream().mapToLong(Long::longValue).toArray()));
        }
        if (label != null) {
            Label mark = Label.label(label);
            change(mark, node -> !members.containsKey(node) && node.hasLabel(index.label()),
                    node -> node.removeLabel(mark));
            members.keySet().forEach(node -> node.addLabel(mark));
        }
    }

    private void define(String kind, String name, String liveRequest) {
        if (name == null) {
            return;
        }
        Map<String, Object> target = Map.of("index", index.id(), "kind", kind, "name", name);
        change(Catalog.LIVE, node -> node.getProperties("index", "kind", "name").equals(target), Node::delete);
        if (liveRequest != null) {
            Node live = transaction.createNode(Catalog.LIVE);
            target.forEach(live::setProperty);
            live.setProperty("request", liveRequest);
            live.setProperty("id", UUID.randomUUID().toString());
            live.setProperty("at", System.currentTimeMillis());
        }
    }

    private void change(Label among, Predicate<Node> chosen, Consumer<Node> action) {
        try (ResourceIterator<Node> nodes = transaction.findNodes(among)) {
            while (nodes.hasNext()) {
                try {
                    Node node = nodes.next();
                    if (chosen.test(node)) {
                        action.accept(node);
                    }
                } catch (NotFoundException deletedMeanwhile) {
                    continue;
                }
            }
        }
    }
}
