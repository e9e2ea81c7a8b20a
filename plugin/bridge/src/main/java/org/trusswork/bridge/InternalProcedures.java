package org.trusswork.bridge;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.procedure.Admin;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;

/** For the worker and the Python client. These are not public, and change with the protocol. */
public class InternalProcedures extends Procedures {
    static final String PRIVATE = "Used by Trusswork itself. Not public.";
    private static final long LONGEST_WAIT_MILLIS = 2000;

    public record Progress(long stamp, List<Long> inFlight, List<Long> applying) {}

    public record Protocol(long protocol) {}

    public record Paused(boolean paused) {}

    public record Changes(long changes, long catalogChanges) {}

    public record Locked(boolean locked) {}

    public record Held(boolean held) {}

    public record Relayed(long status, byte[] body) {}

    @Procedure(name = "truss.internal.protocol", mode = Mode.READ)
    @Description(PRIVATE)
    public Stream<Protocol> protocol() {
        return Stream.of(new Protocol(Bridge.PROTOCOL));
    }

    /** Call this after changing the catalog. Once it returns, every commit is journalled by the new catalog. */
    @Procedure(name = "truss.internal.follow", mode = Mode.READ)
    @Description(PRIVATE)
    public Stream<Protocol> follow() {
        bridge().catalog().follow(guard);
        return protocol();
    }

    @Procedure(name = "truss.internal.commits", mode = Mode.READ)
    @Description(PRIVATE)
    public Stream<Progress> commits() {
        bridge().catalog().pollIfNotListening(); // a client of protocol 2 calls this where later ones call follow
        Commits.Moment now = bridge().commits().moment();
        return Stream.of(new Progress(now.stamp(), now.inFlight(), now.applying()));
    }

    /** Holds back the commits that would journal for this index. Those that are already applying go on. */
    @Admin
    @Procedure(name = "truss.internal.pause", mode = Mode.READ)
    @Description(PRIVATE)
    public Stream<Paused> pause(@Name("id") String id, @Name("millis") long millis) {
        return Stream.of(new Paused(bridge().commits().pause(id, millis)));
    }

    @Admin
    @Procedure(name = "truss.internal.resume", mode = Mode.READ)
    @Description(PRIVATE)
    public void resume(@Name("id") String id) {
        bridge().commits().resume(id);
    }

    @Procedure(name = "truss.internal.awaitChange", mode = Mode.READ)
    @Description(PRIVATE)
    public Stream<Changes> awaitChange(@Name("seen") long seen, @Name("millis") long millis)
            throws InterruptedException {
        long bounded = Math.max(1, Math.min(millis, LONGEST_WAIT_MILLIS));
        Commits commits = bridge().commits();
        return Stream.of(new Changes(commits.awaitChange(seen, bounded), commits.catalogChanges()));
    }

    @Procedure(name = "truss.internal.search", mode = Mode.READ)
    @Description(PRIVATE)
    public Stream<Relayed> search(@Name("request") String request) {
        Reply reply = relay(request);
        return reply.pieces().map(piece -> new Relayed(reply.status(), piece));
    }

    /** Forwards the request unchanged. The bridge reads only its time limit, and which properties it names. */
    private Reply relay(String request) {
        Map<?, ?> asked;
        try {
            asked = Json.read(String.valueOf(request), Map.class);
        } catch (TrussworkException unreadable) {
            return Reply.invalid("The request is no JSON object.");
        }
        Map<?, ?> options = asked.get("options") instanceof Map<?, ?> given ? given : Map.of();
        List<String> read = new ArrayList<>(ReadRights.namedIn(options));
        if (asked.get("target") instanceof String target) {
            read.add(target);
        }
        int patience = Worker.patienceFor(options.get("time_limit"));
        return ask("client", Map.of("request", request), asked.get("graph"), read, patience);
    }

    /** Whether the catalog entry has this token. A shared lock keeps the token unchanged until the transaction ends. */
    @Procedure(name = "truss.internal.holdLease", mode = Mode.WRITE)
    @Description(PRIVATE)
    public Stream<Held> holdLease(@Name("entry") Node entry, @Name("token") String token) {
        Locks.demandRightToWrite(transaction);
        try {
            transaction.acquireReadLock(entry);
            return Stream.of(new Held(token.equals(entry.getProperty("leaseToken", null))));
        } catch (NotFoundException dropped) {
            return Stream.of(new Held(false));
        }
    }

    /** Locks nodes and relationships if no one holds them. False as well if one of them has just been deleted. */
    @Procedure(name = "truss.internal.tryLock", mode = Mode.WRITE)
    @Description(PRIVATE)
    public Stream<Locked> tryLock(@Name("entities") List<Object> entities) {
        return Stream.of(new Locked(new Locks(transaction).tryAll(entities)));
    }
}
