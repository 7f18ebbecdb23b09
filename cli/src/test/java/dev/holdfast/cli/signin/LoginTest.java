package dev.holdfast.cli.signin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.cli.Cli;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.signin.TestProvider;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code holdfast login} against a real OpenID provider. */
@Tag("slow")
class LoginTest {
    @TempDir
    Path home;

    private final TestProvider provider = TestProvider.shared();
    private final Office office = new Office(provider.trusted());
    private Cli alice;
    private String address;

    @BeforeEach
    void grantAliceARole() {
        alice = office.person(home.resolve("alice"));
        address = office.admin(home.resolve("admin"))
                .ok(
                        "role",
                        "grant",
                        "secretary",
                        "--issuer",
                        provider.issuer(),
                        "--claim",
                        "email=alice@example.org",
                        "--name",
                        "Alice",
                        "--json")
                .json()
                .string("address");
    }

    @AfterEach
    void stop() {
        office.close();
    }

    private Consumer<String> typingTheCodeAs(String login) {
        return line -> {
            if (line.contains("enter the code")) {
                assertThat(line).startsWith("Open " + provider.issuer() + "/device ");
                provider.approveDevice(line.substring(line.lastIndexOf(' ') + 1), login);
            }
        };
    }

    private Consumer<String> browsing(UnaryOperator<String> request, Consumer<String> redirect) {
        return line -> {
            if (line.contains("in a browser")) {
                String url = request.apply(line.substring(line.lastIndexOf(' ') + 1));
                redirect.accept(provider.authorize(url, "alice").toString());
            }
        };
    }

    private static int visit(String url) {
        assertThat(url).startsWith("http://127.0.0.1:");
        return Web.get(URI.create(url), Map.of()).status();
    }

    private Cli.Result logIn(Object... options) {
        Object[] arguments =
                Stream.concat(Stream.of("login"), Stream.of(options)).toArray();
        return alice.runWatched(typingTheCodeAs("alice"), arguments);
    }

    private Path savedLogin() throws IOException {
        try (Stream<Path> files = Files.list(home.resolve("alice/.config/holdfast/logins"))) {
            return files.findFirst().orElseThrow();
        }
    }

    private int statusWithSavedKey(JsonObject saved) {
        return office.ledger.new Actor(saved.object("session").string("api_key"), "acme", address)
                .get("/v1/me")
                .status();
    }

    @Test
    void aPersonSignsInByACodeAnchorsAndSignsOut() throws IOException {
        assertThat(alice.run("anchor", "report.txt").expect(2).err()).contains("holdfast login");

        Cli.Result login = logIn().expect(0);

        assertThat(login.out()).contains("Signed in to " + office.server.url(), "Alice", "secretary");
        assertThat(login.out() + login.err()).doesNotContain("eyJ", "hfs_");
        assertThat(Files.readString(savedLogin())).doesNotContain("eyJ");
        assertThat(Files.getPosixFilePermissions(savedLogin())).isEqualTo(PosixFilePermissions.fromString("rw-------"));
        alice.ok("anchor", "report.txt");
        assertThat(alice.ok("list", "--json").json().objects("items").getFirst().string("submitter"))
                .isEqualTo(address);
        JsonObject saved = JsonObject.parse(Files.readAllBytes(savedLogin()));
        assertThat(statusWithSavedKey(saved)).isEqualTo(200);

        alice.ok("logout");

        assertThat(statusWithSavedKey(saved)).isEqualTo(401);
        assertThat(Files.readString(savedLogin())).doesNotContain("hfs_");
        alice.run("anchor", "report.txt").expect(2);
        assertThat(alice.ok("logout").out()).contains("no session");
    }

    @Test
    void aSessionGetsTheStandingThatAStrangerDoesNot() throws IOException {
        office.admin(home.resolve("admin")).ok("entity", "update", "--disclose-standing", "false");
        logIn().expect(0);
        alice.ok("anchor", "report.txt");

        assertThat(alice.ok("verify", "report.txt", "--current").out()).contains("current as of");

        String session = Files.readString(savedLogin());
        alice.ok("logout");
        Files.writeString(savedLogin(), session);
        assertThat(alice.run("verify", "report.txt", "--current").expect(1).err())
                .contains("was ended", "does not disclose");
    }

    @Test
    void aPersonSignsInThroughTheBrowserWhateverElseCallsThePort() {
        Consumer<String> browser = browsing(url -> url, redirect -> {
            assertThat(visit(redirect.replaceFirst("state=[^&]+", "state=guess")))
                    .isEqualTo(400);
            assertThat(visit(redirect.replaceFirst("\\?.*", ""))).isEqualTo(400);
            assertThat(visit(redirect)).isEqualTo(200);
        });

        alice.runWatched(browser, "login", "--browser").expect(0);

        assertThat(alice.ok("key", "show").out()).contains(address);
    }

    @Test
    void aRedirectOfAnotherProviderOrSignInGetsNoTokenToTheLedger() {
        Map<String, Consumer<String>> cases = Map.of(
                "another provider",
                browsing(url -> url, redirect -> visit(redirect.replaceFirst("iss=[^&]+", "iss=other"))),
                "came back from another",
                browsing(url -> url, redirect -> visit(redirect.replaceFirst("&iss=[^&]+", ""))),
                "another sign-in",
                browsing(url -> url.replaceFirst("nonce=[^&]+", "nonce=other"), LoginTest::visit),
                "access_denied",
                browsing(url -> url, redirect -> visit(redirect.replaceFirst("code=[^&]+", "error=access_denied"))));

        cases.forEach((words, browser) -> assertThat(alice.runWatched(browser, "login", "--browser")
                        .expect(1)
                        .err())
                .contains(words));

        assertThat(office.server.paths()).doesNotContain("/v1/sessions");
    }

    @Test
    void aSessionThatIsOverSaysSoAndSigningInAgainMendsIt() throws IOException {
        logIn("--for", "1m").expect(0);
        office.ledger.clock.advance(Duration.ofSeconds(61));
        assertThat(alice.run("anchor", "report.txt").expect(1).err())
                .contains("your session with " + office.server.url(), "Sign in again: holdfast login");

        // The same, once this computer's clock has passed the time too.
        Files.writeString(savedLogin(), Files.readString(savedLogin()).replaceFirst("\"2\\d{3}-", "\"2020-"));
        for (String command : List.of("list", "usage")) {
            assertThat(alice.run(command).expect(1).err()).contains("expired at 2020-");
        }
        alice.ok("status");

        logIn().expect(0);
        JsonObject replaced = JsonObject.parse(Files.readAllBytes(savedLogin()));
        logIn().expect(0);
        assertThat(statusWithSavedKey(replaced)).isEqualTo(401);
        alice.ok("anchor", "report.txt");

        office.admin(home.resolve("admin")).ok("role", "revoke", address);
        assertThat(alice.run("list").expect(1).err()).contains("your roles were revoked");
        alice.ok("logout");
    }

    @Test
    void anOfficeSignsInInvitesAndMeetsItsQuotaUnderTheRealServer() throws IOException {
        Cli operator = new Cli(home.resolve("operator"));
        operator.ok("entity", "create", "acme", "--data", "ledger");
        Path folder = home.resolve("operator/ledger");
        String adminKey = Files.readString(folder.resolve("entities/acme.key"));
        String operatorKey = Files.readString(folder.resolve("operator.key"));
        Cli guest = new Cli(home.resolve("guest"));
        guest.write("second.txt", "one too many");

        Consumer<String> day = url -> {
            Cli admin = operator.with("HOLDFAST_URL", url).with("HOLDFAST_API_KEY", adminKey);
            admin.ok("role", "grant", "secretary", "--issuer", provider.issuer(), "--claim", "sub=alice");
            admin.with("HOLDFAST_API_KEY", operatorKey).ok("quota", 1, "--entity", "acme");
            logIn("--url", url, "--entity", "acme").expect(0);
            alice.ok("anchor", "report.txt", "--url", url);
            alice.ok("verify", "report.txt", "--url", url);
            alice.ok("logout", "--url", url);

            guest.ok("login", admin.ok("invite", "treasurer", "--json").json().string("link"));
            assertThat(guest.run("anchor", "second.txt").expect(1).err()).contains("quota is used up");
            assertThat(guest.ok("usage", "--csv").out()).containsPattern("acme,[0-9-]+,1,0,1");
        };
        String log = operator.serveWhile(
                        day, "--data", folder, "--oidc-issuer", provider.issuer(), "--oidc-client", TestProvider.CLIENT)
                .expect(0)
                .err();

        assertThat(log).contains("signed_in", "quota_set").doesNotContain("eyJ", "hfs_", "hfi_");
    }

    @Test
    void someoneWithoutARoleIsToldWhatToAskFor() {
        assertThat(alice.runWatched(typingTheCodeAs("bob"), "login").expect(1).err())
                .contains("Ask an admin", provider.issuer(), "its sub is bob");
    }

    @Test
    void aMemberOfTwoEntitiesChoosesOne() {
        office.ledger
                .entity("other")
                .bind("admin", provider.issuer(), Map.of("sub", "alice"))
                .expect(201);

        assertThat(logIn().expect(1).err()).contains("--entity", "acme " + address, "other 0x");
        logIn("--entity", "other").expect(0);

        assertThat(alice.run("anchor", "report.txt", "--entity", "acme")
                        .expect(2)
                        .err())
                .contains("holdfast login --entity acme");
    }

    @Test
    void aServerThatPosesAsTheLedgerGetsNeitherTheSessionNorAToken() {
        logIn().expect(0);
        try (StandIn impostor = new StandIn(office::answer)) {
            alice.run("anchor", "report.txt", "--url", impostor.url()).expect(2);
            alice.ok("logout");

            assertThat(logIn("--url", impostor.url()).expect(1).err())
                    .contains("could act as you there", "holdfast logout --forget --url " + office.server.url());
            assertThat(impostor.heard()).doesNotContain("hfs_", "eyJ");

            // This is how a ledger that has moved is followed.
            alice.ok("logout", "--forget", "--url", office.server.url());
            logIn("--url", impostor.url()).expect(0);
        }
    }
}
