package org.trusswork.bridge;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.neo4j.dbms.api.DatabaseManagementService;
import org.neo4j.dbms.systemgraph.TopologyGraphDbmsModel.HostedOnMode;
import org.neo4j.exceptions.KernelException;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Transaction;
import org.neo4j.io.pagecache.context.CursorContext;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.kernel.api.KernelTransactionHandle;
import org.neo4j.kernel.impl.api.KernelTransactions;
import org.neo4j.kernel.internal.GraphDatabaseAPI;
import org.neo4j.logging.Log;
import org.neo4j.procedure.TerminationGuard;
import org.neo4j.storageengine.api.StorageEngine;
import org.neo4j.storageengine.api.StorageReader;
import org.neo4j.token.TokenHolders;

/**
 * Keeps the {@link Journal} registered with Neo4j while the database has an index, and only then: Neo4j copies a
 * transaction's changes whenever there is a listener.
 *
 * <p>Trusswork's own clients call {@link #follow} when they have changed the catalog. A thread polls each second for
 * entries that were made in another way. The poll reads the count store, so it needs no transaction.
 */
final class CatalogWatcher {
    private static final long POLL_MILLIS = 1000;
    private static final long FOLLOW_NANOS = TimeUnit.SECONDS.toNanos(30);

    private final GraphDatabaseAPI database;
    private final DatabaseManagementService databases;
    private final Commits commits;
    private final long journalLimit;
    private final Log log;
    private final Catalog catalog = new Catalog();
    private final Holders holders;
    private final Journal journal;
    private final Semaphore wake = new Semaphore(0);

    private volatile boolean running;
    private volatile boolean listening;
    private volatile boolean entriesChanged = true;
    private volatile Catalog.Contents known = Catalog.Contents.of(List.of(), List.of());
    // The indexes that were in use before the journal knew of them, and the commits that it did not hear.
    private final Set<String> missed = new HashSet<>();
    private List<KernelTransactionHandle> unheard = List.of();

    CatalogWatcher(
            GraphDatabaseAPI database, DatabaseManagementService databases, Commits commits, long journalLimit, Log log) {
        this.database = database;
        this.databases = databases;
        this.commits = commits;
        this.journalLimit = journalLimit;
        this.log = log;
        holders = new Holders(database);
        journal = new Journal(catalog, commits, holders, () -> {
            entriesChanged = true;
            wake.release();
        });
    }

    /** In a cluster, the listener misses the commits of other servers, so each caller gets an empty cache. */
    Holders holders() {
        return listening && database.mode() == HostedOnMode.SINGLE ? holders : new Holders(database);
    }

    /** The catalog cannot be read yet, so the listener stays registered until the catalog is known to be empty. */
    synchronized void start() {
        running = true;
        listen(true);
        Thread thread = new Thread(this::pollWhileRunning, "trusswork-catalog-" + database.databaseName());
        thread.setDaemon(true);
        thread.start();
    }

    synchronized void stop() {
        listen(false);
        running = false;
        wake.release();
    }

    Optional<Definition> named(String name) {
        pollIfNotListening();
        return catalog.cached().flatMap(contents -> contents.named(name)).or(() -> read().named(name));
    }

    /** Reads the catalog now, and returns once every commit that may have begun without seeing it has ended. */
    void follow(TerminationGuard guard) {
        synchronized (this) {
            refresh();
            commits.announce();
        }
        long began = System.nanoTime();
        List<KernelTransactionHandle> awaited = committing();
        while (anyCommitting(awaited)) {
            long waited = System.nanoTime() - began;
            if (waited > FOLLOW_NANOS) {
                throw new TrussworkException("A commit is waiting for an open transaction. End that, and try again.");
            }
            guard.check();
            LockSupport.parkNanos(Math.min(waited / 4, TimeUnit.MILLISECONDS.toNanos(50)));
        }
        if (!awaited.isEmpty()) {
            catalog.invalidate(); // a commit that the listener missed may have changed the catalog
        }
    }

    /** For a caller who is about to rely on the journal or the stamp, and cannot wait for the next poll. */
    void pollIfNotListening() {
        if (!listening) {
            poll();
        }
    }

    private void pollWhileRunning() {
        String lastFailure = null;
        while (running) {
            try {
                if (database.isAvailable(POLL_MILLIS)) {
                    poll();
                    known.definitions().forEach(this::limitJournal);
                    lastFailure = null;
                }
            } catch (RuntimeException | Error failure) {
                if (running && !failure.toString().equals(lastFailure)) {
                    log.warn("Trusswork cannot follow the catalog of " + database.databaseName()
                            + ", and will keep trying.", failure);
                }
                lastFailure = failure.toString();
            }
            try {
                wake.tryAcquire(POLL_MILLIS, TimeUnit.MILLISECONDS);
                wake.drainPermits();
            } catch (InterruptedException ignored) {
                continue; // only stop() ends this thread
            }
        }
    }

    private synchronized void poll() {
        long entries = count(Catalog.ENTRY);
        // Without the listener, and on a cluster, an entry can change unseen while the count stays the same.
        boolean mayChangeUnseen = entries > 0 && (!listening || database.mode() != HostedOnMode.SINGLE);
        if (entriesChanged || entries != known.entryNodes() || mayChangeUnseen) {
            Catalog.Contents before = known;
            boolean listened = listening;
            refresh();
            if (listening && !listened) {
                missed.addAll(known.ready());
                unheard = committing();
                journalMissed();
            }
            if (!before.definitions().equals(known.definitions()) || !before.ready().equals(known.ready())
                    || before.entryNodes() != known.entryNodes()) {
                commits.announce();
            }
        } else if (catalog.cached().filter(cached -> cached.liveNodes() != count(Catalog.LIVE)).isPresent()) {
            catalog.invalidate();
        }
        if (!missed.isEmpty() && !anyCommitting(unheard)) {
            journalMissed();
        }
    }

    private void limitJournal(Definition index) {
        if (count(index.journalLabel()) > journalLimit) {
            log.warn("The journal of the index %s is past its limit, and is merged. Is its worker down?", index.name());
            for (boolean more = true; more && running; ) {
                more = JournalLimit.merge(database, commits, index);
            }
        }
    }

    private void refresh() {
        entriesChanged = false;
        catalog.invalidate();
        try {
            known = read();
        } catch (RuntimeException failure) {
            entriesChanged = true;
            throw failure;
        }
        known.definitions().forEach(this::createNames);
        listen(running && !known.definitions().isEmpty());
    }

    private Catalog.Contents read() {
        try (Transaction transaction = database.beginTx()) {
            return catalog.refresh(transaction);
        }
    }

    /**
     * Creates the journal's tokens in advance, so that no user's commit has to. Neo4j creates a token in a second
     * transaction, and only for some roles.
     */
    private void createNames(Definition index) {
        TokenHolders tokens = resolve(TokenHolders.class);
        String label = index.journalLabel().name();
        if (tokens.labelTokens().getIdByName(label) >= 0
                && Journal.PROPERTIES.stream().allMatch(name -> tokens.propertyKeyTokens().getIdByName(name) >= 0)) {
            return;
        }
        try (Transaction transaction = database.beginTx()) {
            KernelTransaction kernel = Nodes.kernel(transaction);
            for (String name : Journal.PROPERTIES) {
                kernel.tokenWrite().propertyKeyGetOrCreateForName(name);
            }
            kernel.tokenWrite().labelGetOrCreateForName(label);
        } catch (KernelException | RuntimeException readOnlyOrBusy) {
            log.debug("The first commit to the index %s will create its journal's tokens.", index.name());
        }
    }

    private void listen(boolean wanted) {
        if (wanted != listening) {
            if (wanted) {
                databases.registerTransactionEventListener(database.databaseName(), journal);
            } else {
                databases.unregisterTransactionEventListener(database.databaseName(), journal);
            }
            catalog.invalidate();
            holders.forget();
            commits.announce();
            listening = wanted;
        }
    }

    /**
     * Journals an entry that makes the worker read each missed index's graph again. If commits that the listener missed
     * are still in flight, a later poll repeats this.
     */
    private void journalMissed() {
        boolean last = !anyCommitting(unheard);
        List<Definition> indexes = known.definitions().stream().filter(each -> missed.contains(each.id())).toList();
        if (!indexes.isEmpty()) {
            JournalEntry everything = new JournalEntry();
            everything.addEverything();
            long ticket = commits.begin();
            try (Transaction transaction = database.beginTx()) {
                Nodes.kernel(transaction).setMetaData(Map.of(Journal.ROLE, Journal.WRITER));
                indexes.forEach(index -> Journal.write(transaction, index, ticket, everything));
                transaction.commit();
            } finally {
                commits.end(ticket, true, false);
            }
        }
        if (last) {
            missed.clear();
        }
    }

    /** Neo4j marks a transaction as committing from before it looks for listeners until it has notified them. */
    private List<KernelTransactionHandle> committing() {
        return resolve(KernelTransactions.class).executingTransactions().stream()
                .filter(each -> each.isCommitting() && !each.isSchemaTransaction())
                .filter(each -> !Journal.WRITER.equals(each.getMetaData().get(Journal.ROLE)))
                .toList();
    }

    private static boolean anyCommitting(List<KernelTransactionHandle> transactions) {
        return transactions.stream().anyMatch(KernelTransactionHandle::isCommitting);
    }

    private long count(Label label) {
        int token = resolve(TokenHolders.class).labelTokens().getIdByName(label.name());
        if (token < 0) {
            return 0;
        }
        try (StorageReader store = resolve(StorageEngine.class).newReader()) {
            return store.countsForNode(token, CursorContext.NULL_CONTEXT);
        }
    }

    private <T> T resolve(Class<T> type) {
        return database.getDependencyResolver().resolveDependency(type);
    }
}
