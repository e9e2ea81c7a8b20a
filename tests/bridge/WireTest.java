package org.trusswork.bridge;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

/** What goes to the worker and comes back: {@link Json}, {@link Reply} and the check of options. */
class WireTest {
    private static Reply reply(int status, String body) throws IOException {
        return Reply.read(status, new ByteArrayInputStream(body.getBytes(UTF_8)));
    }

    private static String refusal(Executable call) {
        return assertThrows(TrussworkException.class, call).getMessage();
    }

    @Test
    void keysSurviveTheRoundTrip() {
        List<Object> keys = List.of(1L, Long.MIN_VALUE, "1", "\"\\\n\u00e9\ud83d\ude00", "\ud83d");
        assertEquals(keys, Json.read(Json.text(keys), List.class));
    }

    @Test
    void linesAreReadAcrossPiecesAndUnknownFieldsIgnored() throws IOException {
        String part = "{\"community\": 7, \"keys\": [1, \"a\"], \"ids\": [3, -1], \"later\": true}\n";
        Json.Values values = reply(200, "{\"communities\": 1}\n" + part.repeat(10_000)).values();
        assertEquals(1, values.first(Searching.Head.class).communities());
        List<Searching.Part> parts = values.rest(Searching.Part.class).toList();
        assertEquals(10_000, parts.size());
        assertTrue(parts.stream().allMatch(it -> it.keys().equals(List.of(1L, "a")) && it.ids()[1] == Members.UNKNOWN));
    }

    @Test
    void whatIsNotJsonIsRefused() {
        for (String body : List.of("", "<html>", "{\"communities\": ")) {
            assertTrue(refusal(() -> reply(200, body).as(Searching.Head.class)).startsWith("Expected Trusswork's JSON"));
        }
    }

    @Test
    void aRefusalIsThrownInTheWorkersWords() {
        assertEquals("No such graph.", refusal(() -> reply(404, "{\"message\": \"No such graph.\"}").values()));
    }

    @Test
    void anOlderWorkerIsNamedAsTheSideToUpgrade() {
        String body = "{\"message\": \"The bridge speaks protocol 4 and the worker 2. Install the same release\"}";
        assertTrue(refusal(() -> reply(503, body).values()).contains("Upgrade the worker"));
    }

    @Test
    void optionsAreScalarsOrListsOfThem() {
        Map<String, Object> options = Map.of("label", List.of("Person"), "minWeight", 1.5);
        assertEquals(Map.of("graph", "g", "options", options), Procedures.about("g", options));
        assertTrue(refusal(() -> Procedures.about("g", Map.of("k", List.of(List.of())))).startsWith("k must be"));
    }
}
