package dev.holdfast.ledger.signin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.holdfast.ledger.id.HashAlgorithm;
import dev.holdfast.ledger.json.JsonObject;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.CookieManager;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * A real OpenID provider on loopback: npm's oidc-provider, with the code flow and the device flow. The login {@code x} has
 * the subject {@code x} and the address {@code x@example.org}, which is verified unless the login starts "unverified".
 */
public final class TestProvider {
    public static final String CLIENT = "holdfast";
    public static final String OTHER_CLIENT = "another-program";

    private static final Path FOLDER = Path.of(System.getProperty("holdfast.root"), "shared/ledger/src/test/provider");
    private static final String REDIRECT = "http://127.0.0.1/callback";

    private static TestProvider shared;

    /** Held, so that the pipe to it stays open until this JVM ends, and the provider with it. */
    private final Process process;

    private final String issuer;

    private TestProvider() throws IOException {
        process = new ProcessBuilder("node", "provider.js")
                .directory(FOLDER.toFile())
                .redirectErrorStream(true)
                .start();
        StringBuilder warnings = new StringBuilder();
        String line = process.inputReader(UTF_8).readLine();
        for (;
                line != null && !line.startsWith("http://");
                line = process.inputReader(UTF_8).readLine()) {
            warnings.append(line).append('\n');
        }
        assertThat(line).as("the provider said: %s", warnings).isNotNull();
        issuer = line;
    }

    /** Skips the test if the provider is not installed, except in CI. {@code ./check} installs it. */
    public static synchronized TestProvider shared() {
        assumeTrue(
                Files.isDirectory(FOLDER.resolve("node_modules")) || "true".equals(System.getenv("CI")),
                "needs Node, and `npm ci` in " + FOLDER);
        try {
            if (shared == null || !shared.process.isAlive()) {
                shared = new TestProvider();
            }
            return shared;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public String issuer() {
        return issuer;
    }

    public Issuers trusted() {
        return new Issuers(List.of(issuer), CLIENT);
    }

    public String idToken(String login) {
        return idToken(login, CLIENT);
    }

    /** Goes through the code flow with PKCE. */
    public String idToken(String login, String client) {
        String verifier = "v".repeat(43);
        String challenge = Base64.getUrlEncoder()
                .withoutPadding()
                .encodeToString(HashAlgorithm.SHA256.newDigest().digest(verifier.getBytes(UTF_8)));
        String common = form(Map.of("client_id", client, "redirect_uri", REDIRECT)) + "&";
        URI back = authorize(
                issuer + "/auth?" + common + "response_type=code&scope=openid+email+profile"
                        + "&code_challenge_method=S256&code_challenge=" + challenge,
                login);
        String code = find("code=([^&]+)", back.toString());
        try (Browser browser = new Browser(login)) {
            String reply = browser.visit(
                            issuer + "/token",
                            common + "grant_type=authorization_code&code=" + code + "&code_verifier=" + verifier)
                    .body();
            return JsonObject.parse(reply.getBytes(UTF_8)).string("id_token");
        }
    }

    /** Logs in at an authorization URL. Returns where the provider then sends the browser, without going there. */
    public URI authorize(String url, String login) {
        try (Browser browser = new Browser(login)) {
            HttpResponse<String> last = browser.visit(url, null);
            return URI.create(last.headers().firstValue("location").orElseThrow(() -> new AssertionError(last.body())));
        }
    }

    /** Enters a device's code, and logs in. */
    public void approveDevice(String userCode, String login) {
        try (Browser browser = new Browser(login)) {
            String page = browser.visit(issuer + "/device", null).body();
            String token = find("name=\"xsrf\" value=\"([^\"]+)", page);
            assertThat(browser.visit(
                                    issuer + "/device",
                                    form(Map.of("xsrf", token, "user_code", userCode, "confirm", "yes")))
                            .body())
                    .contains("Sign-in Success");
        }
    }

    private static String form(Map<String, String> fields) {
        return fields.entrySet().stream()
                .map(field -> field.getKey() + "=" + URLEncoder.encode(field.getValue(), UTF_8))
                .collect(Collectors.joining("&"));
    }

    private static String find(String pattern, String text) {
        Matcher found = Pattern.compile(pattern).matcher(text);
        assertThat(found.find()).as(text).isTrue();
        return found.group(1);
    }

    private final class Browser implements AutoCloseable {
        private final HttpClient http = HttpClient.newBuilder()
                .version(HttpClient.Version.HTTP_1_1)
                .cookieHandler(new CookieManager())
                .build();
        private final String login;

        Browser(String login) {
            this.login = login;
        }

        /** Posts the form if there is one, and follows redirects that stay at the provider. */
        HttpResponse<String> visit(String url, String form) {
            assertThat(url).startsWith(issuer + "/");
            HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url))
                    .timeout(Duration.ofMinutes(1))
                    .header("X-Login", login);
            if (form != null) {
                request.header("Content-Type", "application/x-www-form-urlencoded")
                        .POST(BodyPublishers.ofString(form));
            }
            HttpResponse<String> reply =
                    http.sendAsync(request.build(), BodyHandlers.ofString()).join();
            return reply.headers()
                    .firstValue("location")
                    .map(next -> reply.uri().resolve(next).toString())
                    .filter(next -> next.startsWith(issuer + "/"))
                    .map(next -> visit(next, null))
                    .orElse(reply);
        }

        @Override
        public void close() {
            http.close();
        }
    }
}
