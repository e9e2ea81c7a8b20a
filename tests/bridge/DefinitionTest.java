package org.trusswork.bridge;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;

class DefinitionTest {
    private static Map<String, Object> entry(Map<String, Object> fields) {
        Map<String, Object> entry = new HashMap<>(Map.of("format", 2L, "name", "g", "id", "1f", "property", "trussness"));
        entry.putAll(fields);
        return entry;
    }

    private static Definition parsed(Map<String, Object> fields) {
        return Definition.parse(entry(fields)).orElseThrow();
    }

    @Test
    void aStarInFormat1IsAName() {
        Definition index = parsed(Map.of("format", 1L, "label", "*", "relationship", "*", "key", "id"));
        assertTrue(index.admits(List.of("*")) && index.lists("*"));
        assertFalse(index.admits(List.of("Person")) || index.lists("KNOWS"));
    }

    @Test
    void emptyListsMeanEverythingButTrussworksOwnNodes() {
        Definition index = parsed(Map.of("labels", new String[0], "types", new long[0], "label", "Person"));
        assertTrue(index.admits(List.of()) && index.admits(List.of("Movie")) && index.lists("KNOWS"));
        assertFalse(index.admits(List.of("Person", "_TrussLive")) || index.isGroup(List.of("Movie")));
        assertNull(index.key());
    }

    @Test
    void anyListedLabelWillDo() {
        Definition index = parsed(Map.of(
                "labels", new String[] {"Person", "Firm"}, "through", new String[] {"Firm"}, "key", "name"));
        assertTrue(index.admits(List.of("Old", "Firm")) && index.isGroup(List.of("Old", "Firm")));
        assertFalse(index.admits(List.of("Old")) || index.isGroup(List.of("Person")));
        assertEquals("have the label Person or Firm and an integer or string 'name'", index.membership());
    }

    @Test
    void aDamagedOrLaterEntryIsNoDefinition() {
        List<Map<String, Object>> faults = List.of(
                Map.of("format", 4L),
                Map.of("format", 1L, "label", "Person", "relationship", "KNOWS"),
                Map.of("labels", "Person"),
                Map.of("types", new long[] {1}),
                Map.of("key", 1L),
                Map.of("id", 1L));
        faults.forEach(fault -> assertEquals(Optional.empty(), Definition.parse(entry(fault)), fault::toString));
    }

    @Test
    void aKeyIsAStringOrAWholeNumber() {
        List.<Object>of(4L, 4, (byte) 4, 4.0, 4f).forEach(four -> assertEquals(4L, Definition.asKey(four)));
        assertEquals(0L, Definition.asKey(-0.0));
        assertEquals(Long.MIN_VALUE, Definition.asKey(-0x1p63));
        assertEquals("4", Definition.asKey('4'));
        List.of(4.5, 0x1p63, Double.NaN, Double.NEGATIVE_INFINITY, true, new long[] {4})
                .forEach(other -> assertNull(Definition.asKey(other), other::toString));
    }

    @Test
    void theCatalogCountsEveryNodeAndJournalsOnlyWhatIsInUse() {
        Catalog.Contents catalog = Catalog.Contents.of(
                List.of(entry(Map.of("state", "ready")),
                        entry(Map.of("name", "new", "id", "2f", "state", "building")),
                        entry(Map.of("name", "old", "id", "3f", "state", "dropping")),
                        Map.of()),
                List.of(Map.of("index", "1f", "kind", "label", "name", "Core"), Map.of("index", "2f")));
        assertEquals(List.of("g", "new"), catalog.definitions().stream().map(Definition::name).toList());
        assertEquals(Set.of("1f"), catalog.ready());
        assertEquals(Set.of(new Target("label", "Core")), catalog.targetsOf(catalog.named("g").orElseThrow()));
        assertEquals(Set.of(), catalog.targetsOf(catalog.named("new").orElseThrow()));
        assertEquals(List.of(4, 2), List.of(catalog.entryNodes(), catalog.liveNodes()));
    }
}
