package org.trusswork.bridge;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.neo4j.graphdb.GraphDatabaseService;

/** What the procedures of one database share. */
record Bridge(CatalogWatcher catalog, Commits commits, Worker worker) {
    /** Goes up when the bridge and the worker must be upgraded together. */
    static final int PROTOCOL = 4;

    static final Map<String, Bridge> RUNNING = new ConcurrentHashMap<>();

    static Bridge of(GraphDatabaseService database) {
        Bridge bridge = RUNNING.get(database.databaseName());
        if (bridge == null) {
            throw new TrussworkException("The bridge does not journal the database " + database.databaseName()
                    + ". Put its jar in plugins/, and restart Neo4j.");
        }
        return bridge;
    }
}
