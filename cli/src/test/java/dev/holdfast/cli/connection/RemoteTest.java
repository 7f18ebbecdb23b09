package dev.holdfast.cli.connection;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.holdfast.cli.Cli;
import dev.holdfast.client.LedgerClient;
import dev.holdfast.client.NewEntity;
import dev.holdfast.ledger.http.Request;
import dev.holdfast.ledger.http.Response;
import dev.holdfast.ledger.id.ApiKey;
import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.local.EmbeddedLedger;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A real ledger over HTTP, behind a server that each test makes misbehave. */
@Tag("slow")
class RemoteTest {
    @TempDir
    Path home;

    private final List<Request> requests = new CopyOnWriteArrayList<>();
    private volatile Function<Request, Response> behaviour = this::honestly;
    private EmbeddedLedger ledger;
    private HttpServer server;
    private Cli cli;

    @BeforeEach
    void start() throws IOException {
        ledger = EmbeddedLedger.open(home.resolve("server"), EmbeddedLedger.Options.DEFAULT);
        ApiKey key = LedgerClient.inProcess(ledger::handle)
                .withKey(ledger.operatorKey())
                .register(NewEntity.named(new EntityId("acme"), "Acme"))
                .apiKey();
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", this::serve);
        server.start();
        cli = new Cli(home)
                .with("HOLDFAST_URL", "http://127.0.0.1:" + server.getAddress().getPort())
                .with("HOLDFAST_API_KEY", key.reveal());
        cli.write("salaries.txt", "confidential");
    }

    @AfterEach
    void stop() {
        server.stop(0);
        ledger.close();
    }

    @Test
    void neitherNameNorContentIsSentAndVerifyingSendsNothing() {
        assertThat(cli.ok("anchor", "salaries.txt").err()).contains("Pinned ledger " + ledger.ledgerId());

        assertThat(requests)
                .isNotEmpty()
                .allSatisfy(request -> assertThat(request.query() + new String(request.body(), UTF_8))
                        .doesNotContain("salaries", "confidential"));
        requests.clear();
        cli.ok("verify", "salaries.txt", "--entity", "acme");
        assertThat(requests).isEmpty();
    }

    @Test
    void aLostReplyIsRetriedAndAnchorsOnce() {
        AtomicBoolean first = new AtomicBoolean(true);
        behaviour = request -> {
            Response response = honestly(request);
            boolean lose = request.path().endsWith("/batch") && first.getAndSet(false);
            return lose ? new Response(502, Map.of(), "Bad gateway".getBytes(UTF_8)) : response;
        };

        cli.ok("anchor", "salaries.txt");

        assertThat(count("/v1/anchors/batch")).isEqualTo(2);
        assertThat(cli.ok("verify", "salaries.txt", "--json").json().integer("sequence"))
                .as("after genesis and its state record, the entity and its grant")
                .isEqualTo(5);
    }

    @Test
    void aLargeFolderGoesInBatchesAndASecondRunOnlyReads() {
        for (int i = 0; i < 1001; i++) {
            cli.write("many/" + i, "file " + i);
        }
        JsonObject first = cli.ok("anchor", "many", "--json").json();
        assertThat(count("/v1/anchors/batch")).isEqualTo(2);
        cli.ok(
                "anchor",
                "salaries.txt",
                "--supersedes",
                first.objects("files").getFirst().string("anchor_id"));
        requests.clear();

        assertThat(cli.ok("anchor", "many").err())
                .containsOnlyOnce("has been superseded")
                .contains("many/0 ");

        assertThat(requests)
                .hasSizeLessThan(10)
                .allMatch(request ->
                        request.method().equals("GET") || request.path().endsWith("/lookup"));
    }

    @Test
    void aLedgerThatDoesNotSealInTimeGivesNoReceiptUntilItHas() {
        behaviour = ledger::handle;

        assertThat(cli.run("anchor", "salaries.txt", "--timeout", "1ms")
                        .expect(3)
                        .out())
                .contains("not yet sealed");
        assertThat(home.resolve("salaries.txt.receipt.json")).doesNotExist();

        behaviour = this::honestly;
        cli.ok("anchor", "salaries.txt");
        cli.ok("verify", "salaries.txt");
    }

    @Test
    void aReceiptThatIsDamagedOrAnotherAnchorsIsNotSaved() throws IOException {
        cli.ok("anchor", cli.write("other.txt", "other"));
        Request forOther = requests.getLast();

        behaviour = request -> honestly(request.path().equals("/v1/receipts") ? forOther : request);
        assertThat(cli.run("anchor", "salaries.txt").expect(1).err()).contains("another anchor");

        behaviour = request -> request.path().equals("/v1/receipts") ? damaged(honestly(request)) : honestly(request);
        assertThat(cli.run("anchor", "salaries.txt").expect(1).err()).contains("inclusion check failed");

        assertThat(Files.exists(home.resolve("salaries.txt.receipt.json"))).isFalse();
    }

    @Test
    void aKeyThatMayNotAnchorIsExplainedAndPinsNothing() {
        assertThat(cli.with("HOLDFAST_API_KEY", "wrong")
                        .run("anchor", "salaries.txt")
                        .expect(1)
                        .err())
                .contains("HOLDFAST_API_KEY");
        assertThat(cli.with("HOLDFAST_API_KEY", ledger.operatorKey().reveal())
                        .run("anchor", "salaries.txt")
                        .expect(1)
                        .err())
                .contains("operator's key");
        assertThat(cli.ok("unpin", "--json").json().flag("removed")).isFalse();
    }

    @Test
    void aPortThatIsTakenIsNamed() {
        assertThat(cli.run("serve", "--port", server.getAddress().getPort())
                        .expect(3)
                        .err())
                .contains("--port");
    }

    private Response honestly(Request request) {
        if (request.path().equals("/v1/receipts")) {
            ledger.sealNow();
        }
        return ledger.handle(request);
    }

    private static Response damaged(Response archive) {
        JsonObject json = JsonObject.parse(archive.body());
        json.objects("receipts").getFirst().put("path", List.of("00".repeat(32)));
        return new Response(archive.status(), archive.headers(), json.encode());
    }

    private long count(String path) {
        return requests.stream().filter(request -> request.path().equals(path)).count();
    }

    private void serve(HttpExchange exchange) throws IOException {
        try (exchange) {
            Map<String, String> headers = new HashMap<>();
            exchange.getRequestHeaders()
                    .forEach((name, values) -> headers.put(name.toLowerCase(Locale.ROOT), values.getFirst()));
            Request request = new Request(
                    exchange.getRequestMethod(),
                    exchange.getRequestURI().getRawPath(),
                    Objects.requireNonNullElse(exchange.getRequestURI().getRawQuery(), ""),
                    headers,
                    exchange.getRequestBody().readAllBytes());
            requests.add(request);
            Response response = behaviour.apply(request);
            response.headers().forEach(exchange.getResponseHeaders()::set);
            exchange.sendResponseHeaders(response.status(), response.body().length);
            exchange.getResponseBody().write(response.body());
        }
    }
}
