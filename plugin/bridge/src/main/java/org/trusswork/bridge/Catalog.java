package org.trusswork.bridge;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.RelationshipType;
import org.neo4j.graphdb.Transaction;
import org.neo4j.internal.kernel.api.security.SecurityContext;
import org.neo4j.kernel.api.KernelTransaction;

/**
 * The indexes of one database and their live targets, cached. A commit that changes them invalidates the cache before
 * it lets go of its locks. The next caller reloads the cache in its own transaction.
 */
final class Catalog {
    static final Label ENTRY = Label.label("_TrussIndex");
    static final Label LIVE = Label.label("_TrussLive");
    /** A self-loop, so that a statement that deletes isolated nodes spares this one. */
    static final RelationshipType ANCHOR = RelationshipType.withName("_TRUSS_ANCHOR");

    private static final int MOST_READINGS = 5;

    /**
     * The catalog at one moment.
     *
     * @param definitions the indexes that are to be journalled
     * @param ready the ids of the indexes whose state is "ready"
     * @param targets the live targets, by the id of their index
     * @param entryNodes how many entries there are, including those that are being dropped or cannot be read
     */
    record Contents(
            List<Definition> definitions,
            Set<String> ready,
            Map<String, Set<Target>> targets,
            int entryNodes,
            int liveNodes) {

        static Contents of(List<Map<String, Object>> entries, List<Map<String, Object>> liveDefinitions) {
            List<Definition> definitions = new ArrayList<>();
            Set<String> ready = new HashSet<>();
            for (Map<String, Object> entry : entries) {
                Object state = entry.get("state");
                boolean journalled = !"dropping".equals(state) && !"interrupted".equals(state);
                Definition.parse(entry).filter(any -> journalled).ifPresent(definition -> {
                    definitions.add(definition);
                    if ("ready".equals(state)) {
                        ready.add(definition.id());
                    }
                });
            }
            Map<String, Set<Target>> targets = new HashMap<>();
            for (Map<String, Object> live : liveDefinitions) {
                if (live.get("index") instanceof String id) {
                    Target.parse(live).ifPresent(targets.computeIfAbsent(id, any -> new HashSet<>())::add);
                }
            }
            return new Contents(definitions, ready, targets, entries.size(), liveDefinitions.size());
        }

        Set<Target> targetsOf(Definition index) {
            return targets.getOrDefault(index.id(), Set.of());
        }

        Optional<Definition> named(String name) {
            return definitions.stream().filter(each -> each.name().equals(name)).findAny();
        }
    }

    private record Cached(long generation, Contents contents) {}

    private final AtomicLong generation = new AtomicLong();
    private final AtomicReference<Cached> cached =
            new AtomicReference<>(new Cached(-1, Contents.of(List.of(), List.of())));

    static List<Map<String, Object>> entries(Transaction transaction) {
        return Nodes.propertiesOfAll(transaction, ENTRY, "name");
    }

    static List<Map<String, Object>> liveDefinitions(Transaction transaction) {
        return Nodes.propertiesOfAll(transaction, LIVE, "index");
    }

    /** Empty if the catalog may have changed since it was read. */
    Optional<Contents> cached() {
        Cached held = cached.get();
        return held.generation == generation.get() ? Optional.of(held.contents) : Optional.empty();
    }

    void invalidate() {
        generation.incrementAndGet();
    }

    /** Reads the catalog, and caches it. The transaction must not itself have changed the catalog. */
    Contents refresh(Transaction transaction) {
        Cached fresh = new Cached(generation.get(), read(transaction));
        cached.updateAndGet(held -> held.generation > fresh.generation ? held : fresh);
        return fresh.contents;
    }

    /**
     * Reads with full access, so that a user who may not see the catalog is journalled all the same. A read can miss
     * properties of a node that is being written, so the read is repeated until two results agree.
     */
    static Contents read(Transaction transaction) {
        KernelTransaction.Revertable access = Nodes.kernel(transaction).overrideWith(SecurityContext.AUTH_DISABLED);
        try (access) {
            Contents last = null;
            for (int reading = 1; ; reading++) {
                Contents now = Contents.of(entries(transaction), liveDefinitions(transaction));
                // If the reads keep differing, commits are changing the catalog, and each invalidates the cache.
                if (now.equals(last) || reading == MOST_READINGS) {
                    return now;
                }
                last = now;
            }
        }
    }
}
