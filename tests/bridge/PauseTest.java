package org.trusswork.bridge;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.junit.jupiter.api.Test;

class PauseTest {
    private final Pause pause = new Pause();

    /** The clock overflows during each test, as System.nanoTime may. */
    private static long at(long millis) {
        return Long.MAX_VALUE + (millis - 20) * 1_000_000;
    }

    @Test
    void itHoldsOneIndexAndEndsByItself() {
        assertTrue(pause.start("a", Long.MAX_VALUE, at(0)));
        assertTrue(pause.holdsAny(List.of("b", "a"), at(249)));
        assertFalse(pause.holdsAny(List.of("b"), at(1)));
        assertFalse(pause.holdsAny(List.of("a"), at(250)));
    }

    @Test
    void writersGetAsLongAsThePauseLasted() {
        assertTrue(pause.start("a", 100, at(0)));
        assertFalse(pause.start("a", 100, at(50)));
        assertFalse(pause.start("b", 100, at(199)));
        assertTrue(pause.start("b", 100, at(200)));
    }

    @Test
    void aPauseThatIsStoppedEarlyOwesLess() {
        pause.start("a", 100, at(0));
        pause.stop("b", at(10));
        assertEquals(90_000_000, pause.nanosLeft(at(10)));
        pause.stop("a", at(30));
        pause.stop("a", at(40));
        assertEquals(0, pause.nanosLeft(at(30)));
        assertFalse(pause.start("a", 100, at(59)));
        assertTrue(pause.start("a", 100, at(60)));
    }

    @Test
    void aPauseOfNoLengthOrNoIndexIsRefused() {
        assertFalse(pause.start("a", 0, at(0)) || pause.start("a", -1, at(0)) || pause.start(null, 1, at(0)));
    }
}
