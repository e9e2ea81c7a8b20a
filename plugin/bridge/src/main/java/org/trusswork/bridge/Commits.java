package org.trusswork.bridge;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;

/** Counts commits, so that the worker knows when to read the journal and whether its read was consistent. */
final class Commits {
    // Looking at a thread's stack stops the JVM for a moment, and most commits are over sooner than this.
    private static final long YOUNG_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

    /**
     * The commits at one moment.
     *
     * @param inFlight the tickets of the commits that have begun and not ended
     * @param applying the commits in flight that have journalled something and may be writing to the store
     */
    record Moment(long stamp, List<Long> inFlight, List<Long> applying) {}

    private record Journalled(Thread thread, long since) {}

    private final Predicate<Thread> waitsForLock;
    private final Pause pause = new Pause();
    // Counters start from the clock, so no number is seen again after a restart.
    private final long origin = System.currentTimeMillis() * 1_000_000;
    /** By ticket. The value is null until the commit has journalled something. */
    private final Map<Long, Journalled> inFlight = new HashMap<>();
    private long tickets = origin;
    private long changes = origin;
    private volatile long stamp = origin;
    private volatile long catalogChanges = origin;

    Commits() {
        this(Commits::isTakingLock);
    }

    Commits(Predicate<Thread> waitsForLock) {
        this.waitsForLock = waitsForLock;
    }

    synchronized long begin() {
        inFlight.put(++tickets, null);
        return tickets;
    }

    /**
     * Says that this thread's commit is about to journal for these indexes. If one of them is paused, the ticket is
     * given up instead and the result is false. The commit must then call {@link #awaitResume}, and begin again.
     */
    synchronized boolean tryJournal(long ticket, Collection<String> indexes) {
        if (pause.holdsAny(indexes, System.nanoTime())) {
            inFlight.remove(ticket);
            return false;
        }
        journal(ticket);
        return true;
    }

    /** Like {@link #tryJournal}, but ignores a pause. It is for a commit that has already waited once. */
    synchronized void journal(long ticket) {
        inFlight.put(ticket, new Journalled(Thread.currentThread(), System.nanoTime()));
    }

    synchronized void end(long ticket, boolean journalled, boolean changedCatalog) {
        inFlight.remove(ticket);
        stamp++;
        if (journalled || changedCatalog) {
            changes++;
            catalogChanges += changedCatalog ? 1 : 0;
            notifyAll();
        }
    }

    /** Reports that uncounted commits have changed the catalog, and perhaps the graph too. */
    void announce() {
        end(0, false, true);
    }

    /** While this stays the same, nothing has been committed but the index's own writes. */
    long stamp() {
        return stamp;
    }

    long catalogChanges() {
        return catalogChanges;
    }

    /**
     * If a commit writes between two calls, the second call lists it as applying or returns a new stamp. Neo4j takes
     * all of a commit's locks before it writes anything, so one that is seen waiting for a lock has not written yet.
     */
    Moment moment() {
        Map<Long, Journalled> commits;
        long stampThen;
        synchronized (this) {
            commits = new HashMap<>(inFlight);
            stampThen = stamp;
        }
        List<Long> applying = new ArrayList<>();
        commits.forEach((ticket, commit) -> {
            if (commit != null && !isBlocked(ticket, commit)) {
                applying.add(ticket);
            }
        });
        return new Moment(stampThen, List.copyOf(commits.keySet()), applying);
    }

    /** The last test makes sure that the thread was not seen in a later transaction. */
    private boolean isBlocked(long ticket, Journalled commit) {
        return System.nanoTime() - commit.since > YOUNG_NANOS && waitsForLock.test(commit.thread) && isInFlight(ticket);
    }

    private synchronized boolean isInFlight(long ticket) {
        return inFlight.containsKey(ticket);
    }

    /** Neo4j reports a wait for a lock only during a query, not during a commit. Forseti is its lock manager. */
    private static boolean isTakingLock(Thread thread) {
        return Arrays.stream(thread.getStackTrace())
                .anyMatch(frame -> frame.getClassName().endsWith(".ForsetiClient")
                        && frame.getMethodName().startsWith("acquire"));
    }

    /** Returns the count of commits that concern the worker, once it differs from {@code seen} or the time is up. */
    synchronized long awaitChange(long seen, long millis) throws InterruptedException {
        if (changes == seen) {
            wait(millis);
        }
        return changes;
    }

    /** Whether the pause was granted. */
    synchronized boolean pause(String index, long millis) {
        return pause.start(index, millis, System.nanoTime());
    }

    void resume(String index) {
        synchronized (this) {
            pause.stop(index, System.nanoTime());
        }
        synchronized (pause) {
            pause.notifyAll();
        }
    }

    /** Returns when the present pause is over. It uses a separate monitor, so a resume does not wake the worker. */
    void awaitResume() throws InterruptedException {
        long giveUp = System.nanoTime() + Pause.LONGEST_NANOS;
        synchronized (pause) {
            for (long left; (left = Math.min(nanosPaused(), giveUp - System.nanoTime())) > 0; ) {
                TimeUnit.NANOSECONDS.timedWait(pause, left);
            }
        }
    }

    private synchronized long nanosPaused() {
        return pause.nanosLeft(System.nanoTime());
    }
}
