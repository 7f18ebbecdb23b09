package dev.holdfast.local;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.client.LedgerClient;
import dev.holdfast.ledger.accept.Submission;
import dev.holdfast.ledger.id.ApiKey;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.json.JsonObject;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/**
 * A server with the launcher's heap, among 3,000 stalled or idle connections and 1,000 slow readers, all from the
 * honest client's address. Of the stalled, 2,000 have no key and have announced a body. With
 * {@code -Dsoak.seconds=300} the crowd is renewed every half minute, while the polite entity works on.
 */
@DisabledOnOs(OS.WINDOWS)
class CrowdIT {
    private static final int CROWD = 4000;

    /** The server's time-outs thin the crowd between its renewals, the more so on a busy machine. */
    private static final int FEWEST_CONNECTIONS = 3000;

    private static final int RENEWED_EACH_SECOND = 100;
    private static final String HEAP = "JDK_JAVA_OPTIONS=-Xmx1g -XX:+ExitOnOutOfMemoryError";

    @TempDir
    Path scratch;

    private final Deque<Wire> crowd = new ArrayDeque<>();
    private final Map<Integer, Integer> readersByStatus = new TreeMap<>();
    private final Map<String, String> acknowledged = new HashMap<>();
    private Tenants tenants;
    private int joined;

    @AfterEach
    void disperse() throws IOException {
        while (!crowd.isEmpty()) {
            crowd.remove().close();
        }
    }

    @Test
    void anotherTenantIsServedAndTheLedgerPassesItsAudit() throws Exception {
        Path folder = scratch.resolve("data");
        try (ServerProcess server = ServerProcess.start(folder, scratch, "env", HEAP)) {
            URI url = server.url();
            Caller operator = new Caller(url, SecretText.read(folder.resolve("operator.key")));
            tenants = Tenants.create(operator).fillLargePage();
            LedgerId id = LedgerId.read(Caller.expect(200, operator.get("/v1/ledger")), "ledger_id");
            while (crowd.size() < CROWD) {
                join(url);
            }
            assertThat(readersByStatus).containsOnlyKeys(200, 503);

            Instant end = Instant.now().plusSeconds(Long.getLong("soak.seconds", 0));
            double fewestConnections = CROWD;
            double mostHeap = 0;
            for (int round = 0; round < 3 || Instant.now().isBefore(end); round++) {
                work("round " + round, id);
                Map<String, Double> metrics = ServerProbesTest.metrics(operator);
                fewestConnections = Math.min(fewestConnections, metrics.get("holdfast_http_connections"));
                mostHeap = Math.max(mostHeap, metrics.get("holdfast_heap_used_bytes"));
                assertThat(metrics.get("holdfast_heap_max_bytes")).isLessThanOrEqualTo(1 << 30);
                if (Instant.now().isBefore(end)) {
                    renewSome(url);
                }
            }
            System.out.printf(
                    "%d anchors; readers by status %s; at least %.0f connections; at most %.0f MB of heap; server CPU %s%n",
                    acknowledged.size(),
                    readersByStatus,
                    fewestConnections,
                    mostHeap / 1e6,
                    ProcessHandle.of(server.pid()).flatMap(it -> it.info().totalCpuDuration()));

            assertThat(fewestConnections).as("the crowd stayed").isGreaterThanOrEqualTo(FEWEST_CONNECTIONS);
            disperse();
            Caller.await(
                    "the crowd's memory is given back",
                    () -> tenants.greedy()
                                    .get(Tenants.LARGE_PAGE.substring("GET ".length()))
                                    .statusCode()
                            == 200);
            server.stop();
            assertThat(server.output()).doesNotContain("java.lang.OutOfMemory", "fault", "halted", "failed", "LEAK");
        }
        Aftermath.requireKept(folder, acknowledged, List.of(), tenants.polite().apiKey());
    }

    private void work(String name, LedgerId ledger) throws Exception {
        List<JsonObject> results = tenants.sendBatch(name);
        for (int i = 0; i < results.size(); i++) {
            acknowledged.put(results.get(i).object("anchor").string("anchor_id"), name + " " + i);
        }
        tenants.requireStrangersServed();
        String id = anchorWithSdk(name);
        acknowledged.put(id, name);
        tenants.polite().awaitReceipt(id).verify(ledger).requireDocument(Caller.hashOf(name));
    }

    /** As a command does it, with a keyless request first. */
    private String anchorWithSdk(String name) {
        try (LedgerClient client = LedgerClient.at(tenants.polite().url())) {
            client.ledger();
            return client.withKey(ApiKey.of(tenants.polite().apiKey()))
                    .submit(Submission.parse(Caller.submission(name)))
                    .id()
                    .toString();
        }
    }

    private void renewSome(URI url) throws Exception {
        for (int i = 0; i < RENEWED_EACH_SECOND; i++) {
            crowd.remove().close();
            join(url);
        }
        Thread.sleep(Duration.ofSeconds(1));
    }

    private void join(URI url) throws IOException {
        String key = tenants.greedy().apiKey();
        Wire wire = new Wire(url);
        crowd.add(wire);
        switch (joined++ % 20) {
            case 0, 1, 2, 3, 4 -> {
                int status =
                        wire.send(Wire.head(Tenants.LARGE_PAGE, key)).readHead().status();
                readersByStatus.merge(status, 1, Integer::sum);
            }
            case 5 -> wire.send("POST /v1/anchors HTTP/1.1\r\nCookie: " + "c".repeat(30_000));
            case 6 -> wire.send(Wire.head("POST /v1/anchors/batch", "", "Content-Length: 40000"));
            case 7 -> wire.send(Wire.head("POST /v1/anchors/batch", key, "Content-Length: 4000000") + "{");
            case 8, 9, 10, 11, 12 -> wire.send(Wire.head("POST /v1/receipts", "", "Content-Length: 40000") + "{");
            case 13, 14, 15, 16, 17 -> wire.send(Wire.head("POST /v1/sessions", "", "Content-Length: 2000"));
            default -> {}
        }
    }
}
