package dev.holdfast.local;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.http.Request;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.receipt.CheckFailedException;
import dev.holdfast.ledger.receipt.VerifiedReceipt;
import dev.holdfast.ledger.seal.GenesisOptions;
import dev.holdfast.ledger.telemetry.Telemetry;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LedgerServerTest {
    @TempDir
    Path scratch;

    private EmbeddedLedger ledger;
    private LedgerServer server;
    private Caller stranger;
    private Caller admin;

    @BeforeEach
    void start() throws Exception {
        start("data", GenesisOptions.DEFAULT);
    }

    private void start(String folder, GenesisOptions genesis) throws Exception {
        ledger = EmbeddedLedger.open(scratch.resolve(folder), new EmbeddedLedger.Options(genesis, Telemetry.SILENT));
        server = LedgerServer.start(ledger, 0, scratch.resolve("page"));
        stranger = new Caller(server.url(), "");
        admin = new Caller(server.url(), ledger.operatorKey().reveal()).createEntity();
    }

    @AfterEach
    void stop() {
        server.close();
        ledger.close();
    }

    @Test
    void anAnchorIsSubmittedSealedVerifiedAndAudited() throws Exception {
        JsonObject about = Caller.expect(200, stranger.get("/v1/ledger"));
        assertThat(about.string("public_url")).isEqualTo(server.url() + "/public/");
        String id = admin.anchor("contract");
        HttpResponse<byte[]> pending = admin.get("/v1/anchors/" + id + "/receipt");
        assertThat(pending.statusCode()).isEqualTo(202);
        assertThat(pending.headers().firstValue("Retry-After")).isPresent();

        ledger.sealNow();

        LedgerId trusted = LedgerId.read(about, "ledger_id");
        VerifiedReceipt verified = admin.awaitReceipt(id).verify(trusted);
        assertThat(verified.requireDocument(Caller.hashOf("contract")).id().value())
                .isEqualTo(id);
        assertThatExceptionOfType(CheckFailedException.class)
                .isThrownBy(() -> verified.requireDocument(Caller.hashOf("Contract")));
        assertThat(Caller.expect(
                                200,
                                admin.get("/v1/anchors?hash="
                                        + Caller.hashOf("contract").toString().replace(":", "%3A")))
                        .objects("items"))
                .extracting(found -> found.string("anchor_id"))
                .containsExactly(id);
        Aftermath.audit(ledger.stores().bucket(), trusted);
    }

    @Test
    void servesEachPublicObjectUncachedAndNoOther() throws Exception {
        ledger.sealNow();
        Path bucket = EmbeddedLedger.bucketOf(scratch.resolve("data"));
        List<String> names;
        try (Stream<Path> files = Files.walk(bucket)) {
            names = files.filter(Files::isRegularFile)
                    .map(file -> bucket.relativize(file).toString().replace('\\', '/'))
                    .toList();
        }
        assertThat(names).contains(Layout.HEAD, Layout.records(2), Layout.details(2));

        for (String name : names) {
            HttpResponse<byte[]> reply = admin.get("/public/" + name);
            if (name.startsWith("private/") || name.startsWith("mcel/records/")) {
                assertThat(Caller.expect(404, reply).string("code")).isEqualTo("not_found");
            } else {
                assertThat(reply.body()).as(name).isEqualTo(Files.readAllBytes(bucket.resolve(name)));
                assertThat(reply.headers().allValues("Cache-Control")).containsExactly("no-store");
            }
        }
    }

    @Test
    void servesRecordsIfTheGenesisSaysSo() throws Exception {
        stop();
        start("open", new GenesisOptions(true, null));
        ledger.sealNow();

        assertThat(stranger.get("/public/" + Layout.records(2)).statusCode()).isEqualTo(200);
        assertThat(stranger.get("/public/" + Layout.details(2)).statusCode()).isEqualTo(404);
    }

    @Test
    void noPathLeadsOutOfWhatIsPublic() throws Exception {
        buildPage();
        Files.writeString(scratch.resolve("secret.js"), "secret");
        for (String path : List.of(
                "/public/",
                "/public/mcel/blocks/",
                "/public/mcel/blocks/../../../operator.key",
                "/public/mcel/blocks/../records/" + Layout.padded(1),
                "/public/mcel/blocks/%2e%2e/records/" + Layout.padded(1),
                "/public/mcel/blocks/..%2frecords%2f" + Layout.padded(1),
                "/public/mcel/blocks/%00",
                "/public/tlog/" + "a".repeat(300),
                "/../secret.js",
                "/..%2fsecret.js",
                "/operator.key")) {
            assertThat(raw("GET " + path, "127.0.0.1"))
                    .as(path)
                    .startsWith("HTTP/1.1 404")
                    .contains("not_found");
        }
    }

    @Test
    void publicObjectsCanOnlyBeRead() throws Exception {
        HttpResponse<byte[]> put = admin.send("PUT", "/public/mcel/head", BodyPublishers.ofString("x"));
        assertThat(put.statusCode()).isEqualTo(405);
        assertThat(put.headers().allValues("Allow")).containsExactly("GET, HEAD");
        assertThat(raw("HEAD /public/mcel/head", "127.0.0.1"))
                .startsWith("HTTP/1.1 200")
                .endsWith("\r\n\r\n");
    }

    @Test
    void saysHowToBuildThePageAndServesItOnceBuilt() throws Exception {
        assertThat(stranger.get("/").body()).asString(UTF_8).contains("npm run build");
        assertThat(stranger.get("/holdfast.js").statusCode()).isEqualTo(404);

        buildPage();

        HttpResponse<byte[]> page = stranger.get("/?anchor=1");
        assertThat(page.body()).asString(UTF_8).isEqualTo("<h1>Page</h1>");
        assertThat(page.headers().allValues("Content-Type")).containsExactly("text/html; charset=utf-8");
        assertThat(page.headers().allValues("X-Content-Type-Options")).containsExactly("nosniff");
        assertThat(page.headers().allValues("Content-Security-Policy")).containsExactly("frame-ancestors 'none'");
        assertThat(stranger.get("/holdfast.js").headers().allValues("Content-Type"))
                .containsExactly("text/javascript; charset=utf-8");
    }

    @Test
    void anInvitationsLinkExplainsItselfEvenBeforeThePageIsBuilt() throws Exception {
        assertThat(raw("GET /app/", "127.0.0.1")).startsWith("HTTP/1.1 200").contains("holdfast login 'LINK'");

        buildPage();
        Files.writeString(scratch.resolve("page/app.html"), "<h1>Invitation</h1>");

        assertThat(raw("GET /app/", "127.0.0.1"))
                .contains("text/html", "no-referrer")
                .endsWith("<h1>Invitation</h1>");
    }

    @Test
    void thePageHasTheSamePolicyAsOnAws() throws IOException {
        String template = Files.readString(Path.of(System.getProperty("holdfast.root"), "template.yaml"));
        assertThat(template).contains("ContentSecurityPolicy: frame-ancestors 'none'\n");
    }

    @Test
    void answersOnlyUnderItsOwnNames() throws Exception {
        for (String host : List.of("127.0.0.1", "127.0.0.1:8080", "LocalHost:9", "[::1]:443")) {
            assertThat(raw("GET /v1/ledger", host)).as(host).startsWith("HTTP/1.1 200");
        }
        for (String host : List.of(
                "",
                "ledger.example",
                "localhost.example",
                "127.0.0.1.example:80",
                "localhost\r\nHost: ledger.example")) {
            assertThat(raw("GET /v1/ledger", host))
                    .as(host)
                    .startsWith("HTTP/1.1 403")
                    .doesNotContain(ledger.ledgerId().toString());
        }
    }

    @Test
    void takesABodyUpToTheLimitAndRefusesALargerOneWhetherOrNotItsLengthIsDeclared() throws Exception {
        String batch = new JsonObject()
                .put("anchors", List.of(Caller.submission("padded")))
                .toString();
        byte[] largest = (batch + " ".repeat(Request.MAX_BODY_BYTES - batch.length())).getBytes(UTF_8);
        Caller.expect(200, admin.send("POST", "/v1/anchors/batch", BodyPublishers.ofByteArray(largest)));
        Caller.expect(
                200,
                admin.send(
                        "POST",
                        "/v1/anchors/batch",
                        BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(largest))));

        for (int size : new int[] {Request.MAX_BODY_BYTES + 1, 5 * Request.MAX_BODY_BYTES}) {
            byte[] body = new byte[size];
            Caller.expect(413, admin.send("POST", "/v1/anchors/batch", BodyPublishers.ofByteArray(body)));
            Caller.expect(
                    413,
                    admin.send(
                            "POST",
                            "/v1/anchors/batch",
                            BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(body))));
        }
    }

    @Test
    void refusesAHugeBodyBeforeItIsSent() throws Exception {
        try (Socket socket = connect()) {
            socket.getOutputStream().write(head("POST /v1/anchors", "localhost", 1L << 40));
            socket.getOutputStream().write(new byte[Request.MAX_BODY_BYTES + 1]);
            assertThat(socket.getInputStream().readNBytes(12)).asString(UTF_8).isEqualTo("HTTP/1.1 413");
        }
    }

    @Test
    void closingFinishesARequestUnderWayAndFreesThePort() throws Exception {
        int port = server.url().getPort();
        assertThatExceptionOfType(BindException.class).isThrownBy(() -> LedgerServer.start(ledger, port, scratch));
        byte[] body = Caller.submission("late").encode();
        try (Socket socket = connect()) {
            socket.getOutputStream().write(head("POST /v1/anchors", "localhost\r\nExpect: 100-continue", body.length));
            assertThat(socket.getInputStream().readNBytes(12)).asString(UTF_8).isEqualTo("HTTP/1.1 100");

            CompletableFuture<Void> closed = CompletableFuture.runAsync(server::close);
            Caller.await("it takes no more requests", this::dropsRequests);
            socket.getOutputStream().write(body);

            assertThat(socket.getInputStream().readAllBytes()).asString(UTF_8).contains("HTTP/1.1 201");
            closed.join();
        }
        server = LedgerServer.start(ledger, port, scratch);
    }

    private boolean dropsRequests() throws InterruptedException {
        try {
            stranger.get("/v1/ledger");
            return false;
        } catch (IOException _) {
            return true;
        }
    }

    private void buildPage() throws IOException {
        Path page = Files.createDirectory(scratch.resolve("page"));
        Files.writeString(page.resolve("index.html"), "<h1>Page</h1>");
        Files.writeString(page.resolve("holdfast.js"), "// Script");
    }

    /** For requests that an HTTP client would tidy up or refuse to send. */
    private String raw(String methodAndPath, String host) throws IOException {
        try (Socket socket = connect()) {
            socket.getOutputStream().write(head(methodAndPath, host, 0));
            return new String(socket.getInputStream().readAllBytes(), UTF_8);
        }
    }

    private byte[] head(String methodAndPath, String host, long length) {
        return "%s HTTP/1.1\r\nHost: %s\r\nAuthorization: Bearer %s\r\nContent-Type: application/json\r\nContent-Length: %d\r\nConnection: close\r\n\r\n"
                .formatted(methodAndPath, host, admin.apiKey(), length)
                .getBytes(UTF_8);
    }

    private Socket connect() throws IOException {
        Socket socket =
                new Socket(InetAddress.ofLiteral("127.0.0.1"), server.url().getPort());
        socket.setSoTimeout((int) Caller.PATIENCE.toMillis());
        return socket;
    }
}
