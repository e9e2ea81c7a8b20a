package org.trusswork.bridge;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Transaction;
import org.neo4j.graphdb.event.TransactionData;
import org.neo4j.graphdb.event.TransactionEventListener;

/**
 * Adds one node to each transaction that touches an indexed graph. The node is new and has no relationships, so
 * writers share no lock, and it commits or rolls back with the change that it describes.
 */
final class Journal implements TransactionEventListener<Journal.Commit> {
    /** The key in a transaction's metadata under which Trusswork says who it is. */
    static final String ROLE = "trusswork";
    static final String WRITER = "writer";
    static final List<String> PROPERTIES = List.of("id", "at", "change");

    record Commit(long ticket, boolean journalled, boolean changesEntries, boolean changesLiveDefinitions) {}

    private final Catalog catalog;
    private final Commits commits;
    private final Holders holders;
    private final Runnable onChangedEntries;

    Journal(Catalog catalog, Commits commits, Holders holders, Runnable onChangedEntries) {
        this.catalog = catalog;
        this.commits = commits;
        this.holders = holders;
        this.onChangedEntries = onChangedEntries;
    }

    static Node write(Transaction transaction, Definition index, long ticket, JournalEntry entry) {
        Node node = transaction.createNode(index.journalLabel());
        node.setProperty("id", ticket);
        node.setProperty("at", System.currentTimeMillis());
        node.setProperty("change", entry.toJson());
        return node;
    }

    @Override
    public Commit beforeCommit(TransactionData data, Transaction transaction, GraphDatabaseService database)
            throws InterruptedException {
        Object role = data.metaData().get(ROLE);
        if (WRITER.equals(role)) {
            return null;
        }
        if ("catalog".equals(role)) {
            return new Commit(commits.begin(), false, true, true);
        }
        Commit commit = attempt(data, transaction, true);
        if (commit == null) {
            // The catalog and the ends of its relationships may change while the commit waits, so it starts again.
            commits.awaitResume();
            commit = attempt(data, transaction, false);
        }
        return commit;
    }

    /** Null if the commit is to wait for a pause. */
    private Commit attempt(TransactionData data, Transaction transaction, boolean pausable) {
        // Take the ticket before reading the catalog: a new index waits for the commits that may have missed it.
        long ticket = commits.begin();
        try {
            // Read everything before writing anything, since the transaction data is a live view.
            Diff diff = new Diff(data);
            Map<Definition, JournalEntry> entries = entries(diff, transaction);
            if (!entries.isEmpty()) {
                if (!pausable) {
                    commits.journal(ticket);
                } else if (!commits.tryJournal(ticket, entries.keySet().stream().map(Definition::id).toList())) {
                    return null;
                }
                entries.forEach((index, entry) -> write(transaction, index, ticket, entry));
            }
            return new Commit(ticket, !entries.isEmpty(), diff.changesCatalogEntries(), diff.changesLiveDefinitions());
        } catch (RuntimeException | Error failure) {
            commits.end(ticket, false, false);
            throw failure;
        }
    }

    private Map<Definition, JournalEntry> entries(Diff diff, Transaction transaction) {
        // A transaction that changes the catalog sees what may yet be rolled back, which must not be cached.
        Catalog.Contents contents = catalog.cached()
                .orElseGet(() -> diff.changesCatalogEntries() || diff.changesLiveDefinitions()
                        ? Catalog.read(transaction)
                        : catalog.refresh(transaction));
        Map<Definition, JournalEntry> entries = new LinkedHashMap<>();
        for (Definition index : contents.definitions()) {
            diff.entryFor(index, contents.targetsOf(index)).ifPresent(entry -> entries.put(index, entry));
        }
        return entries;
    }

    @Override
    public void afterCommit(TransactionData data, Commit commit, GraphDatabaseService database) {
        try {
            holders.hear(data);
        } catch (RuntimeException unreadable) {
            holders.forget();
        }
        if (commit != null) {
            if (commit.changesEntries || commit.changesLiveDefinitions) {
                catalog.invalidate();
            }
            commits.end(commit.ticket, commit.journalled, commit.changesEntries);
            if (commit.changesEntries) {
                onChangedEntries.run();
            }
        }
    }

    @Override
    public void afterRollback(TransactionData data, Commit commit, GraphDatabaseService database) {
        if (commit != null) {
            commits.end(commit.ticket, false, false);
        }
    }
}
