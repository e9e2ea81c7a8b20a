package org.trusswork.bridge;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.LongObjectHashMap;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Transaction;

/**
 * Writes an answer onto the user's nodes, in the caller's transaction: a property, a label, or both. Other members
 * lose that property and label. Only the nodes that change are locked and set.
 *
 * <p>Where there is no bridge, {@code plain_write.py} does the same in Cypher.
 */
final class Marks {
    /** Refuses a write that may not overwrite but would replace values. Nothing of the user's has been changed. */
    static final class WouldReplace extends TrussworkException {
        private static final long serialVersionUID = 1;

        final long values;

        WouldReplace(String names, long values) {
            super(String.format(Locale.ROOT, "Writing %s would replace %,d value%s that Trusswork did not "
                    + "write. Choose another name, or give overwrite: true.", names, values, values == 1 ? "" : "s"));
            this.values = values;
        }
    }

    /** A member of the answer. Its value is a Long, a Double or a long[]. */
    private record Wanted(Node node, Object key, Object value) {}

    // An answer this large costs more to write than the members cost to scan, and would crowd the cache of holders.
    private static final int LEAST_SCANNING = 10_000;

    private final Transaction transaction;
    private final Members members;
    private final Holders holders;
    private final LongObjectHashMap<Wanted> wanted = new LongObjectHashMap<>();

    Marks(Members members, Holders holders) {
        this.transaction = members.transaction();
        this.members = members;
        this.holders = holders;
    }

    /** Gives each node the list of the ids of the parts that hold it, in their order. */
    void putLists(Stream<Searching.Part> parts) {
        parts.forEachOrdered(part -> update(part.keys(), part.ids(), part.twins(), place -> earlier -> {
            long[] ids = earlier instanceof long[] some ? Arrays.copyOf(some, some.length + 1) : new long[1];
            ids[ids.length - 1] = part.community();
            return ids;
        }));
    }

    /** Gives each node the id of the one part that holds it. */
    void putIds(Stream<Searching.Part> parts) {
        parts.forEachOrdered(part -> {
            Long id = part.community();
            put(part.keys(), part.ids(), part.twins(), place -> id);
        });
    }

    /** Gives each key's nodes the value at that key's position. {@link Members#find} explains the other arguments. */
    void put(List<Object> keys, long[] ids, List<List<Object>> twins, IntFunction<Object> valueAt) {
        update(keys, ids, twins, place -> earlier -> valueAt.apply(place));
    }

    private void update(List<Object> keys, long[] ids, List<List<Object>> twins, IntFunction<UnaryOperator<Object>> at) {
        Map<Object, List<Node>> found = members.find(keys, ids, twins);
        for (int place = 0; place < keys.size(); place++) {
            Object key = keys.get(place);
            for (Node node : found.getOrDefault(key, List.of())) {
                Wanted earlier = wanted.get(Nodes.id(node));
                Object value = at.apply(place).apply(earlier == null ? null : earlier.value);
                wanted.put(Nodes.id(node), new Wanted(node, key, value));
            }
        }
    }

    /** How many nodes the answer has, whether or not they had to be set. */
    int size() {
        return wanted.size();
    }

    /**
     * Writes to the config's {@code writeProperty} and {@code writeLabel}, which the worker has checked.
     *
     * @param liveRequest the request to keep current, or null
     * @return how many values were changed or removed that no write of ours had made
     */
    long write(Map<String, Object> config, String liveRequest, boolean overwriteByDefault) {
        Locks locks = new Locks(transaction);
        List<Write> writes = new ArrayList<>();
        if (config.get("writeProperty") instanceof String name) {
            writes.add(new Write(new Target(Target.PROPERTY, name), liveRequest));
        }
        if (config.get("writeLabel") instanceof String name) {
            writes.add(new Write(new Target(Target.LABEL, name), liveRequest));
        }
        LongArrayList changing = new LongArrayList();
        writes.forEach(write -> changing.addAll(write.changing));
        locks.takeAll(changing.sortThis().toArray());

        writes.forEach(Write::readAgain);
        long replaced = writes.stream().mapToLong(write -> write.replaced).sum();
        if (replaced > 0 && !(config.get("overwrite") instanceof Boolean given ? given : overwriteByDefault)) {
            throw new WouldReplace(writes.stream().filter(write -> write.replaced > 0)
                    .map(write -> write.target.described()).collect(Collectors.joining(" and ")), replaced);
        }
        writes.forEach(Write::apply);
        return replaced;
    }

    /** The write to one target. */
    private final class Write {
        final Target target;
        final LongArrayList changing = new LongArrayList();
        long replaced;

        private final boolean live;
        private final boolean wasLive;
        private final LastWrite last;
        private final List<Node> locked = new ArrayList<>();
        private final LongArrayList checksums = new LongArrayList();

        /** The live definition is replaced first, because the lock on it keeps the writer of live outputs away. */
        Write(Target target, String liveRequest) {
            this.target = target;
            live = liveRequest != null;
            wasLive = define(target, liveRequest);
            last = new LastWrite(transaction, members.index(), target);
            wanted.forEachKeyValue((id, member) -> Nodes.visit(member.node, node -> {
                Object held = target.readFrom(node);
                if (!Objects.deepEquals(held, valueFor(id))) {
                    changing.add(id);
                } else if (isOurs(id, held)) {
                    checksums.add(LastWrite.checksum(id, held));
                }
            }));
            forEachHolder(node -> {
                if (!wanted.containsKey(Nodes.id(node))) {
                    changing.add(Nodes.id(node));
                }
            });
        }

        /** Before it was locked, a node could change or be deleted, and its id could be reused. */
        void readAgain() {
            changing.sortThis().distinct().forEach(id -> Nodes.visit(Nodes.withId(transaction, id), node -> {
                Wanted member = wanted.get(id);
                if (member == null ? !members.admits(node) : !member.key.equals(members.keyOf(node))) {
                    return;
                }
                Object held = target.readFrom(node);
                if (held != null && !isOurs(id, held) && !Objects.deepEquals(held, valueFor(id))) {
                    replaced++;
                }
                locked.add(node);
            }));
        }

        void apply() {
            for (Node node : locked) {
                Object value = valueFor(Nodes.id(node));
                target.writeTo(node, value);
                if (value != null) {
                    checksums.add(LastWrite.checksum(Nodes.id(node), value));
                }
            }
            last.replaceWith(live ? new long[0] : checksums.sortThis().toArray());
        }

        private Object valueFor(long id) {
            Wanted member = wanted.get(id);
            return member == null ? null : target.isLabel() ? Boolean.TRUE : member.value;
        }

        private boolean isOurs(long id, Object held) {
            return wasLive || last.made(id, held);
        }

        private void forEachHolder(Consumer<Node> action) {
            Consumer<Node> ifHolder = node -> {
                if (target.readFrom(node) != null && members.admits(node)) {
                    action.accept(node);
                }
            };
            if (target.isLabel()) {
                Label label = Label.label(target.name());
                if (Nodes.hasLookupIndex(transaction)) {
                    Nodes.forEach(transaction.findNodes(label), ifHolder);
                } else if (Nodes.count(transaction, label) > wanted.size() - changing.size()) {
                    members.forEach(ifHolder);
                }
            } else if (wanted.size() < LEAST_SCANNING) {
                holders.forEach(members, target.name(), action);
            } else if (Nodes.isKnownProperty(transaction, target.name())) {
                members.forEach(node -> {
                    if (!wanted.containsKey(Nodes.id(node))) {
                        ifHolder.accept(node);
                    }
                });
            }
        }
    }

    /** Replaces the target's live definition; a null request leaves none. Says whether there was one. */
    private boolean define(Target target, String liveRequest) {
        Map<String, Object> fields = target.fields(members.index());
        List<Node> ended = new ArrayList<>();
        Nodes.forEach(transaction, Catalog.LIVE, "index", old -> {
            if (old.getProperties("index", "kind", "name").equals(fields)) {
                ended.add(old);
                Nodes.detachDelete(transaction, old);
            }
        });
        if (liveRequest != null) {
            Node live = transaction.createNode(Catalog.LIVE);
            live.createRelationshipTo(live, Catalog.ANCHOR);
            fields.forEach(live::setProperty);
            live.setProperty("request", liveRequest);
            live.setProperty("id", UUID.randomUUID().toString());
            live.setProperty("at", System.currentTimeMillis());
        }
        return !ended.isEmpty();
    }
}
