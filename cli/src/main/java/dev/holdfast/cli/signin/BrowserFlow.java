package dev.holdfast.cli.signin;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.holdfast.cli.terminal.Failure;
import dev.holdfast.cli.terminal.Output;
import dev.holdfast.ledger.id.HashAlgorithm;
import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URLDecoder;
import java.time.Duration;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** Signs a person in through a browser on this computer: the code flow with PKCE on loopback, as in RFC 8252. */
public final class BrowserFlow {
    private static final Duration PATIENCE = Duration.ofMinutes(10);
    private static final String HOST = "127.0.0.1";
    private static final String PATH = "/callback";

    private final Provider provider;
    private final String state;
    private final String nonce;
    private final String verifier;
    private final BlockingQueue<Map<String, String>> redirects = new ArrayBlockingQueue<>(1);

    private BrowserFlow(Provider provider, RandomGenerator random) {
        this.provider = provider;
        this.state = secret(random);
        this.nonce = secret(random);
        this.verifier = secret(random);
    }

    /** @param port 0 for any that is free */
    public static IdToken run(Provider provider, int port, RandomGenerator random, Output out) throws IOException {
        HttpServer listener;
        try {
            listener = HttpServer.create(new InetSocketAddress(InetAddress.ofLiteral(HOST), port), 0);
        } catch (BindException e) {
            throw Failure.unchecked("cannot listen on port " + port + ": " + e.getMessage(), "Choose another --port.");
        }
        BrowserFlow flow = new BrowserFlow(provider, random);
        listener.createContext(PATH, flow::receive);
        // A browser opens spare connections, and one that stalls must not hold up the redirect.
        listener.setExecutor(Thread::startVirtualThread);
        listener.start();
        try {
            String redirect = "http://" + HOST + ":" + listener.getAddress().getPort() + PATH;
            out.note("Open this in a browser on this computer: " + flow.request(redirect));
            return flow.redeem(flow.awaitCode(), redirect);
        } finally {
            listener.stop(0);
        }
    }

    private URI request(String redirect) {
        String challenge = encode(HashAlgorithm.SHA256.newDigest().digest(verifier.getBytes(UTF_8)));
        return Web.withQuery(
                provider.endpoint("authorization_endpoint"),
                Map.of(
                        "response_type",
                        "code",
                        "client_id",
                        provider.client(),
                        "redirect_uri",
                        redirect,
                        "scope",
                        Provider.SCOPE,
                        "state",
                        state,
                        "nonce",
                        nonce,
                        "code_challenge",
                        challenge,
                        "code_challenge_method",
                        "S256"));
    }

    /** Any page or program can call this port, so a request without our state changes nothing. */
    private void receive(HttpExchange exchange) throws IOException {
        Map<String, String> query = parse(exchange.getRequestURI().getRawQuery());
        boolean isOurs = state.equals(query.get("state"));
        try (exchange) {
            byte[] text = (isOurs ? "You can close this page, and go back to the terminal.\n" : "Unknown sign-in.\n")
                    .getBytes(UTF_8);
            exchange.getResponseHeaders().add("Content-Type", "text/plain; charset=utf-8");
            exchange.sendResponseHeaders(isOurs ? 200 : 400, text.length);
            exchange.getResponseBody().write(text);
        } finally {
            if (isOurs) {
                var _ = redirects.offer(query);
            }
        }
    }

    private String awaitCode() {
        Map<String, String> redirect;
        try {
            redirect = redirects.poll(PATIENCE.toSeconds(), TimeUnit.SECONDS);
        } catch (InterruptedException _) {
            throw Web.interrupted();
        }
        if (redirect == null) {
            throw Failure.failed("the browser did not come back in time", "Run holdfast login again.");
        }
        // Otherwise one provider could send the browser on to another, and then be handed that one's code.
        String sender = redirect.get("iss");
        if (sender == null ? provider.namesItselfInRedirects() : !sender.equals(provider.issuer())) {
            throw Failure.failed(
                    "the browser came back from another provider than " + provider.issuer(),
                    "Tell the ledger's operator.");
        }
        String code = redirect.get("code");
        if (code == null) {
            throw provider.refusal(redirect.getOrDefault("error", ""), "Run holdfast login again.");
        }
        return code;
    }

    private IdToken redeem(String code, String redirect) {
        IdToken token = provider.tokenIn(provider.ask(
                Provider.TOKEN_ENDPOINT,
                Map.of(
                        "grant_type", "authorization_code",
                        "code", code,
                        "redirect_uri", redirect,
                        "code_verifier", verifier)));
        if (!token.has("nonce", nonce)) {
            throw Failure.failed(provider.issuer() + " gave the token of another sign-in", "Run holdfast login again.");
        }
        return token;
    }

    /** A {@link URI} holds no broken escape, so decoding cannot fail. */
    private static Map<String, String> parse(@Nullable String query) {
        Map<String, String> pairs = new HashMap<>();
        for (String pair : Objects.toString(query, "").split("&", -1)) {
            String[] parts = pair.split("=", 2);
            if (parts.length == 2) {
                pairs.put(parts[0], URLDecoder.decode(parts[1], UTF_8));
            }
        }
        return pairs;
    }

    private static String secret(RandomGenerator random) {
        byte[] bytes = new byte[32];
        random.nextBytes(bytes);
        return encode(bytes);
    }

    private static String encode(byte[] bytes) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
    }
}
