package org.trusswork.bridge;

import java.util.List;
import java.util.Map;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;

/**
 * The worker reads under its own login. So before the bridge asks it to read a property outside the index, the bridge
 * checks that the caller may read that property. Neo4j's releases have no common API for that check, so this class
 * tries the read.
 */
final class ReadRights {
    private ReadRights() {}

    /** The properties that these options name. By convention such an option is called "...Property". */
    static List<String> namedIn(Map<?, ?> options) {
        return options.entrySet().stream()
                .filter(option -> option.getKey().toString().matches(".+(Property|_property)"))
                .map(Map.Entry::getValue)
                .filter(String.class::isInstance)
                .map(String.class::cast)
                .toList();
    }

    /** Whether the caller can read this property on every member that has it. */
    static boolean cover(Members members, String property) {
        LongArrayList holders = new LongArrayList();
        Nodes.withFullAccess(members.transaction(), () -> {
            if (Nodes.isKnownProperty(members.transaction(), property)) {
                members.forEach(node -> {
                    if (node.hasProperty(property)) {
                        holders.add(Nodes.id(node));
                    }
                });
            }
        });
        LongArrayList unseen = holders.reject(id -> has(members, id, property));
        // Another transaction may have removed the value between the two reads.
        Nodes.withFullAccess(members.transaction(), () -> unseen.removeIf(id -> !has(members, id, property)));
        return unseen.isEmpty();
    }

    private static boolean has(Members members, long id, String property) {
        try {
            Node node = Nodes.withId(members.transaction(), id);
            return node != null && node.hasProperty(property);
        } catch (NotFoundException deleted) {
            return false;
        }
    }
}
