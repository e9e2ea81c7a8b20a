package org.trusswork.bridge;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManagerFactory;
import org.neo4j.configuration.Config;
import org.neo4j.procedure.TerminationGuard;

/**
 * The Python worker, over HTTP. A request may rightly take hours, and the worker enforces time limits itself. So what
 * the bridge limits is the time in which the worker answers nothing at all, not even {@code /healthz}.
 */
final class Worker {
    private static final int CONNECT_MILLIS = 2000;
    private static final int POLLS_A_SECOND = 10;
    private static final int LEAST_PATIENCE_SECONDS = 5;
    private static final int MOST_PATIENCE_SECONDS = 35;
    // A thread that reads from a socket cannot be interrupted reliably, so these threads read for the caller.
    private static final Executor THREADS = Executors.newCachedThreadPool(task -> {
        Thread thread = new Thread(task, "trusswork-request");
        thread.setDaemon(true);
        return thread;
    });

    private final String url;
    private final Path tokenFile;
    private final Path certificateFile;
    private final AtomicLong repliesHeard = new AtomicLong();
    private final AtomicBoolean probing = new AtomicBoolean();
    private volatile String token;
    private volatile SSLSocketFactory trust;

    Worker(Config config) {
        url = config.get(BridgeSettings.WORKER_URL).replaceAll("/+$", "");
        tokenFile = config.get(BridgeSettings.TOKEN_FILE);
        certificateFile = config.get(BridgeSettings.CERTIFICATE_FILE);
    }

    String url() {
        return url;
    }

    /** The seconds of silence after which to give up on a call with this time limit, which may be null. */
    static int patienceFor(Object timeLimit) {
        return timeLimit instanceof Number seconds && seconds.doubleValue() >= 0
                ? (int) Math.min(Math.ceil(seconds.doubleValue()) + LEAST_PATIENCE_SECONDS, MOST_PATIENCE_SECONDS)
                : MOST_PATIENCE_SECONDS;
    }

    /** Waits for the reply until the query is terminated, or the worker has been silent for {@code seconds}. */
    Reply ask(String action, Map<String, Object> request, int seconds, TerminationGuard guard) {
        byte[] body = Json.text(request).getBytes(StandardCharsets.UTF_8);
        String known = token;
        Reply reply = known == null ? null : post(action, body, known, seconds, guard);
        if (reply == null || reply.status() == HttpURLConnection.HTTP_UNAUTHORIZED) { // the token may have changed
            try {
                token = Files.readString(tokenFile).strip();
            } catch (IOException error) {
                return Reply.unavailable("The bridge cannot read the worker's token from " + tokenFile
                        + ". Put it there, or set dbms.trusswork.token_file.");
            }
            reply = post(action, body, token, seconds, guard);
        }
        return reply.status() == HttpURLConnection.HTTP_UNAUTHORIZED
                ? Reply.unavailable("The worker at " + url + " has another token than the one in " + tokenFile + ".")
                : reply;
    }

    private Reply post(String action, byte[] body, String bearer, int seconds, TerminationGuard guard) {
        try {
            HttpURLConnection connection = open("/bridge/" + action);
            connection.setRequestProperty("Authorization", "Bearer " + bearer.replaceAll("\\s", ""));
            connection.setRequestProperty("Content-Type", "application/json");
            connection.setDoOutput(true);
            FutureTask<Reply> reply = new FutureTask<>(() -> {
                try (OutputStream out = connection.getOutputStream()) {
                    out.write(body);
                }
                return read(connection);
            });
            THREADS.execute(reply);
            try {
                return await(reply, seconds, guard);
            } finally {
                if (!reply.isDone()) {
                    THREADS.execute(connection::disconnect); // the worker then stops its search
                }
            }
        } catch (ExecutionException failed) {
            return unanswered(failed.getCause());
        } catch (IOException | GeneralSecurityException | IllegalArgumentException error) {
            return unanswered(error);
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            return Reply.unavailable("The wait for the Trusswork worker was interrupted.");
        }
    }

    /** Silence is counted in polls and not by the clock, so that a pause of this JVM does not count. */
    private Reply await(Future<Reply> reply, int seconds, TerminationGuard guard)
            throws ExecutionException, InterruptedException {
        long heard = repliesHeard.get();
        for (int silentPolls = 1; silentPolls <= seconds * POLLS_A_SECOND; silentPolls++) {
            try {
                return reply.get(1000 / POLLS_A_SECOND, TimeUnit.MILLISECONDS);
            } catch (TimeoutException notYet) {
                guard.check();
            }
            if (heard != repliesHeard.get()) {
                heard = repliesHeard.get();
                silentPolls = 0;
            } else if (silentPolls % POLLS_A_SECOND == 0 && probing.compareAndSet(false, true)) {
                THREADS.execute(this::probe);
            }
        }
        return Reply.unavailable("The Trusswork worker at " + url + " does not answer: it took the request, and has "
                + "been silent for " + seconds + " s. Its process may be suspended or out of memory. Restart it.");
    }

    private void probe() {
        try {
            HttpURLConnection connection = open("/healthz");
            connection.setReadTimeout(1000 * MOST_PATIENCE_SECONDS);
            read(connection);
        } catch (IOException | GeneralSecurityException silent) {
            return;
        } finally {
            probing.set(false);
        }
    }

    private Reply unanswered(Throwable cause) {
        if (cause instanceof Error fatal) {
            throw fatal;
        }
        return Reply.unavailable("The Trusswork worker at " + url + " does not answer (" + cause.getMessage()
                + "). Start it with: trusswork up, or beside a Neo4j of your own: trusswork serve.");
    }

    private HttpURLConnection open(String path) throws IOException, GeneralSecurityException {
        var connection = (HttpURLConnection) URI.create(url + path).toURL().openConnection(Proxy.NO_PROXY);
        if (certificateFile != null && connection instanceof HttpsURLConnection secure) {
            secure.setSSLSocketFactory(trust());
        }
        connection.setConnectTimeout(CONNECT_MILLIS);
        connection.setInstanceFollowRedirects(false);
        return connection;
    }

    private Reply read(HttpURLConnection connection) throws IOException {
        int status = connection.getResponseCode();
        repliesHeard.incrementAndGet();
        boolean failed = status >= HttpURLConnection.HTTP_BAD_REQUEST;
        try (InputStream in = failed ? connection.getErrorStream() : connection.getInputStream()) {
            return Reply.read(status, in == null ? InputStream.nullInputStream() : in);
        }
    }

    private SSLSocketFactory trust() throws IOException, GeneralSecurityException {
        if (trust == null) {
            KeyStore trusted = KeyStore.getInstance(KeyStore.getDefaultType());
            trusted.load(null, null);
            try (InputStream pem = Files.newInputStream(certificateFile)) {
                for (Certificate each : CertificateFactory.getInstance("X.509").generateCertificates(pem)) {
                    trusted.setCertificateEntry(String.valueOf(trusted.size()), each);
                }
            }
            TrustManagerFactory managers = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            managers.init(trusted);
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(null, managers.getTrustManagers(), null);
            trust = context.getSocketFactory();
        }
        return trust;
    }
}
