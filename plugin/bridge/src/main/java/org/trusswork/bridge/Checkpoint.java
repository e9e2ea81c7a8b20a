package org.trusswork.bridge;

import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What a writer last said of its index. docs/stored-format.md describes the fields.
 *
 * @param problem why the journal is not being followed, or null
 * @param behind the outputs that are behind, or have a problem
 */
record Checkpoint(String problem, List<Lag> behind) {
    record Lag(String id, String kind, String name, String problem, double seconds) {}

    Checkpoint {
        behind = behind == null ? List.of() : behind;
    }

    /** A missing or damaged checkpoint is read as an empty one. */
    static Checkpoint of(Map<String, Object> entry) {
        try {
            return Json.read(entry.get("checkpoint") instanceof String json ? json : "{}", Checkpoint.class);
        } catch (TrussworkException damaged) {
            return new Checkpoint(null, null);
        }
    }

    Optional<Lag> lagOf(Object output) {
        return behind.stream().filter(lag -> lag.id.equals(output)).findAny();
    }

    Optional<String> problemOf(Object output) {
        return lagOf(output).map(Lag::problem).or(() -> Optional.ofNullable(problem));
    }

    /** Null if there is none. */
    String firstProblem() {
        return problem != null ? problem : behind.stream()
                .filter(lag -> lag.problem != null)
                .map(lag -> lag.kind + " " + lag.name + ": " + lag.problem)
                .findFirst()
                .orElse(null);
    }
}
