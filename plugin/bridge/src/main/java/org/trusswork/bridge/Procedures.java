package org.trusswork.bridge;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Transaction;
import org.neo4j.internal.kernel.api.procs.ProcedureCallContext;
import org.neo4j.internal.kernel.api.security.SecurityContext;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.TerminationGuard;

/** What all procedures are given by Neo4j, and their way to the worker. */
public abstract class Procedures {
    private static final int MOST_OPTIONS = 100;
    private static final int MOST_ITEMS = 10_000;

    @Context
    public GraphDatabaseService database;

    @Context
    public Transaction transaction;

    @Context
    public TerminationGuard guard;

    @Context
    public SecurityContext security;

    @Context
    public ProcedureCallContext call;

    Bridge bridge() {
        return Bridge.of(database);
    }

    Reply ask(String action, Map<String, Object> fields) {
        Map<?, ?> options = fields.get("options") instanceof Map<?, ?> given ? given : Map.of();
        // A search's write only sets its property, and does so with the caller's own rights.
        List<String> read = action.equals("write") ? List.of() : ReadRights.namedIn(options);
        return ask(action, fields, fields.get("graph"), read, Worker.patienceFor(options.get("timeLimit")));
    }

    /** Gives up once the worker has been silent for {@code seconds}. */
    Reply ask(String action, Map<String, Object> fields, int seconds) {
        return ask(action, fields, null, List.of(), seconds);
    }

    /** {@code read} names the properties that the worker will read from the members of {@code graph}. */
    Reply ask(String action, Map<String, Object> fields, Object graph, List<String> read, int patience) {
        for (String property : read) {
            Optional<Definition> index = bridge().catalog().named(String.valueOf(graph));
            if (index.isPresent() && !ReadRights.cover(new Members(transaction, index.get()), property)) {
                return Reply.invalid("You may not read the property '" + property + "' of all members of the graph '"
                        + graph + "', so you may not name it here.");
            }
        }
        return bridge().worker().ask(action, stamped(fields), patience, guard);
    }

    /** These fields, with those that every request has. */
    Map<String, Object> stamped(Map<String, Object> fields) {
        Bridge bridge = bridge();
        bridge.catalog().pollIfNotListening();
        Map<String, Object> request = new HashMap<>(fields);
        request.put("protocol", Bridge.PROTOCOL);
        request.put("database", database.databaseName());
        request.put("stamp", bridge.commits().stamp());
        request.put("admin", security.allowExecuteAdminProcedure(call.id()).allowsAccess());
        return request;
    }

    /** The fields of a request about one graph. The worker checks the options, once they are fit to be sent. */
    static Map<String, Object> about(String graph, Map<String, Object> config) {
        if (graph == null) {
            throw new TrussworkException("The graph's name must not be null.");
        }
        Map<String, Object> options = config == null ? Map.of() : config;
        if (options.size() > MOST_OPTIONS) {
            throw new TrussworkException("No procedure has " + options.size() + " options.");
        }
        options.forEach((name, value) -> {
            if (!isPlain(value, name.equals("ties") ? 2 : 0)) { // a map of ties, each a map of options
                String kinds = "a number, a string, a boolean or a short list of them.";
                throw new TrussworkException(name.equals("ties")
                        ? "ties must be a short map of maps, in which each option is " + kinds
                        : name + " must be " + kinds);
            }
        });
        return new HashMap<>(Map.of("graph", graph, "options", options));
    }

    /** Whether the value is a scalar or a short list of scalars, inside at most {@code maps} levels of short maps. */
    private static boolean isPlain(Object value, int maps) {
        if (value instanceof Map<?, ?> map) {
            return maps > 0 && map.size() <= MOST_OPTIONS
                    && map.values().stream().allMatch(item -> isPlain(item, maps - 1));
        }
        return value instanceof List<?> items
                ? items.size() <= MOST_ITEMS && items.stream().allMatch(Procedures::isScalar)
                : isScalar(value);
    }

    private static boolean isScalar(Object value) {
        return value == null || value instanceof Number || value instanceof String || value instanceof Boolean;
    }
}
