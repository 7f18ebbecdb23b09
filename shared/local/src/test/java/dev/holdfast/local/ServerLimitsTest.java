package dev.holdfast.local;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.local.http.Limits;
import dev.holdfast.local.http.Listening;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.http.HttpRequest.BodyPublishers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Clients that are slow, greedy or wrong, against a server with small limits. */
@Tag("slow")
class ServerLimitsTest {
    private static final int BYTES_IN_FLIGHT = 16 << 20;
    private static final Duration NEVER = Duration.ofHours(1);
    private static final Duration SOON = Duration.ofMillis(300);

    @TempDir
    Path scratch;

    private final List<AutoCloseable> opened = new ArrayList<>();
    private EmbeddedLedger ledger;
    private LedgerServer server;
    private Caller operator;
    private Tenants tenants;

    private void start() throws Exception {
        start(1000, BYTES_IN_FLIGHT);
    }

    private void start(int connections, int bytesInFlight) throws Exception {
        ledger = EmbeddedLedger.open(scratch.resolve("data"), EmbeddedLedger.Options.DEFAULT);
        opened.add(ledger);
        Limits limits = new Limits(connections, bytesInFlight, NEVER, NEVER, NEVER);
        server = LedgerServer.start(ledger, Listening.onPort(0), scratch.resolve("page"), limits);
        opened.add(server);
        operator = new Caller(server.url(), ledger.operatorKey().reveal());
        tenants = Tenants.create(operator);
    }

    @AfterEach
    void stop() throws Exception {
        for (AutoCloseable resource : opened.reversed()) {
            resource.close();
        }
    }

    @Test
    void whatNoBodyCouldChangeIsRefusedBeforeTheBodyIsSent() throws Exception {
        start();
        String key = tenants.greedy().apiKey();
        Map<String, String> codes = Map.of(
                Wire.head("POST /v1/anchors/batch", "", "Content-Length: 40000"), "unauthenticated",
                Wire.head("POST /v1/receipts", "wrong", "Transfer-Encoding: chunked"), "unauthenticated",
                Wire.head("POST /v1/events", "", "Content-Length: 9", "Expect: 100-continue"), "unauthenticated",
                Wire.head("POST /v1/nothing", key, "Content-Length: 40000"), "not_found",
                Wire.head("PUT /public/mcel/head", key, "Content-Length: 40000"), "method_not_allowed",
                Wire.head("POST /v1/anchors", key, "Content-Length: 262145"), "too_large",
                Wire.head("POST /v1/receipts", "", "Content-Length: 262145"), "too_large",
                Wire.head("POST /v1/anchors/batch", key, "Content-Length: 4000001"), "too_large");

        for (Map.Entry<String, String> request : codes.entrySet()) {
            assertThat(connect().send(request.getKey()).readJson().string("code"))
                    .as(request.getKey())
                    .isEqualTo(request.getValue());
        }
    }

    @Test
    void bodiesThatAreAnnouncedAndNeverSentDelayNobody() throws Exception {
        start();
        for (int i = 0; i < 20; i++) {
            stallAfterContinue("POST /v1/anchors/batch", tenants.greedy().apiKey(), 4_000_000);
            stallAfterContinue("POST /v1/receipts", "", 40_000);
        }

        requirePoliteTenantServed();
        assertThat(bytesHeld()).isLessThan(4_000_000);
    }

    @Test
    void halfSentBodiesFillOnlyTheirOwnEntitysShareAndGiveItBack() throws Exception {
        start();
        List<Wire> senders = new ArrayList<>();
        for (int i = 1; i <= 2; i++) {
            senders.add(stallAfterContinue(
                            "POST /v1/anchors/batch", tenants.greedy().apiKey(), 3_900_000)
                    .send(" ".repeat(3_899_999)));
            long held = i * 3_900_000L;
            Caller.await("the body is held", () -> bytesHeld() > held);
        }

        Wire third =
                stallAfterContinue("POST /v1/anchors/batch", tenants.greedy().apiKey(), 3_900_000);
        requireOverloaded(third, third.send(" ".repeat(3_899_999)).readHead());
        requirePoliteTenantServed();

        for (Wire sender : senders) {
            sender.close();
        }
        awaitNothingHeld();
    }

    @Test
    void slowReadersFillOnlyTheirOwnEntitysShareAndStillGetTheirWholeReplies() throws Exception {
        start();
        tenants.fillLargePage();
        String request = Wire.head(Tenants.LARGE_PAGE, tenants.greedy().apiKey());
        List<Wire> readers = new ArrayList<>();
        List<Wire.Head> heads = new ArrayList<>();
        do {
            readers.add(connect().send(request));
            heads.add(readers.getLast().readHead());
        } while (heads.getLast().status() == 200 && readers.size() < 20);

        requireOverloaded(readers.removeLast(), heads.removeLast());
        assertThat(readers).hasSizeBetween(3, BYTES_IN_FLIGHT / 2 / 1_400_000);
        requirePoliteTenantServed();
        for (int i = 0; i < readers.size(); i++) {
            byte[] page = readers.get(i).readBody(heads.get(i));
            assertThat(page.length).isGreaterThan(1_400_000);
            assertThat(JsonObject.parse(page).objects("items").size()).isGreaterThan(300);
        }
        awaitNothingHeld();
    }

    @Test
    void strangersWhoStopReadingAreCutOffForOthersAtTheSameAddress() throws Exception {
        start();
        Files.write(Files.createDirectory(scratch.resolve("page")).resolve("large.js"), new byte[1_600_000]);
        List<Wire> readers = new ArrayList<>();
        for (int i = 0; i < 20; i++) {
            readers.add(stopReading("GET /large.js", ""));
        }

        tenants.requireStrangersServed();
        assertThat(new Caller(server.url(), "").get("/large.js").body()).hasSize(1_600_000);
        requirePoliteTenantServed();
        assertThat(readers.getFirst().readToEnd()).isLessThan(1_600_000);
        assertThat(bytesHeld()).isLessThan(BYTES_IN_FLIGHT / 2);
    }

    @Test
    void theStrangerWhoseBodyHasStalledLongestIsToldToComeBack() throws Exception {
        start();
        Wire first = stallAfterContinue("POST /v1/sessions", "", 2000);
        for (int i = 0; i < 200; i++) {
            stallAfterContinue("POST /v1/sessions", "", 2000);
        }

        requireOverloaded(first, first.readHead());
        tenants.requireStrangersServed();
    }

    @Test
    void entitiesThatAllStopReadingAreCutOffForOneThatReads() throws Exception {
        start(1000, 8_000_000);
        for (int i = 0; i < 3; i++) {
            String entity = "stalled" + i;
            Caller admin = Tenants.register(operator, entity);
            Tenants.fillLargePage(admin, entity);
            stopReading("GET /v1/entities/" + entity + "/anchors?limit=500", admin.apiKey());
        }

        requirePoliteTenantServed();
        assertThat(ServerProbesTest.metrics(operator))
                .containsKey("holdfast_http_dropped_connections_total{reason=\"stalled\"}");
    }

    @Test
    void theQuietestConnectionMakesRoomButNeverOneWithAnAdmittedRequest() throws Exception {
        start(40, BYTES_IN_FLIGHT);
        String body = Caller.submission("patient").toString();
        Wire admitted = stallAfterContinue("POST /v1/anchors", tenants.polite().apiKey(), body.length());
        Wire idle = connect();
        Wire halfAHead = connect().send("GET /v1/ledger HTTP/1.1\r\nHo");
        for (int i = 0; i < 60; i++) {
            connect();
        }

        assertThat(idle.readToEnd()).isZero();
        assertThat(halfAHead.readToEnd()).isZero();
        assertThat(connect().send(Wire.head("GET /v1/ledger", "")).readHead().status())
                .isEqualTo(200);
        assertThat(admitted.send(body).readHead().status()).isEqualTo(201);
    }

    @Test
    void aClientThatNeverFinishesIsCutOffHoweverSteadilyItSends() throws Exception {
        start();
        Files.write(Files.createDirectory(scratch.resolve("page")).resolve("large.js"), new byte[1_600_000]);
        Limits hasty = new Limits(1000, BYTES_IN_FLIGHT, SOON, SOON, NEVER);
        server = LedgerServer.start(ledger, Listening.onPort(0), scratch.resolve("page"), hasty);
        opened.add(server);
        Wire reader = connect().send(Wire.head("GET /large.js", ""));
        Wire idle = connect();
        Wire head = connect().send("GET /v1/ledger HTTP/1.1\r\nX: ");
        Wire body = connect().send(Wire.head("POST /v1/receipts", "", "Content-Length: 200000"));

        Caller.await("both are cut off", () -> Boolean.logicalAnd(isCutOff(head), isCutOff(body)));

        assertThat(idle.readToEnd()).isZero();
        operator = operator.at(server.url());
        awaitNothingHeld();
        assertThat(reader.readToEnd()).isLessThan(1_600_000);
    }

    @Test
    void aKeyThatIsReplacedWhileTheBodyIsOnItsWayIsRefused() throws Exception {
        start();
        Caller admin = tenants.polite();
        String body = Caller.submission("late").toString();
        Wire slow = stallAfterContinue("POST /v1/anchors", admin.apiKey(), body.length());
        String address = Caller.expect(200, admin.get("/v1/me")).string("address");
        Caller.expect(
                201, admin.send("POST", "/v1/entities/acme/members/" + address + "/key", BodyPublishers.noBody()));

        assertThat(slow.send(body).readHead().status()).isEqualTo(401);
    }

    @Test
    void aCompressedBodyIsRefusedByNameAndACharacterSetInThatHeaderIsNot() throws Exception {
        start();
        String plain = Caller.submission("zipped").toString();
        ByteArrayOutputStream zipped = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(zipped)) {
            out.write(plain.getBytes(UTF_8));
        }

        JsonObject refusal = post(zipped.toString(ISO_8859_1), "Content-Encoding: GZip");

        assertThat(refusal.integer("status")).isEqualTo(400);
        assertThat(refusal.string("detail")).contains("gzip", "uncompressed");
        assertThat(post(plain, "Content-Encoding: UTF-8").string("anchor_id")).startsWith("anc_");
    }

    @Test
    void aHeadThatIsTooLargeOrAmbiguousIsRefusedAndEndsTheConnection() throws Exception {
        start();
        String[] many = IntStream.range(0, 200).mapToObj(i -> "h" + i + ": v").toArray(String[]::new);
        String smuggled = "0\r\n\r\n" + Wire.head("GET /v1/ledger", "");
        Map<String, Integer> statuses = Map.of(
                Wire.head("GET /v1/ledger", "", many),
                413,
                Wire.head("GET /v1/ledger", "", "X: " + "x".repeat(33_000)),
                413,
                Wire.head("GET /v1/ledger?" + "x".repeat(17_000), ""),
                413,
                Wire.head("POST /v1/receipts", "", "Content-Length: 5", "Transfer-Encoding: chunked") + smuggled,
                400,
                Wire.head("POST /v1/receipts", "", "Content-Length: 5", "Content-Length: 6") + smuggled,
                400,
                Wire.head("POST /v1/receipts", "", "Transfer-Encoding: gzip, chunked") + smuggled,
                400,
                Wire.head("POST /v1/receipts", "", "Content-Length: -1"),
                400,
                Wire.head("GET /%zz", ""),
                400,
                Wire.head("OPTIONS *", ""),
                400,
                "not HTTP\r\n\r\n",
                400);
        List<Wire> refused = new ArrayList<>();

        for (Map.Entry<String, Integer> request : statuses.entrySet()) {
            refused.add(connect().send(request.getKey()));
            assertThat(refused.getLast().readJson().integer("status"))
                    .as(request.getKey())
                    .isEqualTo((long) request.getValue());
        }
        for (Wire wire : refused) {
            assertThat(wire.readToEnd()).isZero();
        }
    }

    @Test
    void aConnectionCarriesRequestsOneAfterAnother() throws Exception {
        start();
        String request = Wire.head("GET /v1/ledger", "");
        Wire reused = connect();
        for (int i = 0; i < 20; i++) {
            assertThat(reused.send(request).readJson().string("status")).isEqualTo("running");
        }
        assertThat(reused.send(request).stopSending().readJson().string("status"))
                .isEqualTo("running");
        assertThat(reused.readToEnd()).isZero();

        Wire pipelined = connect().send(request + request);
        Wire.Head first = pipelined.readHead();
        assertThat(first.headers()).containsEntry("connection", "close");
        assertThat(pipelined.readBody(first)).isNotEmpty();
        assertThat(pipelined.readToEnd()).isZero();
    }

    private JsonObject post(String body, String header) throws IOException {
        String head =
                Wire.head("POST /v1/anchors", tenants.polite().apiKey(), header, "Content-Length: " + body.length());
        return connect().send(head + body).readJson();
    }

    private static boolean isCutOff(Wire wire) {
        try {
            wire.send(" ");
            return false;
        } catch (IOException _) {
            return true;
        }
    }

    /** The server's "100 Continue" shows that it has admitted the request. */
    private Wire stallAfterContinue(String methodAndPath, String key, int length) throws IOException {
        Wire wire = connect().send(Wire.head(methodAndPath, key, "Content-Length: " + length, "Expect: 100-continue"));
        assertThat(wire.readHead().status()).isEqualTo(100);
        return wire;
    }

    private Wire stopReading(String methodAndPath, String key) throws IOException {
        Wire wire = connect().send(Wire.head(methodAndPath, key));
        assertThat(wire.readHead().status()).isEqualTo(200);
        return wire;
    }

    private void requirePoliteTenantServed() throws Exception {
        String id = tenants.polite().anchor("single");
        assertThat(tenants.sendBatch("batch")).allMatch(result -> result.integer("status") == 201);
        Caller.expect(200, tenants.polite().get("/v1/anchors/" + id));
    }

    private static void requireOverloaded(Wire wire, Wire.Head head) throws IOException {
        assertThat(head.status()).isEqualTo(503);
        assertThat(head.headers()).containsEntry("retry-after", "1");
        assertThat(JsonObject.parse(wire.readBody(head)).string("code")).isEqualTo("overloaded");
    }

    private void awaitNothingHeld() throws Exception {
        Caller.await("all is given back", () -> bytesHeld() == 0);
    }

    /** Without the charge for the request that asks, which is that for any request and for the largest reply. */
    private long bytesHeld() throws Exception {
        long own = 3 * BYTES_IN_FLIGHT / 1000 + 4_000_000;
        return ServerProbesTest.metrics(operator)
                        .get("holdfast_http_in_flight_bytes")
                        .longValue()
                - own;
    }

    private Wire connect() throws IOException {
        Wire wire = new Wire(server.url());
        opened.add(wire);
        return wire;
    }
}
