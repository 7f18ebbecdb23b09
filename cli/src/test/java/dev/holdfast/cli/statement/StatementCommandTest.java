package dev.holdfast.cli.statement;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.holdfast.cli.Cli;
import dev.holdfast.ledger.Reply;
import dev.holdfast.ledger.TestLedger;
import dev.holdfast.ledger.TestLedger.Actor;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.statement.Liar;
import dev.holdfast.ledger.statement.Statements;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StatementCommandTest {
    @TempDir
    Path home;

    private Cli cli;

    @BeforeEach
    void start() {
        cli = new Cli(home);
    }

    private Cli.Result verify(Object ledger, Object... more) {
        return cli.run(Stream.concat(Stream.of("statement", "verify", "s.json", "--ledger", ledger), Stream.of(more))
                .toArray());
    }

    @Test
    void aPeriodOfNoLengthIsRefusedAndTheNextDayIsSuggested() {
        cli.ok("entity", "create", "acme");
        Map.of("2026-12-31", "2026-12-31", "2026-12-31T09:00:00.2Z", "2026-12-31T10:00:00.7+01:00")
                .forEach((since, until) -> assertThat(
                                cli.run("statement", "create", "--out", "s.json", "--since", since, "--until", until)
                                        .expect(2)
                                        .err())
                        .contains("the period is empty", "--since 2026-12-31 --until 2027-01-01"));

        assertThat(home.resolve("s.json")).doesNotExist();
    }

    @Test
    @Tag("slow")
    void aStatementIsMadeAndThenCheckedByAStrangerInEachForm() throws IOException {
        cli.write("a.txt", "draft");
        cli.ok("anchor", "a.txt", "--meta", "title==1+1\u001b[2J");
        cli.write("a.txt", "final");
        cli.ok("anchor", "a.txt", "--correct");
        String ledger = cli.ok("statement", "create", "--out", "s.json", "--json")
                .json()
                .string("ledger_id");
        cli.ok("statement", "create", "--out", "bare.json", "--no-details", "--since", "2000-01-01");
        Cli stranger = cli.with("HOME", home.resolve("stranger"));

        assertThat(stranger.run("statement", "verify", "s.json").expect(3).err())
                .contains("no ledger ID is trusted", ledger);
        assertThat(stranger.ok("statement", "verify", "s.json", "--ledger", ledger)
                        .out())
                .contains("Verified ", "checkpoint ", "still open", "1 current, 1 superseded", "=1+1\\u001b[2J");
        Cli.Result csv =
                verify(ledger, "--csv", "--receipt", "a.txt.receipt.json").expect(0);
        assertThat(csv.out().lines()).hasSize(5).anyMatch(line -> line.matches(".*,superseded,.*,'=1\\+1.*"));
        assertThat(csv.err()).contains("Verified ", "1 included");
        assertThat(verify(ledger, "--json").expect(0).json().objects("items"))
                .map(row -> row.optionalString("standing").orElse(row.string("kind")))
                .containsExactly("entity", "grant", "superseded", "current");
        assertThat(cli.ok("statement", "verify", "bare.json").out())
                .contains("withheld or erased", "from 2000-01-01T00:00:00Z")
                .doesNotContain("1+1");

        assertThat(verify(ledger, "--entity", "other").expect(1).out()).isEmpty();
        assertThat(verify("0".repeat(64)).expect(1).err()).contains("is from ledger " + ledger);
        assertThat(cli.run("statement", "create", "--out", "s.json").expect(2).err())
                .contains("already exists");
        cli.run("statement", "create", "--out", "x.json", "--since", "2026-02-02", "--until", "2026-02-01")
                .expect(2);
        assertThat(cli.run("statement", "verify", "a.txt.receipt.json")
                        .expect(2)
                        .err())
                .contains("holdfast verify");
        for (Cli.Result wrong : List.of(
                cli.run("verify", "s.json"),
                cli.run("verify", "--receipt-only", "s.json"),
                cli.run("verify", "a.txt", "--receipt", "s.json"))) {
            assertThat(wrong.exit()).isNotZero();
            assertThat(wrong.err()).contains("holdfast statement verify ");
        }

        List<String> lines = Files.readAllLines(home.resolve("s.json"));
        lines.remove(lines.size() - 3);
        Files.write(home.resolve("s.json"), lines);
        assertThat(verify(ledger).expect(1).out()).isEmpty();
        assertThat(verify(ledger, "--json").expect(1).json().names()).doesNotContain("items");
    }

    @Test
    void aFolderIsReconciledByContent() throws IOException {
        TestLedger ledger = TestLedger.inMemory();
        Actor admin = ledger.entity("acme");
        String kept = admin.anchor("kept");
        admin.anchor(admin.claim("")
                .put("hash", "sha3-256:a7ffc6f8bf1ed76651c14756a061d662f580ff4de43b49fa82d80a4b80f8434a"));
        admin.anchor(admin.claim("final").put("supersedes", admin.anchor("draft")));
        admin.anchor(admin.claim("retyped").put("supersedes", admin.anchor("retyped")));
        admin.withdraw(admin.anchor("mistake")).expect(201);
        String endsLater = admin.anchor("ends later");
        ledger.seal();
        ledger.clock.advance(Duration.ofMinutes(1));
        Instant until = ledger.clock.instant().minusSeconds(1);
        admin.withdraw(endsLater).expect(201);
        ledger.seal();
        cli.write("s.json", Statements.fetch(admin, "until=" + until).toString());
        Map.of("kept.txt", "kept", "in/copy.txt", "kept", "empty", "", "draft.txt", "draft", "retyped.txt", "retyped")
                .forEach((name, content) -> cli.write("docs/" + name, content));
        cli.write("docs/kept.txt.receipt.json", admin.receipt(kept).toJson().toString());
        Path stray = cli.write("docs/hotel.receipt.json", "{}");

        JsonObject result =
                verify(ledger.id(), "--folder", "docs", "--json").expect(1).json();

        assertThat(result.flag("reconciled")).isFalse();
        assertThat(result.flag("period_open")).isFalse();
        assertThat(result.objects("items"))
                .map(row -> row.string("result") + " " + row.list("files", String.class))
                .containsExactlyInAnyOrder(
                        "present [in/copy.txt, kept.txt]",
                        "present [empty]",
                        "outdated [draft.txt]",
                        "not_produced []",
                        "present [retyped.txt]",
                        "present [retyped.txt]",
                        "ended []",
                        "not_produced []",
                        "never_anchored [hotel.receipt.json]");

        cli.write("docs/final.txt", "final");
        cli.write("docs/later.txt", "ends later");
        assertThat(verify(ledger.id(), "--folder", "docs").expect(1).out())
                .contains("NOT RECONCILED", "1 never anchored")
                .doesNotContain("Verified");
        Files.delete(stray);
        Files.move(home.resolve("s.json"), home.resolve("docs/s.json"));
        assertThat(cli.ok("statement", "verify", "docs/s.json", "--ledger", ledger.id(), "--folder", "docs")
                        .out())
                .contains("5 present, 2 outdated, 1 ended");
    }

    @Test
    void aReceiptProvesThatTheLedgerOmittedARecordOrHidACorrection() {
        Liar liar = new Liar();
        RecordId draft = liar.anchor("draft");
        RecordId omitted = liar.anchor("omitted");
        Instant until = liar.sealOmittingTheLast().plusSeconds(1);
        RecordId correction = liar.correct(draft, "final");
        liar.sealAsIfTheLastSaid(null);
        RecordId later = liar.anchor("later");
        liar.sealHonestly();
        cli.write("s.json", liar.statement(null, until).toString());
        Map.of("draft", draft, "omitted", omitted, "correction", correction, "later", later)
                .forEach((name, id) -> cli.write(name, liar.receipt(id).toJson().toString()));
        cli.write(
                "forged",
                liar.receipt(omitted)
                        .toJson()
                        .put("path", liar.receipt(draft).proof().path())
                        .toString());
        Object ledger = liar.forge.id();

        assertThat(verify(ledger, "--receipt", "draft", "--receipt", "later")
                        .expect(0)
                        .out())
                .contains("1 included, 1 outside the period");
        Cli.Result omission = verify(ledger, "--receipt", "omitted").expect(1);
        assertThat(omission.out()).contains(omitted + " in this period").doesNotContain(draft.value());
        assertThat(omission.err()).contains("the ledger lied");
        JsonObject hidden =
                verify(ledger, "--receipt", "correction", "--json").expect(1).json();
        assertThat(hidden.flag("ledger_lied")).isTrue();
        assertThat(hidden.objects("receipts").getFirst().string("finding")).isEqualTo("ending_hidden");
        assertThat(verify(ledger, "--receipt", "forged").expect(1).err())
                .contains("inclusion check failed")
                .doesNotContain("lied");

        cli.write("s.json", liar.statement(null, null).toString());
        assertThat(verify(ledger).expect(1).err()).contains("the ledger lied: it calls " + draft + " current");
    }

    @Test
    @Tag("slow")
    void createJoinsPagesAndSavesNothingThatIsIncompleteStaleOrNotWhatWasAsked() throws IOException {
        TestLedger ledger = TestLedger.inMemory();
        Actor admin = ledger.entity("acme");
        ledger.seal();
        Reply stale = admin.get(admin.path("/statement"));
        admin.batch(
                IntStream.range(0, 1000).mapToObj(i -> admin.claim("file " + i)).toList());
        ledger.seal();
        admin.anchor("last");
        ledger.seal();
        AtomicReference<Function<String, Reply>> statements = new AtomicReference<>();
        HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", exchange -> {
            String target = exchange.getRequestURI().toString();
            Reply reply = target.contains("/statement")
                    ? statements.get().apply(target)
                    : target.startsWith("/public/")
                            ? ledger.stores
                                    .bucket()
                                    .read(target.substring("/public/".length()))
                                    .map(object -> new Reply(200, Map.of(), object))
                                    .orElseGet(() -> admin.get("/absent"))
                            : admin.get(target);
            exchange.sendResponseHeaders(reply.status(), reply.body().length);
            exchange.getResponseBody().write(reply.body());
            exchange.close();
        });
        server.start();
        try {
            Cli member = cli.with(
                            "HOLDFAST_URL",
                            "http://127.0.0.1:" + server.getAddress().getPort())
                    .with("HOLDFAST_API_KEY", admin.key);
            Map.<String, Function<String, Reply>>of(
                            "does not verify",
                            target -> new Reply(
                                    200,
                                    Map.of(),
                                    admin.get(target)
                                            .json()
                                            .without("next_cursor")
                                            .encode()),
                            "refused",
                            target -> admin.get(target.contains("cursor") ? "/absent" : target),
                            "though the ledger has reached",
                            _ -> stale,
                            "another entity or period",
                            target -> admin.get(target + "&until=2000-01-01"))
                    .forEach((fault, behaviour) -> {
                        statements.set(behaviour);
                        assertThat(member.run("statement", "create", "--out", "out/s.json")
                                        .expect(1)
                                        .err())
                                .contains(fault);
                        assertThat(home.resolve("out")).isEmptyDirectory();
                    });

            statements.set(admin::get);

            assertThat(member.ok("statement", "create", "--out", "out/s.json").out())
                    .contains("1,001 current");
        } finally {
            server.stop(0);
        }
    }
}
