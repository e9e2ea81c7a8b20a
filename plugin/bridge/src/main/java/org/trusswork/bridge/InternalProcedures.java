package org.trusswork.bridge;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.Node;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.kernel.impl.api.KernelTransactionImplementation;
import org.neo4j.kernel.impl.coreapi.InternalTransaction;
import org.neo4j.lock.ResourceType;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.Procedure;

/** For the worker and the Python client. These are not public, and change with the protocol. */
public class InternalProcedures extends Procedures {
    private static final String PRIVATE = "Used by Trusswork itself. Not public.";
    private static final long LONGEST_WAIT_MILLIS = 2000;

    public record Progress(long stamp, List<Long> inFlight) {}

    public record Changes(long changes, long catalogChanges) {}

    public record Locked(boolean locked) {}

    public record Relayed(long status, byte[] body) {}

    @Procedure(name = "truss.internal.commits", mode = Mode.READ)
    @Description(PRIVATE)
    public Stream<Progress> commits() {
        Commits commits = bridge().commits();
        return Stream.of(new Progress(commits.stamp(), commits.inFlight()));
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
        Reply reply = ask("client", Map.of("request", request));
        return reply.pieces().map(piece -> new Relayed(reply.status(), piece));
    }

    /** Locks nodes and relationships if no one holds them. False as well if one of them has just been deleted. */
    @Procedure(name = "truss.internal.tryLock", mode = Mode.WRITE)
    @Description(PRIVATE)
    public Stream<Locked> tryLock(@Name("entities") List<Object> entities) {
        return Stream.of(new Locked(entities.stream().allMatch(each -> tryLock((Entity) each))));
    }

    @SuppressWarnings("removal") // locks are taken by the kernel's own ids
    private boolean tryLock(Entity entity) {
        KernelTransaction kernel = ((InternalTransaction) transaction).kernelTransaction();
        var locks = ((KernelTransactionImplementation) kernel).lockClient();
        long id = entity.getId();
        return entity instanceof Node
                ? locks.tryExclusiveLock(ResourceType.NODE, id) && kernel.dataRead().nodeExists(id)
                : locks.tryExclusiveLock(ResourceType.RELATIONSHIP, id) && kernel.dataRead().relationshipExists(id);
    }
}
