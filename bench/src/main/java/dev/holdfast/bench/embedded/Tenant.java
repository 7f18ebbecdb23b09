package dev.holdfast.bench.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.payload.StateRecord;
import dev.holdfast.mcel.checkpoint.BlockHeader;
import dev.holdfast.mcel.checkpoint.Bundle;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One entity of a running ledger, and the load that its admin puts on it. Any refusal fails the benchmark. */
final class Tenant {
    static final int BATCH = 1000;

    private static final int BATCH_CONNECTIONS = 2;
    private static final Duration SEALING_PATIENCE = Duration.ofMinutes(2);
    private static final String ID_MEMBER = "\"anchor_id\":\"";

    interface Step {
        void run(Wire wire, int number) throws Exception;
    }

    private final int port;
    private final String apiKey;

    /** One at format level 2, and none at level 1. */
    private final int stateRecordsInABlock;

    private Tenant(int port, String apiKey, int stateRecordsInABlock) {
        this.stateRecordsInABlock = stateRecordsInABlock;
        this.port = port;
        this.apiKey = apiKey;
    }

    /** Returns once the entity's own records are sealed, so that later counts are of anchors alone. */
    static Tenant create(int port, String operatorKey) throws Exception {
        try (Wire wire = new Wire(port, operatorKey)) {
            long level = JsonObject.parse(wire.get("/v1/ledger").expecting(200)).integer("format_level");
            int stateRecords = level < StateRecord.LEVEL ? 0 : 1;
            Tenant operator = new Tenant(port, operatorKey, stateRecords);
            long before = operator.sealed();
            byte[] created = wire.post("/v1/entities", "{\"entity_id\":\"bench\",\"display_name\":\"Benchmark\"}")
                    .expecting(201);
            operator.awaitSealed(before + 1);
            return new Tenant(port, JsonObject.parse(created).object("admin").string("api_key"), stateRecords);
        }
    }

    /** The same entity, after its ledger has been opened again. */
    Tenant at(int newPort) {
        return new Tenant(newPort, apiKey, stateRecordsInABlock);
    }

    boolean hasStateRecords() {
        return stateRecordsInABlock > 0;
    }

    Wire connect() throws IOException {
        return new Wire(port, apiKey);
    }

    LedgerId ledgerId() throws IOException {
        try (Wire wire = connect()) {
            return LedgerId.read(JsonObject.parse(wire.get("/v1/ledger").expecting(200)), "ledger_id");
        }
    }

    /** Runs steps 0 to {@code count} - 1, each on the first connection that is free. */
    void spread(int connections, int count, Step step) throws Exception {
        AtomicInteger next = new AtomicInteger();
        Callable<Integer> worker = () -> {
            try (Wire wire = connect()) {
                for (int number = next.getAndIncrement(); number < count; number = next.getAndIncrement()) {
                    step.run(wire, number);
                }
            } finally {
                // After a failure the others stop too.
                next.set(count);
            }
            return count;
        };
        try (ExecutorService threads = Executors.newFixedThreadPool(connections)) {
            for (Future<Integer> finished : threads.invokeAll(Collections.nCopies(connections, worker))) {
                finished.get();
            }
        }
    }

    /** Submits whole batches, waits until the published head covers them, and returns one anchor's ID from each. */
    List<String> anchorAndSeal(int anchors) throws Exception {
        long before = sealed();
        Queue<String> samples = new ConcurrentLinkedQueue<>();
        spread(
                BATCH_CONNECTIONS,
                anchors / BATCH,
                (wire, number) -> samples.add(anchorBatch(wire, BATCH).get(number % BATCH)));
        awaitSealed(before + anchors);
        return List.copyOf(samples);
    }

    static String anchor(Wire wire) throws IOException {
        return idsIn(wire.post("/v1/anchors", submission()).expecting(201), 1).getFirst();
    }

    static List<String> anchorBatch(Wire wire, int count) throws IOException {
        String anchors = Stream.generate(Tenant::submission)
                .limit(count)
                .collect(Collectors.joining(",", "{\"anchors\":[", "]}"));
        return idsIn(wire.post("/v1/anchors/batch", anchors).expecting(200), count);
    }

    static Wire.Reply receipt(Wire wire, String anchorId) throws IOException {
        return wire.get("/v1/anchors/" + anchorId + "/receipt");
    }

    static double timeReceipt(Wire wire, String anchorId) throws Exception {
        return Timing.seconds(() -> receipt(wire, anchorId).expecting(200));
    }

    /** How many records the published head covers, other than state records. */
    long sealed() throws IOException {
        try (Wire wire = connect()) {
            byte[] head = wire.get("/public/mcel/head").expecting(200);
            BlockHeader last = Bundle.decode(head).unverified().header();
            return last.nextRecord() - 1 - stateRecordsInABlock * last.sequence();
        }
    }

    void awaitSealed(long records) throws IOException, InterruptedException {
        long start = System.nanoTime();
        while (sealed() < records) {
            if (System.nanoTime() - start > SEALING_PATIENCE.toNanos()) {
                throw new IllegalStateException(sealed() + " of " + records + " records were sealed");
            }
            Thread.sleep(20);
        }
    }

    private static String submission() {
        byte[] hash = new byte[32];
        ThreadLocalRandom.current().nextBytes(hash);
        return "{\"entity_id\":\"bench\",\"anchor_type\":\"document\",\"hash\":\"sha256:"
                + HexFormat.of().formatHex(hash) + "\"}";
    }

    /** A search rather than a parse, to leave the cores to the server. A refusal has no ID. */
    private static List<String> idsIn(byte[] reply, int expected) {
        String text = new String(reply, UTF_8);
        List<String> ids = new ArrayList<>();
        for (int at = text.indexOf(ID_MEMBER); at >= 0; at = text.indexOf(ID_MEMBER, at)) {
            at += ID_MEMBER.length();
            ids.add(text.substring(at, text.indexOf('"', at)));
        }
        if (ids.size() != expected) {
            throw new IllegalStateException(
                    "not all were accepted: " + text.substring(0, Math.min(500, text.length())));
        }
        return ids;
    }
}
