package dev.holdfast.local;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.seal.HaltException;
import dev.holdfast.local.http.Listening;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a server behind a proxy tells its clients and its monitors. */
class ServerProbesTest {
    @TempDir
    Path folder;

    private EmbeddedLedger ledger;
    private LedgerServer server;
    private Caller stranger;
    private Caller operator;

    /** Each series, with its labels. */
    static Map<String, Double> metrics(Caller operator) throws IOException, InterruptedException {
        HttpResponse<byte[]> reply = operator.get("/metrics");
        assertThat(reply.statusCode()).isEqualTo(200);
        assertThat(reply.headers().firstValue("Content-Type").orElseThrow()).startsWith("text/plain; version=0.0.4");
        return new String(reply.body(), UTF_8)
                .lines()
                .filter(line -> !line.startsWith("#"))
                .collect(toMap(
                        line -> line.substring(0, line.lastIndexOf(' ')),
                        line -> Double.valueOf(line.substring(line.lastIndexOf(' ') + 1))));
    }

    @BeforeEach
    void start() throws IOException {
        ledger = EmbeddedLedger.open(folder, EmbeddedLedger.Options.DEFAULT);
        server = LedgerServer.start(
                ledger, Listening.onPort(0).publishedAt("https://Ledger.example/evidence/"), folder.resolve("page"));
        stranger = new Caller(server.url(), "");
        operator = new Caller(server.url(), ledger.operatorKey().reveal());
    }

    @AfterEach
    void stop() {
        server.close();
        ledger.close();
    }

    @Test
    void itAdvertisesItsPublicUrlAndAnswersUnderThatNameAndNoOther() throws Exception {
        assertThat(Caller.expect(200, stranger.get("/v1/ledger")).string("public_url"))
                .isEqualTo("https://Ledger.example/evidence/public/");
        assertThat(statusOf("/v1/ledger", "ledger.example:443")).isEqualTo(200);
        assertThat(statusOf("/v1/ledger", "ledger.example.org")).isEqualTo(403);
        assertThat(statusOf("/public/mcel/head", "other.example")).isEqualTo(403);
        assertThat(statusOf("/healthz", "other.example")).isEqualTo(200);
    }

    @Test
    void anyoneMayAskForAnAnchorsStandingWithoutAKey() throws Exception {
        ledger.sealEvery(Duration.ofMillis(10));
        Caller admin = operator.createEntity();
        String id = admin.anchor("deed");
        byte[] record = admin.awaitReceipt(id).proof().record().encode();

        Caller.expect(200, stranger.post("/v1/standing", new JsonObject().put("record", record)));
        JsonObject many =
                Caller.expect(200, stranger.post("/v1/standings", new JsonObject().put("records", List.of(record))));

        assertThat(many.object("anchors").names()).hasSize(1);
    }

    @Test
    void healthFollowsAHaltAndItsRepairAndNamesNoFile() throws Exception {
        assertThat(Caller.expect(200, stranger.get("/healthz")).string("status"))
                .isEqualTo("ok");
        Path head = EmbeddedLedger.bucketOf(folder).resolve(Layout.HEAD);
        Path aside = Files.move(head, folder.resolve("head"));
        assertThatExceptionOfType(HaltException.class).isThrownBy(ledger::sealNow);

        HttpResponse<byte[]> halted = stranger.get("/healthz");
        assertThat(Caller.expect(503, halted).toString()).doesNotContain(Layout.HEAD);
        assertThat(halted.headers().firstValue("Retry-After")).isPresent();
        assertThat(metrics(operator)).containsEntry("holdfast_healthy", 0.0);

        Files.move(aside, head);
        ledger.sealNow();
        Caller.expect(200, stranger.get("/healthz"));
    }

    @Test
    void aHaltThatAnotherProcessFoundIsUnhealthyToo() throws Exception {
        Files.delete(EmbeddedLedger.bucketOf(folder).resolve(Layout.HEAD));
        EmbeddedLedger.open(folder, EmbeddedLedger.Options.DEFAULT).close();

        assertThat(Caller.expect(503, stranger.get("/healthz")).string("code")).isEqualTo("halted");
    }

    @Test
    void onlyTheOperatorReadsTheMetricsAndTheyCountWhatHappened() throws Exception {
        Caller admin = operator.createEntity();
        ledger.sealNow();
        Map<String, Double> before = metrics(operator);
        admin.anchor("first");
        admin.anchor("second");
        Caller.expect(401, stranger.post("/v1/anchors", new JsonObject()));
        Caller.expect(404, stranger.get("/v1/secret-name"));
        Caller.expect(401, stranger.get("/metrics"));
        Caller.expect(403, admin.get("/metrics"));
        Caller.expect(405, operator.post("/metrics", new JsonObject()));
        long sealed = ledger.sealNow().records();

        Map<String, Double> after = metrics(operator);

        assertThat(after)
                .containsEntry("holdfast_http_requests_total{route=\"POST /v1/anchors\",status=\"201\"}", 2.0)
                .containsEntry("holdfast_http_requests_total{route=\"POST /v1/anchors\",status=\"401\"}", 1.0)
                .containsEntry("holdfast_http_request_duration_seconds_count{route=\"POST /v1/anchors\"}", 3.0)
                .containsEntry("holdfast_records_accepted_total", before.get("holdfast_records_accepted_total") + 2)
                .containsEntry("holdfast_records_sealed_total", before.get("holdfast_records_sealed_total") + sealed)
                .containsEntry("holdfast_refusals_total", 2.0)
                .containsEntry("holdfast_healthy", 1.0);
        assertThat(after.keySet()).noneMatch(series -> series.contains("secret") || series.contains(Caller.ENTITY));

        String manual = Files.readString(Path.of(System.getProperty("holdfast.root"), "docs/server.md"));
        Pattern suffix = Pattern.compile("(_bucket|_count|_sum)?(\\{.*)?$");
        assertThat(after.keySet())
                .allSatisfy(series ->
                        assertThat(manual).contains("`" + suffix.matcher(series).replaceFirst("") + "`"));
    }

    private int statusOf(String path, String host) throws IOException {
        try (Wire wire = new Wire(server.url())) {
            return wire.send("GET " + path + " HTTP/1.1\r\nHost: " + host + "\r\n\r\n")
                    .readHead()
                    .status();
        }
    }
}
