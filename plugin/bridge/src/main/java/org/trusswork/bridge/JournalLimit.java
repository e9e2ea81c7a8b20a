package org.trusswork.bridge;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Transaction;

/**
 * Keeps a journal that no writer empties from growing for ever. Past the limit its entries are merged into one that
 * says to read the whole graph. This runs on the bridge's own thread, so no commit pays for it.
 */
final class JournalLimit {
    private static final int BATCH = 10_000;

    /** The fields of an entry that reading the whole graph could not recover. */
    record Kept(List<String> departed, List<String> deleted, boolean copied) {}

    private JournalLimit() {}

    /** Merges one batch of entries, skipping those that are locked. Returns whether there may be more. */
    static boolean merge(GraphDatabaseService database, Commits commits, Definition index) {
        long ticket = commits.begin();
        try (Transaction transaction = database.beginTx()) {
            Nodes.kernel(transaction).setMetaData(Map.of(Journal.ROLE, Journal.WRITER));
            Locks locks = new Locks(transaction);
            JournalEntry merged = new JournalEntry();
            merged.addEverything();
            long oldest = System.currentTimeMillis();
            int count = 0;
            for (Node node : batch(transaction, index)) {
                Kept kept = locks.tryAll(List.of(node)) ? read(node) : null;
                if (kept != null && !kept.copied && !node.hasRelationship()) {
                    Stream.ofNullable(kept.departed).flatMap(List::stream).forEach(merged::addDeparted);
                    Stream.ofNullable(kept.deleted).flatMap(List::stream).forEach(merged::addDeleted);
                    oldest = Math.min(oldest, node.getProperty("at", null) instanceof Long at ? at : oldest);
                    node.delete();
                    count++;
                }
            }
            if (count < 2) {
                return false;
            }
            Node entry = Journal.write(transaction, index, ticket, merged);
            entry.setProperty("at", oldest);
            entry.setProperty("merged", true);
            transaction.commit();
            return count > BATCH / 2;
        } finally {
            commits.end(ticket, true, false);
        }
    }

    private static List<Node> batch(Transaction transaction, Definition index) {
        try (Stream<Node> entries = transaction.findNodes(index.journalLabel()).stream()) {
            return entries.limit(BATCH).toList();
        }
    }

    private static Kept read(Node entry) {
        try {
            return Json.read(entry.getProperty("change", null) instanceof String json ? json : "{}", Kept.class);
        } catch (TrussworkException damaged) {
            return new Kept(null, null, false);
        }
    }
}
