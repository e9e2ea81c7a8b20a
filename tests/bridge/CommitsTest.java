package org.trusswork.bridge;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class CommitsTest {
    private boolean waitingForLock;
    private final Commits commits = new Commits(thread -> waitingForLock);

    @Test
    void aCommitIsLandingFromItsEntryToItsEnd() {
        long stamp = commits.stamp();
        long other = commits.begin();
        long ticket = commits.begin();
        assertEquals(List.of(), commits.moment().applying());
        assertTrue(commits.tryJournal(ticket, List.of("a")));
        assertEquals(Set.of(other, ticket), Set.copyOf(commits.moment().inFlight()));
        assertEquals(List.of(ticket), commits.moment().applying());
        commits.end(ticket, true, false);
        assertEquals(new Commits.Moment(stamp + 1, List.of(other), List.of()), commits.moment());
    }

    @Test
    void itIsNotLandingWhileItWaitsForALock() throws InterruptedException {
        long ticket = commits.begin();
        commits.journal(ticket);
        Thread.sleep(10);
        waitingForLock = true;
        assertEquals(new Commits.Moment(commits.stamp(), List.of(ticket), List.of()), commits.moment());
        waitingForLock = false;
        assertEquals(List.of(ticket), commits.moment().applying());
    }

    @Test
    void noMomentMissesACommit() {
        long origin = commits.stamp();
        long first = commits.begin();
        // Each commit ends only after the next has begun, so the oldest in flight tells how many have ended.
        var writer = CompletableFuture.runAsync(() -> {
            for (long ticket = first; ticket < first + 200_000; ticket++) {
                commits.begin();
                commits.end(ticket, false, false);
            }
        });
        do {
            Commits.Moment now = commits.moment();
            assertEquals(now.inFlight().stream().min(Long::compare).orElseThrow() - first, now.stamp() - origin);
        } while (!writer.isDone());
    }

    @Test
    void onlyWhatConcernsTheWorkerWakesIt() throws InterruptedException {
        long seen = commits.awaitChange(0, 1);
        long catalog = commits.catalogChanges();
        commits.end(commits.begin(), false, false);
        assertEquals(seen, commits.awaitChange(seen, 1));
        CompletableFuture.runAsync(() -> commits.end(commits.begin(), true, false));
        assertEquals(seen + 1, commits.awaitChange(seen, 600_000));
        assertEquals(catalog, commits.catalogChanges());
        commits.announce();
        assertEquals(catalog + 1, commits.catalogChanges());
    }

    @Test
    void aPausedCommitIsNotInFlightAndLeavesTheStamp() throws InterruptedException {
        Commits.Moment before = commits.moment();
        long ticket = commits.begin();
        long began = System.nanoTime();
        assertTrue(commits.pause("a", 250));
        assertFalse(commits.tryJournal(ticket, List.of("a")));
        assertEquals(before, commits.moment());
        commits.awaitResume();
        assertTrue(System.nanoTime() - began >= Pause.LONGEST_NANOS);
        assertTrue(commits.tryJournal(commits.begin(), List.of("a")));
    }

    @Test
    void resumingEndsThePause() {
        assertTrue(commits.pause("a", 250));
        assertTrue(commits.tryJournal(commits.begin(), List.of("b")));
        commits.resume("a");
        assertTrue(commits.tryJournal(commits.begin(), List.of("a")));
    }
}
