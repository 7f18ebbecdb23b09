package dev.holdfast.bench.embedded;

import dev.holdfast.bench.Figure;
import dev.holdfast.bench.Row;
import dev.holdfast.ledger.api.Api;
import dev.holdfast.ledger.http.Request;
import dev.holdfast.ledger.http.Response;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.map.Standing;
import dev.holdfast.ledger.map.StandingProof;
import dev.holdfast.ledger.telemetry.Telemetry;
import dev.holdfast.local.FolderSource;
import dev.holdfast.local.sqlite.SqliteTable;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.record.LedgerRecord;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.InstantSource;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;

/** The size of a standing proof and the time to make one, with a million corrections among 10,000 entities. */
public final class StandingRow {
    private static final int CORRECTIONS = Integer.getInteger("standing.corrections", 1_000_000);
    private static final int WARM_UP = 1000;
    private static final int TIMED = 2000;

    public static final Row SPREAD_EVENLY = (_, scratch) -> measure("spread evenly", number -> number / 20, scratch);
    public static final Row IN_ONE_ENTITY = (_, scratch) -> measure("all in one entity", _ -> 0, scratch);

    private StandingRow() {}

    private static List<Figure> measure(String how, IntUnaryOperator owner, Path folder) throws Exception {
        Files.createDirectories(folder);
        Path file = Files.createFile(folder.resolve("table"));
        InstantSource clock = InstantSource.system();
        try (SqliteTable table = SqliteTable.open(file, clock, new SecureRandom())) {
            Path bucket = Files.createDirectory(folder.resolve("bucket"));
            long start = System.nanoTime();
            CorrectedLedger ledger = new CorrectedLedger(table, bucket, CORRECTIONS, owner);
            List<LedgerRecord> records = ledger.sample(WARM_UP + TIMED);
            System.err.printf(
                    "%,d corrections, %s: built in %.0f s%n", CORRECTIONS, how, (System.nanoTime() - start) / 1e9);

            Api api = new Api(
                    table,
                    new FolderSource(bucket),
                    new Api.Options(Hash.ZERO, "/public/"),
                    clock,
                    new SecureRandom(),
                    Telemetry.SILENT);
            double[] millis = new double[records.size()];
            int[] sizes = new int[records.size()];
            for (int i = 0; i < records.size(); i++) {
                LedgerRecord record = records.get(i);
                byte[] body = new JsonObject().put("record", record.encode()).encode();
                long asked = System.nanoTime();
                Response reply = api.handle(new Request("POST", "/v1/standing", "", Map.of(), body));
                millis[i] = (System.nanoTime() - asked) / 1e6;
                sizes[i] =
                        checked(reply, record, ledger).without("keys", "state").encode().length;
            }
            Arrays.sort(millis, WARM_UP, millis.length);
            Arrays.sort(sizes);
            System.err.printf("the median proof has %,d bytes%n", sizes[sizes.length / 2]);
            return List.of(
                    Figure.atMost(
                            2048, "bytes", "The largest standing proof, corrections " + how, sizes[sizes.length - 1]),
                    Figure.atMost(
                            20,
                            "ms",
                            "A standing proof, warm, p99, corrections " + how,
                            millis[WARM_UP + TIMED * 99 / 100]));
        }
    }

    private static JsonObject checked(Response reply, LedgerRecord record, CorrectedLedger ledger) {
        if (reply.status() != 200) {
            throw new IllegalStateException(new String(reply.body(), StandardCharsets.UTF_8));
        }
        JsonObject proof = JsonObject.parse(reply.body());
        Standing expected = record.header().sequence() <= CORRECTIONS ? Standing.SUPERSEDED : Standing.CURRENT;
        if (StandingProof.verify(proof, ledger.id(), record).anchor().standing() != expected) {
            throw new IllegalStateException(record + " should be " + expected);
        }
        return proof;
    }
}
