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
import javax.net.ssl.HttpsURLConnection;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManagerFactory;
import org.neo4j.configuration.Config;
import org.neo4j.procedure.TerminationGuard;

/** The Python worker, over HTTP. */
final class Worker {
    private static final int CONNECT_MILLIS = 2000;

    private final String url;
    private final Path tokenFile;
    private final Path certificateFile;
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

    /** Waits for the reply, for at most {@code seconds} if that is not 0, or until the query is terminated. */
    Reply ask(String action, Map<String, Object> request, int seconds, TerminationGuard guard) {
        byte[] body = Json.text(request).getBytes(StandardCharsets.UTF_8);
        String known = token;
        Reply reply = known == null ? null : post(action, body, known, seconds, guard);
        if (reply == null || reply.status() == HttpURLConnection.HTTP_UNAUTHORIZED) { // it may have been renewed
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
            var connection = (HttpURLConnection) URI.create(url + "/bridge/" + action).toURL().openConnection(Proxy.NO_PROXY);
            if (certificateFile != null && connection instanceof HttpsURLConnection secure) {
                secure.setSSLSocketFactory(trust());
            }
            connection.setConnectTimeout(CONNECT_MILLIS);
            connection.setReadTimeout(1000 * seconds);
            connection.setInstanceFollowRedirects(false);
            connection.setRequestProperty("Authorization", "Bearer " + bearer.replaceAll("\\s", ""));
            connection.setRequestProperty("Content-Type", "application/json");
            connection.setDoOutput(true);
            return Watchdog.watching(guard, connection, () -> exchange(connection, body));
        } catch (IOException | GeneralSecurityException | IllegalArgumentException error) {
            guard.check();
            return Reply.unavailable("The Trusswork worker at " + url + " does not answer (" + error.getMessage()
                    + "). Start it with: trusswork up, or beside a Neo4j of your own: trusswork serve.");
        }
    }

    private static Reply exchange(HttpURLConnection connection, byte[] body) throws IOException {
        try (OutputStream out = connection.getOutputStream()) {
            out.write(body);
        }
        int status = connection.getResponseCode();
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
