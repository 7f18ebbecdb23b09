package dev.holdfast.cli.pack;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.cli.Cli;
import dev.holdfast.ledger.Released;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.telemetry.Telemetry;
import dev.holdfast.ledger.tlog.Tool;
import dev.holdfast.local.EmbeddedLedger;
import dev.holdfast.local.FolderSource;
import dev.holdfast.witness.TestParties;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Packs of a ledger that gathers time-stamps and cosignatures. */
@Tag("slow")
class PackEvidenceTest {
    @TempDir
    Path home;

    private Cli cli;
    private Path data;
    private String ledger;
    private TestParties parties;

    @BeforeEach
    void anchorCorrectAndStamp() throws Exception {
        data = home.resolve("ledger");
        cli = new Cli(home).with("HOLDFAST_DATA", data);
        cli.write("case/Ann's deed.txt", "the deed");
        JsonObject anchored = cli.ok("anchor", "case", "--json").json();
        ledger = anchored.string("ledger_id");
        cli.write("case/second.txt", "a better deed");
        String deed = anchored.objects("files").getFirst().string("anchor_id");
        cli.ok("anchor", "case/second.txt", "--supersedes", deed);
        parties = new TestParties(new FolderSource(EmbeddedLedger.bucketOf(data)));
        cli.write("root.pem", parties.rootCertificate());
        try (EmbeddedLedger open = EmbeddedLedger.open(data, EmbeddedLedger.Options.DEFAULT)) {
            assertThat(parties.anchoring().run(open.stores().bucket(), Telemetry.SILENT))
                    .isPresent();
        }
    }

    @AfterEach
    void stopParties() {
        parties.close();
    }

    private Unpacked pack(Object... arguments) throws IOException {
        Path zip = home.resolve(
                cli.ok(arguments).out().lines().findFirst().orElseThrow().replaceFirst(" *file +", ""));
        return Unpacked.of(zip);
    }

    @Test
    void theReportsOwnInstructionsWorkWithTheLedgerGone() throws IOException {
        Tool.require(Tool.isOnPath("sha256sum"), "sha256sum");
        List<Unpacked> packs = List.of(pack("pack", "case"), pack("pack", "case/Ann's deed.txt"));
        Files.move(data, home.resolve("gone"));

        for (Unpacked pack : packs) {
            pack.recipient().write("AUTHORITY.pem", parties.rootCertificate());
            pack.recipient().write("WITNESS.txt", parties.witnessKey());
            List<String> said = pack.commands().stream()
                    .map(command -> follow(command, pack).expect(0).out())
                    .toList();

            assertThat(said).hasSize(5);
            assertThat(said.subList(0, 4)).allMatch(text -> text.matches("(superseded .*\n)?Verified (?s).*"));
            assertThat(said.get(1)).contains("supersedes");
            assertThat(said.get(2)).contains(TestParties.STAMPED + " by CN=Test authority");
            assertThat(said.get(3)).contains(TestParties.COSIGNED + " by witness.example");
            assertThat(pack.report()).contains("sha256:" + said.get(4).substring(0, 64));

            pack.recipient().write(pack.entries().get(3), "a forged deed");
            follow(pack.commands().getFirst(), pack).expect(1);
        }
    }

    /** A real shell splits the words, so that the report's quoting is tested too. */
    private Cli.Result follow(String command, Unpacked pack) {
        String script = "holdfast() { printf '%s\\n' \"$@\"; }; " + command.replace("LEDGER_ID", ledger);
        Tool.Result shell = Tool.run(pack.folder(), Map.of(), "sh", "-c", script);
        return command.startsWith("holdfast ")
                ? pack.recipient().run(shell.output().lines().toArray())
                : new Cli.Result(shell.status(), shell.output(), "");
    }

    @Test
    void anOutsideTimeIsShownOnlyIfItsSignerWasChecked() throws IOException {
        assertThat(pack("pack", "case").report())
                .contains("All 2 documents have a time-stamp or cosignature", "Who signed them was not checked")
                .doesNotContain(TestParties.STAMPED.toString(), TestParties.COSIGNED.toString(), "Checked.");
        assertThat(pack("pack", "case", "--tsa-cert", "root.pem", "--out", "checked.zip")
                        .report())
                .contains("existed by " + TestParties.STAMPED + ", by the clock of CN=Test authority")
                .contains("cosignature Not checked")
                .doesNotContain(TestParties.COSIGNED.toString());

        cli.ok("anchor", cli.write("case/third.txt", "too new for a stamp"));
        assertThat(cli.ok("pack", "case", "--out", "some.zip").err())
                .contains("2 of the 3 documents have", "had none for the rest");
        assertThat(cli.run("pack", "case", "--tsa-cert", "root.pem", "--out", "none.zip")
                        .expect(3)
                        .err())
                .contains("case/third.txt: no time-stamp");
    }

    @Test
    void savedEvidenceIsPackedOfflineUnlessItIsForged() throws IOException {
        cli.ok("verify", "case/second.txt", "--add-evidence");
        assertThat(cli.ok("pack", "case", "--offline").err())
                .contains("1 of the 2 documents has", "not asked for more");

        Path receipt = home.resolve("case/second.txt.receipt.json");
        JsonObject forged = JsonObject.parse(Files.readAllBytes(receipt));
        forged.objects("evidence").getFirst().put("path", List.of());
        Files.write(receipt, forged.encode());

        assertThat(cli.run("pack", "case", "--out", "forged.zip").expect(1).err())
                .contains("case/second.txt: the evidence check failed");
    }

    @Test
    void aDamagedHistoryStopsThePackAndAnUnreadableOneIsReported() throws IOException {
        Path round = EmbeddedLedger.bucketOf(data).resolve("mcel/anchors/00000000000000000001");
        Files.delete(round);
        Files.writeString(round, "{}");
        assertThat(cli.run("pack", "case").expect(1).err()).contains("the history check failed");

        Files.delete(round);
        Files.createSymbolicLink(round, round);

        assertThat(pack("pack", "case").report())
                .contains("could not be asked for any", "has been corrected")
                .doesNotContain("had none", "was in the history that the ledger showed");
    }

    @Test
    void theReleasedCommandReadsAnArchiveWithEvidence() throws IOException {
        Unpacked pack = pack("pack", "case");
        assertThat(pack.read(Pack.ARCHIVE)).contains("\"evidence\"");

        Tool.Result released = Released.run(pack.folder(), "verify", "document", "--ledger", ledger);

        assertThat(released.status()).as(released.output()).isZero();
        assertThat(released.output()).contains("2 unchanged");
    }
}
