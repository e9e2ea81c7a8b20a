package org.trusswork.bridge;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * The queries of {@code each}, sent a batch at a time. The worker answers only as many queries of a batch as it can
 * answer quickly and in a small reply. It works on the next batch while Neo4j makes the rows of the current one, so at
 * most two replies are held.
 */
final class Batches {
    // Together these keep a request well below the worker's limit.
    private static final int MOST_KEYS = 1000;
    private static final int MOST_CHARACTERS = 100_000;
    private static final Executor THREADS = Executors.newCachedThreadPool(task -> {
        Thread thread = new Thread(task, "trusswork-each");
        thread.setDaemon(true);
        return thread;
    });

    /** What comes first in a reply. */
    record Head(int answered) {}

    /** The rest of a reply. Each line names its query by a position in {@code queries}. */
    record Batch(List<?> queries, Json.Values lines) {}

    private final List<?> queries;
    private final Supplier<Members> members;
    private final Function<Map<String, Object>, Reply> worker;
    private final Map<String, Object> request;
    private int answered;
    private Set<Object> repeated; // the repeated key values when the last request was built
    private CompletableFuture<Reply> coming;

    /** {@code worker} is called on other threads, and {@code members} on the caller's. */
    Batches(
            List<?> queries,
            Supplier<Members> members,
            Map<String, Object> request,
            Function<Map<String, Object>, Reply> worker) {
        this.queries = queries;
        this.members = members;
        this.request = request;
        this.worker = worker;
        coming = CompletableFuture.completedFuture(worker.apply(nextRequest()));
    }

    /** Unlike {@code flatMap} under Neo4j's iterator, this makes one row at a time. */
    <T> Stream<T> rows(Function<Batch, Stream<T>> rowsOf) {
        var state = new Object() {
            Iterator<T> rows = Collections.emptyIterator();
        };
        return Stream.generate(() -> {
                    while (!state.rows.hasNext() && coming != null) {
                        state.rows = rowsOf.apply(next()).iterator();
                    }
                    return state.rows.hasNext() ? state.rows.next() : null;
                })
                .takeWhile(Objects::nonNull);
    }

    private Batch next() {
        Json.Values lines;
        try {
            lines = coming.join().values();
        } catch (CompletionException failed) {
            throw failed.getCause() instanceof RuntimeException cause ? cause : failed;
        }
        // The worker may change some nodes' keys while it catches up. The batch is then sent again with the new keys.
        boolean outdated = !Objects.equals(repeated, members.get().index().repeated());
        int first = answered;
        answered += outdated ? 0 : lines.first(Head.class).answered;
        coming = null;
        if (answered < queries.size()) {
            Map<String, Object> more = nextRequest();
            coming = CompletableFuture.supplyAsync(() -> worker.apply(more), THREADS);
        }
        return outdated && coming != null ? next() : new Batch(queries.subList(first, answered), lines);
    }

    private Map<String, Object> nextRequest() {
        Members now = members.get();
        repeated = now.index().repeated();
        List<List<Object>> batch = new ArrayList<>();
        int keys = 0;
        int characters = 0;
        for (Object query : queries.subList(answered, queries.size())) {
            List<Object> own = Searching.keys(query, now::keyOf);
            keys += Math.max(own.size(), 1);
            characters += own.toString().length();
            if (!batch.isEmpty() && (keys > MOST_KEYS || characters > MOST_CHARACTERS)) {
                break;
            }
            batch.add(own);
        }
        Map<String, Object> fields = new HashMap<>(request);
        fields.put("queries", batch);
        return fields;
    }
}
