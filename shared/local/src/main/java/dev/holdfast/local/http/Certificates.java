package dev.holdfast.local.http;

import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.telemetry.Telemetry;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.TrustManager;

/** The certificate in use. It follows its files, but only to a pair that belongs together. Thread-safe. */
final class Certificates {
    private record Loaded(SSLContext context, Instant expiry) {}

    private final PemFiles files;
    private final Telemetry telemetry;
    private volatile Loaded loaded;
    private List<String> lastSeen;

    Certificates(PemFiles files, ServerMetrics metrics, Telemetry telemetry) {
        this.files = files;
        this.telemetry = telemetry;
        this.lastSeen = files.contents();
        this.loaded = load(files, telemetry);
        metrics.gauge(
                "holdfast_tls_expiry_timestamp_seconds",
                "When the certificate in use expires.",
                () -> loaded.expiry().getEpochSecond());
    }

    SSLEngine newEngine() {
        SSLEngine engine = loaded.context().createSSLEngine();
        engine.setUseClientMode(false);
        engine.setEnabledProtocols(new String[] {"TLSv1.3", "TLSv1.2"});
        return engine;
    }

    /** Compares contents, since a renewal may swap a link or keep a file's date. */
    synchronized void reloadIfChanged() {
        try {
            List<String> now = files.contents();
            if (!now.equals(lastSeen)) {
                lastSeen = now;
                loaded = load(files, telemetry);
            }
        } catch (IllegalArgumentException e) {
            telemetry.emit("certificate_not_loaded", new JsonObject().put("error", e.getMessage()), Map.of());
        }
    }

    private static Loaded load(PemFiles files, Telemetry telemetry) {
        PemFiles.Identity identity = files.read();
        Instant expiry = identity.chain().getFirst().getNotAfter().toInstant();
        try {
            char[] noPassword = {};
            KeyStore store = KeyStore.getInstance("JKS"); // PKCS12 would spend time on encrypting the key.
            store.load(null, noPassword);
            store.setKeyEntry(
                    "own", identity.key(), noPassword, identity.chain().toArray(X509Certificate[]::new));
            KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
            keys.init(store, noPassword);
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(keys.getKeyManagers(), new TrustManager[0], null);
            telemetry.emit(
                    expiry.isBefore(Instant.now()) ? "certificate_expired" : "certificate_loaded",
                    new JsonObject().put("expires_at", expiry),
                    Map.of());
            return new Loaded(context, expiry);
        } catch (GeneralSecurityException | IOException e) {
            throw new IllegalArgumentException(files.certificates() + " cannot be used for TLS: " + e.getMessage(), e);
        }
    }
}
