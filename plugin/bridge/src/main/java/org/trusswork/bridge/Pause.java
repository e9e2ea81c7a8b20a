package org.trusswork.bridge;

import java.util.Collection;
import java.util.concurrent.TimeUnit;

/**
 * When the commits to one index are held back, so that the worker can read a consistent state. A database has one pause
 * at a time, followed by a break that is at least as long. So writers run at least half of the time, however many
 * indexes they touch. Times are those of {@link System#nanoTime}. {@link Commits} synchronises access.
 */
final class Pause {
    static final long LONGEST_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

    private String index;
    private long start;
    private long end;

    /** False if the break after the last pause is not over. */
    boolean start(String paused, long millis, long now) {
        if (paused == null || millis <= 0 || index != null && now - end < end - start) {
            return false;
        }
        index = paused;
        start = now;
        end = now + Math.min(TimeUnit.MILLISECONDS.toNanos(millis), LONGEST_NANOS);
        return true;
    }

    void stop(String paused, long now) {
        if (nanosLeft(now) > 0 && index.equals(paused)) {
            end = now;
        }
    }

    boolean holdsAny(Collection<String> indexes, long now) {
        return nanosLeft(now) > 0 && indexes.contains(index);
    }

    long nanosLeft(long now) {
        return index == null ? 0 : Math.max(0, end - now);
    }
}
