package org.trusswork.bridge;

import static org.neo4j.configuration.GraphDatabaseSettings.neo4j_home;
import static org.neo4j.configuration.SettingConstraints.min;
import static org.neo4j.configuration.SettingImpl.newBuilder;
import static org.neo4j.configuration.SettingValueParsers.LONG;
import static org.neo4j.configuration.SettingValueParsers.PATH;
import static org.neo4j.configuration.SettingValueParsers.STRING;

import java.nio.file.Path;
import org.neo4j.configuration.Description;
import org.neo4j.configuration.SettingsDeclaration;
import org.neo4j.graphdb.config.Setting;

/** The bridge's lines in neo4j.conf. Relative paths start at Neo4j's home. */
public class BridgeSettings implements SettingsDeclaration {
    @Description("Where the Trusswork worker listens.")
    public static final Setting<String> WORKER_URL =
            newBuilder("dbms.trusswork.worker_url", STRING, "http://127.0.0.1:8474").build();

    @Description("A file that holds the Trusswork worker's token.")
    public static final Setting<Path> TOKEN_FILE = path("token_file", Path.of("conf", "trusswork.token"));

    @Description("A PEM file with the certificate to trust for an https worker, if the JVM does not trust it.")
    public static final Setting<Path> CERTIFICATE_FILE = path("certificate_file", null);

    @Description("Past this many entries, an index's journal is merged, and the worker reads the whole graph again.")
    public static final Setting<Long> JOURNAL_LIMIT =
            newBuilder("dbms.trusswork.journal_limit", LONG, 1_000_000L).addConstraint(min(100L)).build();

    private static Setting<Path> path(String name, Path byDefault) {
        return newBuilder("dbms.trusswork." + name, PATH, byDefault).setDependency(neo4j_home).immutable().build();
    }
}
