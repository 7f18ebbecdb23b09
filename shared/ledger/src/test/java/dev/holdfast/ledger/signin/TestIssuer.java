package dev.holdfast.ledger.signin;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSObject;
import com.nimbusds.jose.JWSSigner;
import com.nimbusds.jose.Payload;
import com.nimbusds.jose.crypto.ECDSASigner;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.ECKey;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.gen.ECKeyGenerator;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import dev.holdfast.ledger.json.JsonObject;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;

/** An issuer on loopback that signs any claims, for tokens that {@link TestProvider} would never give. */
public final class TestIssuer implements AutoCloseable {
    public static final String CLIENT = "holdfast";

    /** For tests that bind identities and sign nobody in. Nothing can listen on its port. */
    public static final Issuers NEVER_ASKED = new Issuers(List.of("http://127.0.0.1:0"), null);

    /** As a claim's value, leaves the claim out. */
    static final Object ABSENT = new Object();

    static final String CONFIGURATION = "/.well-known/openid-configuration";

    final AtomicInteger requests = new AtomicInteger();
    volatile ECKey key = newKey();

    /** Answers every request in its place while it is not null. */
    volatile HttpHandler standIn;

    private final InstantSource clock;
    private final HttpServer server;

    public TestIssuer() {
        this(InstantSource.system());
    }

    public TestIssuer(InstantSource clock) {
        this.clock = clock;
        try {
            server = HttpServer.create(new InetSocketAddress(InetAddress.ofLiteral("127.0.0.1"), 0), 0);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        server.createContext("/", exchange -> {
            requests.incrementAndGet();
            HttpHandler other = standIn;
            if (other == null) {
                answer(exchange);
            } else {
                other.handle(exchange);
            }
        });
        server.start();
    }

    static ECKey newKey() {
        try {
            return new ECKeyGenerator(Curve.P_256).keyIDFromThumbprint(true).generate();
        } catch (JOSEException e) {
            throw new AssertionError(e);
        }
    }

    void answer(HttpExchange exchange) throws IOException {
        boolean isConfiguration = exchange.getRequestURI().getPath().equals(CONFIGURATION);
        send(exchange, 200, isConfiguration ? configuration(url(), url() + "/keys") : new JWKSet(key).toString());
    }

    static String configuration(String issuer, String keys) {
        return new JsonObject().put("issuer", issuer).put("jwks_uri", keys).toString();
    }

    static void send(HttpExchange exchange, int status, String body) throws IOException {
        try (exchange) {
            byte[] bytes = body.getBytes(UTF_8);
            exchange.getResponseHeaders().add("Connection", "close");
            exchange.sendResponseHeaders(status, bytes.length);
            exchange.getResponseBody().write(bytes);
        }
    }

    public String url() {
        return "http://127.0.0.1:" + server.getAddress().getPort();
    }

    public Issuers trusted() {
        return new Issuers(List.of(url()), CLIENT);
    }

    /** A token for {@link #CLIENT} that lasts five minutes, unless the claims say otherwise. */
    public String token(Map<String, ?> claims) {
        return signedBy(key, claims);
    }

    String signedBy(ECKey signer, Map<String, ?> claims) {
        try {
            return signed(
                    new JWSHeader.Builder(JWSAlgorithm.ES256).keyID(signer.getKeyID()),
                    new ECDSASigner(signer),
                    claims);
        } catch (JOSEException e) {
            throw new AssertionError(e);
        }
    }

    String signed(JWSHeader.Builder header, JWSSigner signer, Map<String, ?> claims) throws JOSEException {
        long now = clock.instant().getEpochSecond();
        Map<String, Object> all =
                new HashMap<>(Map.of("iss", url(), "aud", CLIENT, "sub", "someone", "iat", now, "exp", now + 300));
        all.putAll(claims);
        all.values().removeIf(ABSENT::equals);
        JWSObject token = new JWSObject(header.build(), new Payload(all));
        token.sign(signer);
        return token.serialize();
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
