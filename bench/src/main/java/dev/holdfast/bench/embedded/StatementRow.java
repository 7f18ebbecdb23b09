package dev.holdfast.bench.embedded;

import dev.holdfast.bench.Figure;
import dev.holdfast.bench.Row;
import dev.holdfast.ledger.http.Request;
import dev.holdfast.ledger.http.Response;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.local.EmbeddedLedger;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;

/** One entity's statement: alone in its ledger, among other entities' records, and after a long history of its own. */
public final class StatementRow implements Row {
    private static final int RECORDS = Integer.getInteger("statement.records", 100_000);
    private static final int IN_A_BLOCK = 1000;
    private static final int CORRECTED_IN_A_BLOCK = 10;
    private static final int BLOCKS = RECORDS / IN_A_BLOCK;
    private static final int RUNS = 3;

    /** A closed ledger whose entity has exactly the statement's records from {@code since} on. */
    private record Filled(Path data, String apiKey, Instant since) {}

    private record Seconds(double create, double verify) {}

    @Override
    public List<Figure> measure(Path root, Path scratch) throws Exception {
        List<Filled> ledgers = List.of(
                fill(scratch.resolve("alone"), 0, 0),
                fill(scratch.resolve("larger"), 9, 0),
                fill(scratch.resolve("older"), 0, 9 * BLOCKS));
        Launcher launcher = new Launcher(root, scratch);
        List<List<Seconds>> runs = List.of(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
        for (int turn = 0; turn < RUNS * ledgers.size(); turn++) {
            runs.get(turn % ledgers.size()).add(time(ledgers.get(turn % ledgers.size()), launcher));
        }
        Seconds alone = median(runs.get(0));
        Seconds larger = median(runs.get(1));
        Seconds older = median(runs.get(2));
        String what = String.format(Locale.ROOT, "Statement of %,d records, whole process, 128 MB heap: ", RECORDS);
        return List.of(
                Figure.atMost(10, "s", what + "create", alone.create),
                Figure.atMost(10, "s", what + "verify", alone.verify),
                Figure.atMost(
                        1.5, "times", "Statement in a ledger ten times larger: create", larger.create / alone.create),
                Figure.atMost(
                        1.5, "times", "Statement in a ledger ten times larger: verify", larger.verify / alone.verify),
                Figure.atMost(
                        1.5, "times", "Statement in a ledger ten times older: create", older.create / alone.create),
                Figure.atMost(
                        1.5, "times", "Statement in a ledger ten times older: verify", older.verify / alone.verify));
    }

    private static Seconds median(List<Seconds> runs) {
        return new Seconds(
                runs.stream().mapToDouble(Seconds::create).sorted().toArray()[runs.size() / 2],
                runs.stream().mapToDouble(Seconds::verify).sorted().toArray()[runs.size() / 2]);
    }

    private static Seconds time(Filled ledger, Launcher launcher) throws Exception {
        Path file = launcher.scratch().resolve("statement.json");
        Files.deleteIfExists(file);
        ProcessBuilder create =
                launcher.command("statement", "create", "--data", ledger.data, "--since", ledger.since, "--out", file);
        ProcessBuilder verify = launcher.command("statement", "verify", file, "--data", ledger.data);
        create.environment().put("HOLDFAST_API_KEY", ledger.apiKey);
        List.of(create, verify).forEach(command -> command.environment().put("HOLDFAST_JAVA_OPTS", "-Xmx128m"));
        Seconds seconds = new Seconds(
                Timing.seconds(() -> launcher.finish(create)), Timing.seconds(() -> launcher.finish(verify)));
        requireAllRecords(file);
        System.err.printf(
                "statement: %s, %d MB, made in %.2f s, verified in %.2f s%n",
                ledger.data.getFileName(), Files.size(file) >> 20, seconds.create, seconds.verify);
        return seconds;
    }

    private static void requireAllRecords(Path statement) throws IOException {
        try (BufferedReader text = Files.newBufferedReader(statement)) {
            long found = text.lines()
                    .filter(line -> line.matches(",?\\{\"block\":.*"))
                    .count();
            if (found != RECORDS) {
                throw new IllegalStateException("the statement has " + found + " records");
            }
        }
    }

    /**
     * @param others how many other entities put as many records into each of the period's blocks
     * @param earlier how many blocks the entity fills before the period
     */
    private static Filled fill(Path data, int others, int earlier) throws InterruptedException {
        try (EmbeddedLedger ledger = EmbeddedLedger.open(data, EmbeddedLedger.Options.DEFAULT)) {
            List<Member> members = IntStream.rangeClosed(0, others)
                    .mapToObj(i -> new Member(ledger, "entity-" + i))
                    .toList();
            ledger.sealNow();
            addBlocks(ledger, members, earlier);
            Instant since = Instant.now().truncatedTo(ChronoUnit.SECONDS).plusSeconds(1);
            Thread.sleep(Duration.between(Instant.now(), since).plusMillis(10));
            addBlocks(ledger, members, BLOCKS);
            return new Filled(data, members.getFirst().apiKey, since);
        }
    }

    /** The entities take turns, so that the records of each lie scattered through the block. */
    private static void addBlocks(EmbeddedLedger ledger, List<Member> members, int blocks) {
        for (int block = 0; block < blocks; block++) {
            for (int part = 0; part < CORRECTED_IN_A_BLOCK; part++) {
                members.forEach(member -> member.anchor(IN_A_BLOCK / CORRECTED_IN_A_BLOCK));
            }
            ledger.sealNow();
        }
    }

    /** An entity's admin, whose every batch corrects one anchor of the batch before. */
    private static final class Member {
        private final EmbeddedLedger ledger;
        private final String entity;
        private final String apiKey;
        private final Random random;
        private String toCorrect = "";

        Member(EmbeddedLedger ledger, String entity) {
            this.ledger = ledger;
            this.entity = entity;
            this.random = new Random(entity.hashCode());
            JsonObject body = new JsonObject().put("entity_id", entity).put("display_name", entity);
            this.apiKey = post("/v1/entities", ledger.operatorKey().reveal(), body)
                    .object("admin")
                    .string("api_key");
        }

        void anchor(int count) {
            List<JsonObject> anchors =
                    IntStream.range(0, count).mapToObj(_ -> claim()).toList();
            anchors.getFirst().put("supersedes", toCorrect);
            toCorrect =
                    post("/v1/anchors/batch", apiKey, new JsonObject().put("anchors", anchors))
                            .objects("results")
                            .stream()
                            .map(result -> result.object("anchor").string("anchor_id"))
                            .toList()
                            .getLast();
        }

        private JsonObject claim() {
            byte[] hash = new byte[32];
            random.nextBytes(hash);
            return new JsonObject()
                    .put("entity_id", entity)
                    .put("anchor_type", "invoice")
                    .put("hash", "sha256:" + HexFormat.of().formatHex(hash))
                    .put("metadata", Map.of("number", Integer.toString(random.nextInt(1_000_000))));
        }

        private JsonObject post(String path, String key, JsonObject body) {
            Response reply = ledger.handle(
                    new Request("POST", path, "", Map.of("authorization", "Bearer " + key), body.encode()));
            JsonObject json = JsonObject.parse(reply.body());
            if (reply.status() / 100 != 2) {
                throw new IllegalStateException(path + " answered " + json);
            }
            return json;
        }
    }
}
