package dev.holdfast.cli.verify;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.cli.Cli;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.telemetry.Telemetry;
import dev.holdfast.ledger.tlog.OutsideAnchor;
import dev.holdfast.local.EmbeddedLedger;
import dev.holdfast.local.FolderSource;
import dev.holdfast.local.LedgerServer;
import dev.holdfast.witness.Finding;
import dev.holdfast.witness.TestParties;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code verify} beyond the receipt, and the commands that provide for it. */
@Tag("slow")
class CorroborationTest {
    @TempDir
    Path home;

    private Cli cli;
    private Path data;
    private Path receipt;
    private TestParties parties;

    @BeforeEach
    void anchorOneFile() throws Exception {
        data = home.resolve("ledger");
        receipt = home.resolve("deed.receipt.json");
        cli = new Cli(home).with("HOLDFAST_DATA", data);
        cli.write("deed", "the deed");
        cli.ok("anchor", "deed");
        parties = new TestParties(new FolderSource(EmbeddedLedger.bucketOf(data)));
        cli.write("root.pem", parties.rootCertificate());
    }

    @AfterEach
    void stopParties() {
        parties.close();
    }

    private EmbeddedLedger open() {
        return EmbeddedLedger.open(data, EmbeddedLedger.Options.DEFAULT);
    }

    private void runRound() {
        try (EmbeddedLedger ledger = open()) {
            assertThat(parties.anchoring().run(ledger.stores().bucket(), Telemetry.SILENT))
                    .isPresent();
        }
    }

    private String ledgerId() {
        return cli.ok("verify", "deed", "--json").json().string("ledger_id");
    }

    private Path copyOfLedger(String name) throws IOException {
        Path copy = home.resolve(name);
        try (Stream<Path> files = Files.walk(data)) {
            for (Path file : files.toList()) {
                Files.copy(file, copy.resolve(data.relativize(file)));
            }
        }
        return copy;
    }

    @Test
    void aStrangerProvesAReceiptAgainstTheServedHistory() throws IOException {
        runRound();
        Cli stranger = new Cli(home).with("HOLDFAST_LEDGER", ledgerId());
        String url;
        try (EmbeddedLedger ledger = open();
                LedgerServer server = LedgerServer.start(ledger, 0, home.resolve("no page"))) {
            url = server.url().toString();
            assertThat(stranger.ok("verify", "deed", "--online", "--url", url).out())
                    .contains("in today's history of 2 checkpoints", "that the operator's time is true");
            assertThat(stranger.ok("verify", "deed", "--online", "--url", url, "--tsa-cert", "root.pem")
                            .out())
                    .contains(TestParties.STAMPED + " by CN=Test authority", "everyone is shown this history");
            assertThat(stranger.run("verify", "deed", "--online", "--url", url + "/nothing")
                            .expect(3)
                            .err())
                    .contains("shows no ledger");
        }
        assertThat(Files.readString(receipt)).doesNotContain("evidence");
        assertThat(stranger.run("verify", "deed", "--online").expect(3).err()).contains("--url");
    }

    @Test
    void aReceiptFromARolledBackOrForkedHistoryFailsOnlyOnline() throws IOException {
        Cli fork = cli.with("HOLDFAST_DATA", copyOfLedger("fork"));
        cli.write("folder/later", "later");
        cli.ok("anchor", "folder");

        fork.ok("verify", "folder");
        assertThat(fork.run("verify", "folder/later", "--online").expect(1).err())
                .contains("lacks checkpoint 3");

        fork.write("other", "another story");
        fork.ok("anchor", "other");
        JsonObject failure =
                fork.run("verify", "folder", "--online", "--json").expect(1).json();
        assertThat(failure.string("check")).isEqualTo("history");
        assertThat(failure.string("error")).contains("two histories");
        fork.ok("verify", "deed", "--online");
    }

    @Test
    void anotherLedgerAtTheAddressGivesNoVerdict() {
        Cli other = cli.with("HOLDFAST_DATA", home.resolve("other"));
        other.write("note", "elsewhere");
        other.ok("anchor", "note");

        assertThat(other.run("verify", "deed", "--online", "--ledger", ledgerId())
                        .expect(3)
                        .err())
                .contains("does not hold that ledger");
    }

    @Test
    void addedEvidenceVerifiesWithTheLedgerGone() throws IOException {
        assertThat(cli.run("verify", "deed", "--add-evidence").expect(3).err()).contains("covers it yet");
        runRound();
        Files.setPosixFilePermissions(receipt, PosixFilePermissions.fromString("rw-------"));
        cli.ok("verify", "deed", "--add-evidence");
        String saved = Files.readString(receipt);
        cli.ok("verify", "deed", "--add-evidence");
        assertThat(receipt).hasContent(saved);
        assertThat(Files.getPosixFilePermissions(receipt)).hasSize(2);

        Cli offline = new Cli(home).with("HOLDFAST_LEDGER", ledgerId());
        Files.writeString(home.resolve("keys"), "# ours\r\n" + parties.witnessSetting() + "\r\n", UTF_16);
        JsonObject result = offline.ok("verify", "deed", "--tsa-cert", "root.pem", "--witness", "keys", "--json")
                .json();

        assertThat(result.objects("witnessed").stream().map(found -> found.time("time")))
                .containsExactly(TestParties.STAMPED, TestParties.COSIGNED);
        assertThat(result.list("not_checked", String.class))
                .containsExactly(
                        "any correction or withdrawal since the stapled proof (see --current)",
                        "that the ledger signed a true standing, which only an audit of its records shows",
                        "that it is any older than its witnessed time");
        assertThat(offline.ok("verify", "deed").out())
                .contains("the receipt's time-stamps and cosignatures")
                .doesNotContain(TestParties.STAMPED.toString());
    }

    @Test
    void aRequiredPartyThatDidNotVouchGivesNoVerdictAndForgedEvidenceFails() throws Exception {
        assertThat(cli.run("verify", "deed", "--tsa-cert", "root.pem").expect(3).err())
                .contains("--add-evidence");
        runRound();
        cli.ok("verify", "deed", "--add-evidence");
        try (TestParties strangers = new TestParties(new FolderSource(EmbeddedLedger.bucketOf(data)))) {
            cli.write("other.pem", strangers.rootCertificate());
            cli.run("verify", "deed", "--tsa-cert", "other.pem", "--witness", parties.witnessKey())
                    .expect(3);
            cli.run("verify", "deed", "--tsa-cert", "root.pem", "--witness", strangers.witnessKey())
                    .expect(3);
            cli.ok("verify", "deed", "--tsa-cert", "other.pem", "--tsa-cert", "root.pem");
        }

        JsonObject forged = JsonObject.parse(Files.readAllBytes(receipt));
        forged.objects("evidence").getFirst().put("path", List.of());
        Files.write(receipt, forged.encode());

        assertThat(cli.run("verify", "deed", "--tsa-cert", "root.pem", "--json")
                        .expect(1)
                        .json()
                        .string("check"))
                .isEqualTo("evidence");
    }

    @Test
    void aFolderIsAsOldAsItsNewestReceipt() {
        cli.write("folder/first", "first");
        cli.ok("anchor", "folder");
        runRound();
        assertThat(cli.ok("verify", "folder", "--online", "--witness", parties.witnessKey())
                        .out())
                .contains(TestParties.COSIGNED + " by witness.example");

        cli.write("folder/second", "second");
        cli.ok("anchor", "folder");

        cli.run("verify", "folder", "--online", "--witness", parties.witnessKey())
                .expect(3);
        cli.ok("verify", "folder/first", "--online", "--witness", parties.witnessKey());
    }

    @Test
    void aFoldersArchiveKeepsEvidenceAndEveryReceiptNeedsSome() throws IOException {
        cli.write("folder/first", "first");
        cli.ok("anchor", "folder");
        runRound();
        Cli offline = new Cli(home).with("HOLDFAST_LEDGER", ledgerId());
        assertThat(offline.run("verify", "folder", "--tsa-cert", "root.pem")
                        .expect(3)
                        .err())
                .contains("--add-evidence");
        cli.ok("verify", "folder/first", "--add-evidence");

        cli.write("folder/second", "second");
        cli.ok("anchor", "folder");
        cli.ok("anchor", cli.write("folder/third", "third"));

        offline.ok("verify", "folder/first", "--tsa-cert", "root.pem");
        offline.run("verify", "folder", "--tsa-cert", "root.pem").expect(3);
        assertThat(cli.run("verify", "folder", "--add-evidence").expect(3).err())
                .contains("covers it yet");
        runRound();
        cli.ok("verify", "folder", "--add-evidence");
        assertThat(offline.ok("verify", "folder", "--tsa-cert", "root.pem").out())
                .contains(TestParties.STAMPED + " by CN=Test authority");
        assertThat(offline.ok("verify", "folder").out())
                .contains("the receipt's time-stamps and cosignatures")
                .doesNotContain(TestParties.STAMPED.toString());
        cli.ok("extract", "folder/second", "--out", "out");
        offline.ok("verify", "folder/second", "--receipt", "out", "--witness", parties.witnessKey());

        // Another program may put the member last, where a reader of parts meets it too late.
        Path archive = home.resolve("folder/holdfast.receipts.json");
        JsonObject json = JsonObject.parse(Files.readAllBytes(archive));
        JsonObject evidence = json.object("evidence");
        Files.write(archive, json.without("evidence").put("evidence", evidence).encode());
        offline.ok("verify", "folder", "--tsa-cert", "root.pem");
        evidence.objects("3").getFirst().put("path", List.of());
        Files.write(archive, json.encode());
        offline.run("verify", "folder", "--tsa-cert", "root.pem").expect(1);
    }

    @Test
    void severalRecordsAreDatedByTheLastToBeSeen() {
        assertThat(Corroboration.ofAll(List.of(stampedAt(10, 50), stampedAt(30, 20), stampedAt(15)))
                        .findings())
                .isEqualTo(stampedAt(20).findings());
    }

    private static Corroboration stampedAt(long... seconds) {
        List<Finding> findings = LongStream.of(seconds)
                .<Finding>mapToObj(time -> new Finding.Witnessed(
                        OutsideAnchor.Type.RFC3161, "authority", Optional.of(Instant.ofEpochSecond(time))))
                .toList();
        return new Corroboration(Optional.empty(), List.of(), findings);
    }

    @Test
    void aBadCertificateKeyOrSettingIsAUsageError() {
        assertThat(cli.run("verify", "deed", "--tsa-cert", "deed").expect(2).err())
                .contains("PEM or DER");
        assertThat(cli.run("verify", "deed", "--witness", "keys.txt").expect(2).err())
                .contains("no such file");
        assertThat(cli.run("verify", "deed", "--witness", "x" + parties.witnessKey())
                        .expect(2)
                        .err())
                .contains("does not match its own key ID");
        assertThat(cli.run("serve", "--port", "0", "--witness", parties.witnessKey())
                        .expect(2)
                        .err())
                .contains("then @, then a URL");
    }

    @Test
    void serveGathersAnchorsAndLogShowsThem() throws Exception {
        assertThat(cli.ok("log").out()).contains("  holdfast/" + ledgerId() + "+", "No outside anchors");
        FutureTask<Cli.Result> serve = new FutureTask<>(() -> cli.run(
                "serve",
                "--port",
                "0",
                "--witness-every",
                "20ms",
                "--tsa",
                parties.authorityUrl(),
                "--witness",
                parties.witnessSetting()));
        Thread server = Thread.ofPlatform().start(serve);
        try {
            Path round = EmbeddedLedger.bucketOf(data).resolve("mcel/anchors/00000000000000000001");
            for (int wait = 0; wait < 3000 && !Files.exists(round) && !serve.isDone(); wait++) {
                server.join(20);
            }
        } finally {
            server.interrupt();
        }
        serve.get(1, TimeUnit.MINUTES).expect(0);

        JsonObject latest = cli.ok("log", "--json").json().object("latest_round");
        assertThat(latest.integer("checkpoint")).isEqualTo(2);
        assertThat(latest.objects("anchors").stream().map(anchor -> anchor.string("type")))
                .containsExactly("rfc3161", "cosignature");
    }
}
