package org.trusswork.bridge;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.neo4j.configuration.GraphDatabaseSettings;
import org.neo4j.dbms.api.DatabaseManagementService;
import org.neo4j.dbms.api.DatabaseManagementServiceBuilder;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Transaction;
import org.neo4j.internal.kernel.api.security.AccessMode;
import org.neo4j.kernel.api.KernelTransaction;

/** Community has no roles, so these give a transaction of an embedded Neo4j the access mode that a role would. */
class RightsTest {
    private static final Definition PEOPLE = Definition.parse(Map.of("format", 1, "name", "g", "id", "0",
            "label", "Person", "relationship", "KNOWS", "key", "id", "property", "trussness")).orElseThrow();

    private static DatabaseManagementService server;
    private static GraphDatabaseService database;

    @BeforeAll
    static void start(@TempDir Path home) {
        server = new DatabaseManagementServiceBuilder(home)
                .setConfig(GraphDatabaseSettings.udc_enabled, false)
                .setConfig(GraphDatabaseSettings.preallocate_logical_logs, false)
                .build();
        database = server.database("neo4j");
        try (Transaction transaction = database.beginTx()) {
            transaction.createNode(Label.label("Person")).setProperty("team", 1);
            transaction.createNode(Label.label("Person")).setProperty("salary", 90_000);
            transaction.commit();
        }
    }

    @AfterAll
    static void stop() {
        server.shutdown();
    }

    @Test
    void aPropertyThatTheCallerCannotReadIsNotCovered() {
        as(AccessMode.Static.READ, transaction -> assertTrue(covers(transaction, "salary")));
        as(denying("salary"), transaction -> {
            assertFalse(covers(transaction, "salary"));
            assertTrue(covers(transaction, "team"));
            assertTrue(covers(transaction, "unheardOf"));
        });
        as(AccessMode.Static.ACCESS, transaction -> assertFalse(covers(transaction, "team")));
    }

    @Test
    void optionsThatNameAPropertyAreKnownByTheirNames() {
        assertEquals(List.of("a"), ReadRights.namedIn(Map.of("seedProperty", "a", "method", "b")));
        assertEquals(List.of("a"), ReadRights.namedIn(Map.of("seed_property", "a", "writeProperty", 1)));
    }

    @Test
    void onlyAWriterMayTakeLocks() {
        as(AccessMode.Static.READ, transaction -> assertThrows(TrussworkException.class, () -> new Locks(transaction)));
        as(AccessMode.Static.WRITE, transaction -> assertTrue(new Locks(transaction).tryAll(List.of())));
    }

    private static boolean covers(Transaction transaction, String property) {
        return ReadRights.cover(new Members(transaction, PEOPLE), property);
    }

    private static void as(AccessMode mode, Consumer<Transaction> work) {
        try (Transaction transaction = database.beginTx()) {
            KernelTransaction kernel = Nodes.kernel(transaction);
            KernelTransaction.Revertable restricted = kernel.overrideWith(kernel.securityContext().withMode(mode));
            try (restricted) {
                work.accept(transaction);
            }
        }
    }

    /** As after DENY READ {property}. */
    private static AccessMode denying(String property) {
        Integer token;
        try (Transaction transaction = database.beginTx()) {
            token = Nodes.kernel(transaction).tokenRead().propertyKey(property);
        }
        return (AccessMode) Proxy.newProxyInstance(AccessMode.class.getClassLoader(), new Class<?>[] {AccessMode.class},
                (mode, method, arguments) -> method.getName().startsWith("allowsRead") && names(arguments, token)
                        ? Boolean.FALSE
                        : method.invoke(AccessMode.Static.READ, arguments));
    }

    private static boolean names(Object[] arguments, int token) {
        return Arrays.stream(arguments).anyMatch(argument -> argument instanceof int[] tokens
                ? Arrays.stream(tokens).anyMatch(each -> each == token)
                : Integer.valueOf(token).equals(argument));
    }
}
