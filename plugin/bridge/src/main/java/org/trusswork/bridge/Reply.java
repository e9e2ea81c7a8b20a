package org.trusswork.bridge;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.net.HttpURLConnection;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Enumeration;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.stream.Stream;

/**
 * What the worker answered, to be used once. The whole body is read at once, so a caller that reads slowly, or stops at
 * a LIMIT, does not tie up the worker. The bytes are parsed as rows are asked for, and are then released.
 */
final class Reply {
    private static final int PIECE_BYTES = 1 << 18;
    // How a worker of protocol 2 refuses this bridge. Later ones say themselves which side to upgrade.
    private static final String OLD_REFUSAL = "The bridge speaks protocol " + Bridge.PROTOCOL + " and the worker 2.";

    record Refusal(String error, String message) {}

    private final int status;
    private final Queue<byte[]> pieces;

    private Reply(int status, Queue<byte[]> pieces) {
        this.status = status;
        this.pieces = pieces;
    }

    static Reply read(int status, InputStream body) throws IOException {
        Queue<byte[]> pieces = new ArrayDeque<>();
        byte[] piece;
        do {
            piece = body.readNBytes(PIECE_BYTES);
            pieces.add(piece);
        } while (piece.length == PIECE_BYTES);
        if (status != HttpURLConnection.HTTP_OK && new String(piece, StandardCharsets.UTF_8).contains(OLD_REFUSAL)) {
            return unavailable(OLD_REFUSAL + " Upgrade the worker to the bridge's release, and restart it.");
        }
        return new Reply(status, pieces);
    }

    static Reply unavailable(String message) {
        return of(HttpURLConnection.HTTP_UNAVAILABLE, new Refusal("UnavailableError", message));
    }

    static Reply invalid(String message) {
        return of(HttpURLConnection.HTTP_BAD_REQUEST, new Refusal("InvalidArgumentError", message));
    }

    private static Reply of(int status, Refusal refusal) {
        return new Reply(status, new ArrayDeque<>(List.of(Json.text(refusal).getBytes(StandardCharsets.UTF_8))));
    }

    int status() {
        return status;
    }

    Stream<byte[]> pieces() {
        return Stream.generate(pieces::poll).takeWhile(Objects::nonNull);
    }

    /** The JSON values that follow one another in the body; or the worker's refusal, thrown. */
    Json.Values values() {
        Json.Values values = new Json.Values(new SequenceInputStream(new Enumeration<InputStream>() {
            @Override
            public boolean hasMoreElements() {
                return !pieces.isEmpty();
            }

            @Override
            public InputStream nextElement() {
                return new ByteArrayInputStream(pieces.remove());
            }
        }));
        if (status != HttpURLConnection.HTTP_OK) {
            throw new TrussworkException(values.first(Refusal.class).message());
        }
        return values;
    }

    <T> T as(Class<T> type) {
        return values().first(type);
    }
}
