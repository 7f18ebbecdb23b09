package dev.holdfast.cli.signin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.cli.Cli;
import dev.holdfast.ledger.http.Request;
import dev.holdfast.ledger.http.Response;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.problem.Code;
import dev.holdfast.ledger.problem.Problem;
import dev.holdfast.ledger.signin.TestIssuer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.yaml.snakeyaml.Yaml;

/** The recipes of docs/sign-in.md, against stand-ins for GitHub and GitLab. */
@Tag("slow")
class JobTokenTest {
    private static final String RUNNER_SECRET = "runner-secret";
    private static final Map<String, String> GITHUB_CLAIMS =
            Map.of("repository_id", "123456", "ref", "refs/heads/main", "event_name", "push");
    private static final Map<String, String> GITLAB_CLAIMS =
            Map.of("project_id", "123456", "ref", "main", "ref_type", "branch", "ref_protected", "true");

    @TempDir
    Path home;

    private final TestIssuer issuer = new TestIssuer();
    private final Office office = new Office(issuer.trusted());
    private final String ledgerId = office.ledger.id().toString();
    private final StandIn gitHub = new StandIn(this::asGitHub);

    @AfterEach
    void stop() {
        gitHub.close();
        office.close();
        issuer.close();
    }

    private Response asGitHub(Request request) {
        Matcher query = Pattern.compile("api-version=2\\.0&audience=(.+)").matcher(request.query());
        return ("Bearer " + RUNNER_SECRET).equals(request.headers().get("authorization")) && query.matches()
                ? Response.json(200, new JsonObject().put("value", token(GITHUB_CLAIMS, query.group(1))))
                : Response.json(401, new JsonObject());
    }

    private String token(Map<String, String> claims, Object audience) {
        Map<String, Object> all = new HashMap<>(claims);
        all.put("aud", audience);
        return issuer.token(all);
    }

    private Cli onGitHub(Cli cli) {
        return cli.with("ACTIONS_ID_TOKEN_REQUEST_URL", gitHub.url() + "/token?api-version=2.0")
                .with("ACTIONS_ID_TOKEN_REQUEST_TOKEN", RUNNER_SECRET);
    }

    private Cli job() {
        return office.person(home).with("HOLDFAST_LEDGER", ledgerId);
    }

    /** The manual's code block that holds these words, with this test's ledger in it. */
    private String recipe(String words) throws IOException {
        String manual = Files.readString(Path.of(System.getProperty("holdfast.root"), "docs/sign-in.md"));
        return Pattern.compile("```\\w+\n(.*?)```", Pattern.DOTALL)
                .matcher(manual)
                .results()
                .map(block -> block.group(1))
                .filter(block -> block.contains(words))
                .findFirst()
                .orElseThrow()
                .replace("https://ledger.example.org", office.server.url())
                .replace("THE_LEDGER_ID", ledgerId)
                .replaceAll("--issuer \\S+", "--issuer " + issuer.url());
    }

    private static Cli.Result runLine(Cli cli, Object line) {
        String words = line.toString().replace("\\\n", "").strip().replaceFirst("^holdfast ", "");
        return cli.ok((Object[]) words.split(" +", -1));
    }

    private static Object at(Object yaml, Object... path) {
        Object node = yaml;
        for (Object step : path) {
            node = step instanceof Integer index ? ((List<?>) node).get(index) : ((Map<?, ?>) node).get(step);
        }
        return node;
    }

    private Cli withVariables(Object variables) {
        Cli cli = new Cli(home);
        cli.write("dist/app.zip", "the release");
        for (Map.Entry<?, ?> variable : ((Map<?, ?>) variables).entrySet()) {
            cli = cli.with(variable.getKey().toString(), variable.getValue());
        }
        return cli;
    }

    private void assertAnchoredAndSignedOut(Cli.Result result) {
        assertThat(office.ledger.sealedAnchorIds()).hasSize(1);
        assertThat(result.out() + result.err()).doesNotContain("eyJ", "hfs_", RUNNER_SECRET);
        assertThat(office.server.heard()).doesNotContain(RUNNER_SECRET);
        assertThat(home.resolve(".config/holdfast/logins")).doesNotExist();
        Request last = office.server.requests.getLast();
        assertThat(last.headers().get("authorization")).startsWith("Bearer hfs_");
        assertThat(office.answer(new Request("GET", "/v1/me", "", last.headers(), new byte[0]))
                        .status())
                .isEqualTo(401);
    }

    @Test
    void theRecipeForGitHubAnchorsWithNoStoredSecret() throws IOException {
        runLine(office.admin(home), recipe("--claim repository_id"));
        Object job = at(new Yaml().load(recipe("id-token: write")), "jobs", "release");

        assertThat(at(job, "permissions", "id-token")).isEqualTo("write");
        assertAnchoredAndSignedOut(runLine(onGitHub(withVariables(at(job, "env"))), at(job, "steps", 0, "run")));
        assertThat(gitHub.requests).hasSize(1);
    }

    @Test
    void theRecipeForGitLabAnchorsWithNoStoredSecret() throws IOException {
        runLine(office.admin(home), recipe("--claim project_id"));
        Object job = at(new Yaml().load(recipe("id_tokens:")), "release");
        String token = token(GITLAB_CLAIMS, at(job, "id_tokens", "HOLDFAST_ID_TOKEN", "aud"));

        assertAnchoredAndSignedOut(
                runLine(withVariables(at(job, "variables")).with("HOLDFAST_ID_TOKEN", token), at(job, "script", 0)));
    }

    @Test
    void aServerThatNamesAnotherLedgersIdGetsNoToken() {
        office.founder.bind("secretary", issuer.url(), GITHUB_CLAIMS).expect(201);
        try (StandIn impostor = new StandIn(office::answer)) {
            Cli there = onGitHub(office.person(home)).with("HOLDFAST_URL", impostor.url());
            there.with("HOLDFAST_API_KEY", office.founder.key).ok("anchor", "report.txt"); // Pins its claim.

            assertThat(there.run("anchor", "report.txt").expect(2).err()).contains("Set HOLDFAST_LEDGER");
            assertThat(there.with("HOLDFAST_LEDGER", "1".repeat(64))
                            .run("anchor", "report.txt")
                            .expect(1)
                            .err())
                    .contains("has ID " + ledgerId);
            assertThat(onGitHub(job())
                            .run("anchor", "report.txt", "--url", impostor.url())
                            .expect(2)
                            .err())
                    .contains("is not sent to " + impostor.url());

            assertThat(gitHub.requests).isEmpty();
            assertThat(impostor.paths()).doesNotContain("/v1/sessions");
        }
    }

    @Test
    void aTokenForAnyOtherAudienceIsNotSent() {
        for (String token : List.of(
                token(GITLAB_CLAIMS, "https://vault.example.org"),
                token(GITLAB_CLAIMS, List.of(ledgerId, "https://vault.example.org")),
                "some.other.secret")) {
            Cli.Result result = job().with("HOLDFAST_ID_TOKEN", token).run("anchor", "report.txt", "--json");

            assertThat(result.exit()).isIn(1, 2);
            assertThat(result.out() + result.err() + office.server.heard()).doesNotContain(token);
        }
    }

    @Test
    void aTokenIsNotPrintedEvenIfTheServerOrTheUserRepeatsIt() {
        String token = token(GITLAB_CLAIMS, ledgerId);
        for (Code code : List.of(Code.FORBIDDEN, Code.HALTED)) {
            office.server.behaviour = request -> request.path().equals("/v1/sessions")
                    ? Response.of(new Problem(code, new String(request.body(), UTF_8)))
                    : office.answer(request);

            Cli.Result result = job().with("HOLDFAST_ID_TOKEN", token).run("anchor", "report.txt", "--json");

            assertThat(result.out() + result.err()).contains("(the token)").doesNotContain("eyJ");
        }
        assertThat(job().run("logout", token).expect(2).err()).doesNotContain("eyJ");
    }

    @Test
    void gitHubsFailuresAreNamedAndItsRedirectsAreNotFollowed() {
        assertThat(onGitHub(job())
                        .with("ACTIONS_ID_TOKEN_REQUEST_TOKEN", "stale")
                        .run("anchor", "report.txt")
                        .expect(3)
                        .err())
                .contains("GitHub answered 401", "id-token: write");

        gitHub.behaviour = _ -> new Response(307, Map.of("Location", office.server.url() + "/caught"), new byte[0]);
        onGitHub(job()).run("anchor", "report.txt").expect(3);
        assertThat(office.server.paths()).doesNotContain("/caught");
    }

    @Test
    void aKeyComesFirstAndAJobWithoutARoleStillReadsWhatIsPublic() {
        office.ledger.publicEntity("open").anchor("a notice");
        Cli job = onGitHub(job());
        job.ok("status");
        job.with("HOLDFAST_API_KEY", office.founder.key).ok("anchor", "report.txt");
        assertThat(gitHub.requests).isEmpty();

        Cli.Result list = job.ok("list", "--entity", "open", "--json");

        assertThat(list.json().objects("items")).hasSize(1);
        assertThat(list.err()).contains("reading only what is public");
        assertThat(job.run("anchor", "report.txt").expect(1).err()).contains("Ask an admin");
    }

    @Test
    void aGrantNeedsAWholeIdentity() {
        Cli admin = office.admin(home);
        admin.run("role", "grant", "admin", "--claim", "sub=a").expect(2);
        admin.run("role", "grant", "admin", "--issuer", issuer.url()).expect(2);
        admin.run("role", "grant", "admin", "--issuer", issuer.url(), "--claim", "sub")
                .expect(2);
        admin.run("role", "grant", "admin", "--issuer", issuer.url(), "--claim", "sub=a", "--claim", "sub=b")
                .expect(2);
        assertThat(office.founder.get(office.founder.path("/roles")).items()).hasSize(1);

        admin.ok("role", "grant", "admin", "--issuer", issuer.url(), "--claim", "sub=a=b,c");
        assertThat(admin.ok("role", "list", "--csv").out()).contains("a=b,c");
    }
}
