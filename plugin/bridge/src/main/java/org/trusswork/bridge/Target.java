package org.trusswork.bridge;

import java.util.Map;
import java.util.Optional;

/** A label or a property of the user's nodes that an answer is written to. */
record Target(String kind, String name) {
    static final String LABEL = "label";
    static final String PROPERTY = "property";

    /** The target of a live definition; empty if that is damaged. */
    static Optional<Target> parse(Map<String, Object> live) {
        return live.get("kind") instanceof String kind && live.get("name") instanceof String name
                ? Optional.of(new Target(kind, name))
                : Optional.empty();
    }
}
