package org.trusswork.bridge;

import org.neo4j.configuration.Config;
import org.neo4j.configuration.GraphDatabaseSettings;
import org.neo4j.dbms.api.DatabaseManagementService;
import org.neo4j.kernel.extension.ExtensionFactory;
import org.neo4j.kernel.extension.ExtensionType;
import org.neo4j.kernel.extension.context.ExtensionContext;
import org.neo4j.kernel.internal.GraphDatabaseAPI;
import org.neo4j.kernel.lifecycle.Lifecycle;
import org.neo4j.kernel.lifecycle.LifecycleAdapter;
import org.neo4j.logging.internal.LogService;

/** Found by service loading. Gives each database its {@link Bridge} before it takes transactions. */
public class BridgeFactory extends ExtensionFactory<BridgeFactory.Dependencies> {
    public interface Dependencies {
        GraphDatabaseAPI database();

        DatabaseManagementService databases();

        Config config();

        LogService logs();
    }

    public BridgeFactory() {
        super(ExtensionType.DATABASE, "trusswork");
    }

    @Override
    public Lifecycle newInstance(ExtensionContext context, Dependencies server) {
        String name = server.database().databaseName();
        if (name.equals(GraphDatabaseSettings.SYSTEM_DATABASE_NAME)) {
            return new LifecycleAdapter();
        }
        Commits commits = new Commits();
        CatalogWatcher catalog = new CatalogWatcher(server.database(), server.databases(), commits,
                server.config().get(BridgeSettings.JOURNAL_LIMIT), server.logs().getUserLog(CatalogWatcher.class));
        Bridge bridge = new Bridge(catalog, commits, new Worker(server.config()));
        return new LifecycleAdapter() {
            @Override
            public void start() {
                Bridge.RUNNING.put(name, bridge);
                catalog.start();
            }

            @Override
            public void stop() {
                Bridge.RUNNING.remove(name, bridge);
                catalog.stop();
            }
        };
    }
}
