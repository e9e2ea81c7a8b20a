package org.trusswork.bridge;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class JournalEntryTest {
    private final JournalEntry entry = new JournalEntry();

    private Map<?, ?> fields() {
        return Json.read(entry.toJson(), Map.class);
    }

    @Test
    void emptyFieldsAreLeftOut() {
        entry.addNode(null, 1);
        assertTrue(entry.isEmpty());
        assertEquals(Map.of(), fields());
    }

    @Test
    void anyOneThingMakesAnEntry() {
        List<Consumer<JournalEntry>> things = List.of(
                it -> it.addGroup(1), it -> it.addLink(1, 2), it -> it.addMarked("a", 1), it -> it.addDeparted("a"),
                it -> it.addDeleted("a"), JournalEntry::addUnkeyed, JournalEntry::addLiveDefinition,
                JournalEntry::addEverything);
        for (Consumer<JournalEntry> thing : things) {
            JournalEntry one = new JournalEntry();
            thing.accept(one);
            assertFalse(one.isEmpty(), one::toJson);
        }
    }

    @Test
    void aKeyHasTheIdOfEachNodeThatItNames() {
        entry.addPair(1L, 10, "1", 11);
        entry.addPair(1L, 10, "1", 11);
        entry.addNode(1L, 12);
        assertEquals(List.of(List.of(1L, "1")), fields().get("pairs"));
        assertEquals(
                Set.of(List.of(1L, 10L), List.of("1", 11L), List.of(1L, 12L)), Set.copyOf((List<?>) fields().get("ids")));
    }

    @Test
    void aStoredEntryNamesItsMembersUnlessItHasNoIds() {
        assertEquals(Optional.of(List.of()), JournalEntry.idsIn(entry.toJson()));
        entry.addNode("a", 7);
        assertEquals(Optional.of(List.of(7L)), JournalEntry.idsIn(entry.toJson()));
        for (Object json : new Object[] {"{\"nodes\": [1]}", "{\"everything\": true}", "{\"ids\": [[]]}", "{", null}) {
            assertEquals(Optional.empty(), JournalEntry.idsIn(json), () -> String.valueOf(json));
        }
    }

    @Test
    void pastTheCapOnlyWhatTheGraphCannotTellIsKept() {
        entry.addDeparted("left");
        entry.addDeleted("gone");
        entry.addUnkeyed();
        for (int link = 1; link < JournalEntry.MOST_ITEMS; link++) {
            entry.addLink(0, link);
        }
        assertFalse(entry.isEverything());
        entry.addGroup(0);
        entry.addMarked("a", 1);
        assertEquals(
                Map.of("everything", true, "departed", List.of("left"), "deleted", List.of("gone"), "unkeyed", true),
                fields());
    }

    @Test
    void deletedKeysAreKeptUpToTheCap() {
        entry.addEverything();
        for (int node = 0; node <= JournalEntry.MOST_ITEMS; node++) {
            entry.addDeleted("n" + node);
        }
        assertEquals(JournalEntry.MOST_ITEMS, ((List<?>) fields().get("deleted")).size());
    }
}
