package dev.holdfast.cli.pack;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.cli.Cli;
import dev.holdfast.cli.config.Location;
import dev.holdfast.cli.config.SelectedLedger;
import dev.holdfast.cli.connection.StandingAnswers;
import dev.holdfast.cli.verify.EvidenceCheck;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.receipt.Receipt;
import dev.holdfast.ledger.receipt.ReceiptVerifier;
import dev.holdfast.ledger.tlog.Tool;
import dev.holdfast.witness.TrustedParties;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class PackTest {
    @TempDir
    Path home;

    private Cli cli;
    private String ledger;
    private String minutes;

    @BeforeEach
    void anchorADocument() {
        cli = new Cli(home);
        cli.write("club/minutes.txt", "draft");
        JsonObject anchored =
                cli.ok("anchor", "club", "--meta", "note=hush", "--json").json();
        ledger = anchored.string("ledger_id");
        minutes = anchored.objects("files").getFirst().string("anchor_id");
    }

    private Unpacked unpack(String name) throws IOException {
        return Unpacked.of(home.resolve(name + ".evidence.zip"));
    }

    private JsonObject verify(Unpacked pack, String... arguments) {
        Object[] command = new Object[arguments.length + 2];
        command[0] = "verify";
        command[1] = "--json";
        System.arraycopy(arguments, 0, command, 2, arguments.length);
        return pack.recipient().with("HOLDFAST_LEDGER", ledger).ok(command).json();
    }

    @Test
    void anOutsiderVerifiesTheDocumentAndLearnsOfItsCorrection() throws IOException {
        cli.ok("anchor", cli.write("final.txt", "final"), "--supersedes", minutes, "--no-wait");

        Cli.Result result = cli.ok("pack", "club/minutes.txt", "--without-details", "--json");

        assertThat(result.err()).contains("has been corrected");
        assertThat(result.json().string("anchor_id")).isEqualTo(minutes);
        assertThat(result.json().integer("corrections")).isEqualTo(1);
        Unpacked pack = unpack("minutes.txt");
        assertThat(pack.entries())
                .contains("README.txt", "document/minutes.txt.receipt.json", "formats.md", "transparency.md");
        assertThat(verify(pack, "document/minutes.txt").toString()).doesNotContain("hush");
        assertThat(verify(pack, "--receipt-only", "corrections/1.receipt.json").string("supersedes"))
                .isEqualTo(minutes);
        assertThat(pack.read("README.txt")).contains("HAS BEEN CORRECTED");
        assertThat(pack.report())
                .contains("This document has been corrected.", "The sender chose to leave out")
                .doesNotContain("hush", "no correction");
        cli.run("pack", "club/minutes.txt").expect(2);
    }

    @Test
    void filesOfOneNameStayApartAndNothingIsToldOfOtherFiles() throws IOException {
        cli.write("club/2025/report.txt", "old");
        cli.write("club/2026/report.txt", "new");
        cli.write("club/2026/Report.txt", "newer");
        cli.ok("anchor", "club");
        cli.ok("anchor", cli.write("club/2026/late.txt", "anchored by itself"));

        cli.ok("pack", "club/2025/report.txt", "club/2026", "club/2026/report.txt", "club/holdfast.receipts.json");

        Unpacked pack = unpack("documents");
        assertThat(pack.entries())
                .filteredOn(name -> name.startsWith("document/"))
                .hasSize(5);
        assertThat(pack.read("document/2025/report.txt")).isEqualTo("old");
        assertThat(pack.read("document/2026/Report.txt")).isEqualTo("newer");
        assertThat(pack.read("document/2026/report (2).txt")).isEqualTo("new");
        assertThat(verify(pack, "document").object("counts").integer("unchanged"))
                .isEqualTo(4);
        assertThat(JsonObject.parse(pack.read(Pack.ARCHIVE).getBytes(UTF_8)).objects("receipts"))
                .hasSize(4);
        assertThat(pack.read(Pack.ARCHIVE) + pack.report()).doesNotContain("minutes", minutes);
        Files.delete(pack.folder().resolve("document/2026/late.txt"));
        pack.recipient().run("verify", "document", "--ledger", ledger).expect(1);
    }

    @Test
    void aMovedFileIsPackedUnderItsNewNameAndALinkIsLeftOutAloud() throws IOException {
        Files.move(home.resolve("club/minutes.txt"), home.resolve("club/renamed.txt"));
        Files.createSymbolicLink(home.resolve("club/link"), cli.write("private.txt", "private"));

        assertThat(cli.ok("pack", "club").err()).contains("left out club/link, a symbolic link");

        Unpacked pack = unpack("club");
        assertThat(verify(pack, "document/club/renamed.txt").string("anchor_id"))
                .isEqualTo(minutes);
        assertThat(pack.entries()).doesNotContain("document/club/link");
        assertThat(pack.report()).contains("also held 1 link");
        assertThat(cli.ok("pack", "club", "--out", "club/inside.zip").err()).contains("inside the packed folder");
    }

    @Test
    void everyFileThatDoesNotPassIsNamedAndNothingIsPacked() throws IOException {
        cli.write("club/sound.txt", "sound");
        cli.write("club/lost.txt", "lost");
        cli.ok("anchor", "club");
        Files.delete(home.resolve("club/lost.txt"));
        cli.write("club/minutes.txt", "changed");
        cli.write("club/new.txt", "never anchored");
        cli.write("loose.txt", "has no receipt");

        assertThat(cli.run("pack", "club/minutes.txt", "--offline").expect(1).err())
                .contains("minutes.txt");
        assertThat(cli.run("pack", "club", "--json")
                        .expect(1)
                        .json()
                        .object("faults")
                        .names())
                .containsExactly("club/lost.txt", "club/minutes.txt", "club/new.txt");
        assertThat(cli.run("pack", "club/sound.txt", "club/minutes.txt", "loose.txt")
                        .expect(1)
                        .err())
                .contains("2 files did not pass: club/minutes.txt, loose.txt");
        cli.run("pack", "club/sound.txt", "loose.txt").expect(3);
        cli.run("pack", "club/sound.txt", "typo.txt").expect(2);
        cli.run("pack", "-").expect(2);

        assertThat(home).isDirectoryNotContaining("glob:**{.zip,-tmp}");
    }

    @Test
    void thePackSaysWhenTheLedgerHasNoEvidenceOrWasNotAsked() throws IOException {
        assertThat(cli.ok("pack", "club/minutes.txt").err()).contains("no time-stamp", "The ledger had none");
        Cli elsewhere = cli.with("HOLDFAST_DATA", home.resolve("nowhere")).with("HOLDFAST_LEDGER", ledger);
        assertThat(elsewhere.run("pack", "club").expect(3).err()).contains("add --offline");
        elsewhere.ok("pack", "club", "--offline");

        assertThat(unpack("minutes.txt").report())
                .contains("no correction of this document", "The ledger had none", "note=hush")
                .contains("was in the history that the ledger showed");
        assertThat(unpack("club").report())
                .contains("was not asked whether", "was not asked for any")
                .doesNotContain("no correction", "current", "was in the history that the ledger showed");
    }

    @Test
    void aWithdrawalIsReportedWithItsReceiptEvenAfterAFreshAnchor() throws IOException {
        cli.ok("withdraw", minutes, "--reason", "never adopted");

        assertThat(cli.ok("pack", "club/minutes.txt").err()).contains("has been withdrawn");

        Unpacked pack = unpack("minutes.txt");
        assertThat(pack.read("README.txt")).contains("HAS BEEN WITHDRAWN");
        assertThat(pack.report()).contains("Reason, as given never adopted").doesNotContain("current");
        assertThat(verify(pack, "--receipt-only", "withdrawals/1.receipt.json").toString())
                .contains(minutes);

        cli.ok("anchor", cli.write("again.txt", "draft"), "--reference", minutes);
        cli.ok("pack", "again.txt");
        assertThat(unpack("again.txt").report()).contains(minutes + " (withdrawn)", "has another anchor");
    }

    @Test
    void textThatTheLedgerHasErasedIsLeftOutOfSavedReceipts() throws IOException {
        String naming = cli.ok("role", "name", "The Clerk", "--json").json().string("record_id");
        cli.ok("anchor", cli.write("club/later.txt", "later"), "--meta", "note=kept");
        cli.ok("pack", "club", "--out", "before.evidence.zip");
        assertThat(unpack("before").report()).contains("note=hush", "Named by the entity The Clerk");
        cli.ok("erase", minutes);
        cli.ok("erase", naming);

        assertThat(cli.ok("pack", "club").err()).contains("All 2 documents have a receipt with text that the ledger");

        Unpacked pack = unpack("club");
        assertThat(pack.report())
                .contains("has erased this anchor's free text", "such as a name", "note=kept")
                .doesNotContain("hush", "Clerk");
        assertThat(verify(pack, "document/club/minutes.txt").toString()).doesNotContain("hush");
        assertThat(verify(pack, "document/club/later.txt").toString())
                .contains("kept")
                .doesNotContain("Clerk");
        assertThat(cli.ok("verify", "club/later.txt").out()).contains("The Clerk");
    }

    @Test
    void anArchiveWithoutNamesServesAFolder() throws IOException {
        JsonObject archive = JsonObject.parse(Files.readAllBytes(home.resolve("club/holdfast.receipts.json")));
        Files.delete(home.resolve("club/holdfast.receipts.json"));
        Files.write(home.resolve("api.json"), archive.without("files").encode());

        cli.ok("pack", "club", "--receipt", "api.json", "--offline");

        assertThat(verify(unpack("club"), "document/club/minutes.txt").string("anchor_id"))
                .isEqualTo(minutes);
    }

    @Test
    void usersTextStaysText() throws IOException {
        String markup = "</td><script>alert(1)</script>&lt;";
        Files.delete(home.resolve("club/minutes.txt"));
        cli.write("club/<img src=x>\n\u001b[2J&amp;.txt", "odd");
        cli.ok("anchor", "club", "--meta", "title=" + markup + "\u202egnp.exe");

        assertThat(cli.ok("pack", "club").err()).doesNotContain("\u001b");

        Unpacked pack = unpack("club");
        assertThat(pack.report()).contains(markup + "\\u202egnp.exe", "club/_img src=x___[2J&amp;.txt");
        for (String page : List.of("report.html", "declaration.html")) {
            assertThat(pack.read(page)).doesNotContain("\u202e", "\u001b", "href", "url(");
            assertThat(Pattern.compile("<(\\w+)")
                            .matcher(pack.read(page))
                            .results()
                            .map(tag -> tag.group(1)))
                    .isSubsetOf("html meta style title h1 h2 h3 p pre ul li table thead tr th td".split(" "));
        }
        verify(pack, "document");
    }

    @Test
    void theDeclarationIdentifiesTheDocumentsAndClaimsNoEffect() throws IOException {
        cli.ok("pack", "club", "--offline");

        Unpacked pack = unpack("club");
        assertThat(pack.read("declaration.html"))
                .contains(ledger, "club/minutes.txt", "does not claim that it has any legal effect")
                .contains(verify(pack, "document/club/minutes.txt").string("hash"));
    }

    @Test
    void debiansUnzipKeepsNamesInAnyLocale() throws IOException {
        Tool.require(Tool.isOnPath("unzip"), "unzip");
        // Through a URI, since this JVM's own locale may be ASCII.
        List<String> names = List.of("Rechnung_M%C3%BCller.pdf", "%E5%A5%91%E7%B4%84/%F0%9F%93%84.txt");
        for (String name : names) {
            Path file = Path.of(URI.create(home.toUri() + "club/" + name));
            Files.createDirectories(file.getParent());
            Files.writeString(file, name);
        }
        cli.ok("anchor", "club");
        cli.ok("pack", "club", "--offline");

        for (String locale : List.of("C", "C.UTF-8")) {
            Tool.Result unzip = Tool.run(home, Map.of("LC_ALL", locale), "unzip", "club.evidence.zip", "-d", locale);

            assertThat(unzip.status()).as(unzip.output()).isZero();
            for (String name : names) {
                Path file = Path.of(URI.create(home.toUri() + locale + "/document/club/" + name));
                assertThat(file).hasContent(name);
                assertThat(Files.getPosixFilePermissions(file)).contains(PosixFilePermission.OWNER_READ);
            }
        }
    }

    @Test
    void thePageIsPackedAndWhatGoesInIsHashedAgain() throws IOException {
        cli.write("installed/site/dist/holdfast-verify.html", "<p>the page");
        cli.write("installed/docs/formats.md", "# Formats");
        cli.write("installed/docs/transparency.md", "# The log");
        cli.ok("extract", "club/minutes.txt");
        Receipt receipt = Receipt.parse(Files.readAllBytes(home.resolve("club/minutes.txt.receipt.json")));
        SelectedLedger selected = new SelectedLedger(
                Location.Embedded.at(home), Optional.empty(), Optional.empty(), Optional.empty(), Optional.empty(), "");
        List<Exhibit> exhibits = new Exhibits(
                        selected,
                        LedgerAnswers.NOT_ASKED,
                        StandingAnswers.NOT_ASKED,
                        new ReceiptVerifier(receipt.claimedLedger()),
                        new EvidenceCheck(TrustedParties.NONE, Set.of()),
                        false)
                .of(List.of(new Documents.Document("minutes.txt", home.resolve("club/minutes.txt"), receipt)));
        Pack pack = new Pack(
                exhibits, true, LedgerAnswers.History.NOT_ASKED, Instant.EPOCH, false, 0, home.resolve("installed"));

        try (OutputStream zip = Files.newOutputStream(home.resolve("by hand.evidence.zip"))) {
            pack.writeTo(zip);
        }

        assertThat(unpack("by hand").read("holdfast-verify.html")).isEqualTo("<p>the page");
        assertThat(unpack("by hand").report()).contains("open holdfast-verify.html");
        cli.write("club/minutes.txt", "changed meanwhile");
        assertThatThrownBy(() -> pack.writeTo(OutputStream.nullOutputStream()))
                .hasMessageContaining("minutes.txt changed while it was being packed");
    }
}
