package org.trusswork.bridge;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import java.util.stream.Stream;

/** JSON, by the Jackson that comes with Neo4j. Whole numbers are read as Long, as Cypher has them. */
final class Json {
    private static final ObjectMapper MAPPER = JsonMapper.builder()
            .enable(DeserializationFeature.USE_LONG_FOR_INTS)
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
            .build();

    private Json() {}

    static String text(Object value) {
        try {
            return MAPPER.writeValueAsString(value);
        } catch (JsonProcessingException error) {
            throw new TrussworkException("This cannot be sent to the worker: " + error.getOriginalMessage());
        }
    }

    static <T> T read(String json, Class<T> type) {
        return new Values(new ByteArrayInputStream(json.getBytes(StandardCharsets.UTF_8))).first(type);
    }

    /** Values that stand one after another, parsed only as they are asked for. */
    static final class Values {
        private final JsonParser parser;

        Values(InputStream json) {
            try {
                parser = MAPPER.createParser(json);
            } catch (IOException error) {
                throw unreadable(error.getMessage());
            }
        }

        <T> T first(Class<T> type) {
            return rest(type).findFirst().orElseThrow(() -> unreadable("it is empty"));
        }

        <T> Stream<T> rest(Class<T> type) {
            return Stream.generate(() -> next(type)).takeWhile(Objects::nonNull);
        }

        private <T> T next(Class<T> type) {
            try {
                return parser.nextToken() == null ? null : MAPPER.readValue(parser, type);
            } catch (IOException error) {
                throw unreadable(error.getMessage().lines().findFirst().orElse(""));
            }
        }

        private static TrussworkException unreadable(String why) {
            return new TrussworkException("Expected Trusswork's JSON, but: " + why);
        }
    }
}
