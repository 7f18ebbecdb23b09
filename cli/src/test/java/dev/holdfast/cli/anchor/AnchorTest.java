package dev.holdfast.cli.anchor;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.cli.Cli;
import dev.holdfast.ledger.id.HashAlgorithm;
import dev.holdfast.ledger.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HexFormat;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Single files, in an embedded ledger. */
class AnchorTest {
    private static final String SHA256_OF_ABC =
            "sha256:ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";

    @TempDir
    Path home;

    private Cli cli;

    @BeforeEach
    void writeDocument() {
        cli = new Cli(home);
        cli.write("minutes.txt", "abc");
    }

    @Test
    void aFirstAnchorSetsEverythingUpAndSaysWhatToTryNext() throws IOException {
        Cli.Result first = cli.ok("anchor", "minutes.txt");

        Path data = home.resolve(".local/share/holdfast").toRealPath();
        assertThat(first.err()).contains("embedded ledger", data.toString());
        assertThat(first.out()).contains("Anchored minutes.txt", SHA256_OF_ABC, "Next: holdfast verify minutes.txt");
        assertThat(Files.getPosixFilePermissions(data.resolve("entities/default.key")))
                .isEqualTo(PosixFilePermissions.fromString("rw-------"));
        JsonObject verdict = cli.ok("verify", "minutes.txt", "--json").json();
        assertThat(verdict.string("entity_id")).isEqualTo("default");
        assertThat(verdict.string("role")).isEqualTo("admin");
        assertThat(verdict.has("details")).as("no name is sent unasked").isFalse();
    }

    @Test
    void anchoringAgainChangesNothingAndALostReceiptComesBack() throws IOException {
        String id = anchor("minutes.txt").string("anchor_id");
        byte[] receipt = Files.readAllBytes(home.resolve("minutes.txt.receipt.json"));

        assertThat(anchor("minutes.txt").string("status")).isEqualTo("unchanged");
        Files.delete(home.resolve("minutes.txt.receipt.json"));
        JsonObject recovered = anchor("minutes.txt");

        assertThat(recovered.string("status")).isEqualTo("already_anchored");
        assertThat(recovered.string("anchor_id")).isEqualTo(id);
        assertThat(home.resolve("minutes.txt.receipt.json")).hasBinaryContent(receipt);
    }

    @Test
    void theReceiptOfAnEarlierVersionIsKeptAndSoIsADamagedOne() throws IOException {
        anchor("minutes.txt");
        cli.write("minutes.txt", "abcd");
        anchor("minutes.txt");
        Path earlier = earlierReceipts().getFirst();
        cli.write("minutes.txt.receipt.json", "{ torn");
        anchor("minutes.txt");

        cli.reading("abc".getBytes(UTF_8)).ok("verify", "-", "--receipt", earlier);
        cli.ok("verify", "minutes.txt");
        assertThat(earlierReceipts())
                .hasSize(2)
                .anySatisfy(kept -> assertThat(kept).hasContent("{ torn"));
    }

    @Test
    void aCorrectionIsRecordedAndTheOldVersionDrawsAWarning() {
        String original = anchor("minutes.txt").string("anchor_id");
        cli.write("corrected.txt", "abd");

        String correction = anchor("corrected.txt", "--supersedes", original).string("anchor_id");

        assertThat(cli.ok("verify", "corrected.txt", "--json").json().string("supersedes"))
                .isEqualTo(original);
        assertThat(anchor("corrected.txt").string("anchor_id")).isEqualTo(correction);
        assertThat(cli.ok("anchor", "minutes.txt").err()).contains("superseded by " + correction);
        cli.write("rival.txt", "abe");
        assertThat(cli.run("anchor", "rival.txt", "--supersedes", original)
                        .expect(1)
                        .out())
                .contains("REFUSED rival.txt", correction, "again, once you have dealt with each file");
        assertThat(home.resolve("rival.txt.receipt.json")).doesNotExist();
    }

    @Test
    void theOptionsReachTheRecord() {
        cli.write("order.txt", "order");
        String order = anchor("order.txt", "--entity", "acme").string("anchor_id");

        anchor("minutes.txt --type Invoice --algorithm SHA3-512 --uri https://example.org/a --meta no=7=7 --send-names"
                .concat(" --reference " + order)
                .split(" "));

        JsonObject verdict =
                cli.ok("verify", "minutes.txt", "--entity", "acme", "--json").json();
        assertThat(verdict.string("anchor_type")).isEqualTo("invoice");
        assertThat(verdict.string("reference_id")).isEqualTo(order);
        assertThat(verdict.string("hash")).startsWith("sha3-512:b751850b1a57168a");
        assertThat(verdict.object("details").string("uri")).isEqualTo("https://example.org/a");
        assertThat(verdict.object("details").object("metadata"))
                .isEqualTo(new JsonObject().put("no", "7=7").put("file_name", "minutes.txt"));
    }

    @Test
    void otherDetailsForTheSameContentAreRefusedButNoneAreAccepted() throws IOException {
        String id = anchor("minutes.txt", "--meta", "year=2026").string("anchor_id");

        assertThat(cli.run("anchor", "minutes.txt", "--meta", "year=2027")
                        .expect(1)
                        .out())
                .contains(id);
        Files.delete(home.resolve("minutes.txt.receipt.json"));
        assertThat(anchor("minutes.txt").string("anchor_id")).isEqualTo(id);
    }

    @Test
    void standardInputIsAnchored() {
        cli.reading("abc".getBytes(UTF_8)).ok("anchor", "-", "--out", "receipts");

        cli.ok("verify", "minutes.txt", "--receipt", "receipts/stdin.receipt.json");
    }

    @Test
    void emptyStandardInputDrawsAWarningAndAnEmptyFileDoesNot() {
        assertThat(cli.ok("anchor", "-").err()).contains("standard input was empty");
        assertThat(cli.ok("anchor", cli.write("empty", "")).err()).doesNotContain("warning");
    }

    @Test
    void aLargeFileIsHashedWholeAndInOrder() throws IOException {
        byte[] content = new byte[(17 << 20) + 1];
        new SplittableRandom(1).nextBytes(content);
        Files.write(home.resolve("large"), content);

        assertThat(anchor("large", "--dry-run").string("hash"))
                .isEqualTo("sha256:"
                        + HexFormat.of()
                                .formatHex(HashAlgorithm.SHA256.newDigest().digest(content)));
    }

    @Test
    void aDryRunCreatesNothing() throws IOException {
        assertThat(anchor("minutes.txt", "--dry-run").string("hash")).isEqualTo(SHA256_OF_ABC);

        try (Stream<Path> files = Files.list(home)) {
            assertThat(files).containsExactly(home.resolve("minutes.txt"));
        }
    }

    @Test
    void withoutWaitingTheNextRunCollectsTheReceipt() {
        JsonObject accepted = anchor("minutes.txt", "--no-wait");

        assertThat(accepted.string("status")).isEqualTo("pending");
        assertThat(home.resolve("minutes.txt.receipt.json")).doesNotExist();
        assertThat(anchor("minutes.txt").string("anchor_id")).isEqualTo(accepted.string("anchor_id"));
        cli.ok("verify", "minutes.txt");
    }

    @Test
    void aMembersSignatureIsMadeAndChecked() throws IOException {
        anchor("minutes.txt");
        String keyId = cli.ok("keygen", "--signing", "me.key", "--json").json().string("key_id");
        cli.write("signed.txt", "signed");

        anchor("signed.txt", "--signing-key", "me.key", "--meta", "a=b");

        assertThat(cli.ok("verify", "signed.txt", "--json").json().string("signed_by"))
                .isEqualTo(keyId);
        assertThat(cli.ok("anchor", "minutes.txt", "--signing-key", "me.key").err())
                .contains("not signed");
        String saved = Files.readString(home.resolve("me.key"));
        cli.write(
                "me.key", saved.replace(JsonObject.parse(saved.getBytes(UTF_8)).string("seed"), "A".repeat(43) + "="));
        assertThat(cli.run("anchor", "signed.txt", "--signing-key", "me.key")
                        .expect(2)
                        .err())
                .contains("seed does not give the key");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "minutes.txt absent.txt|absent.txt: no such file",
                "empty|no file to anchor",
                "minutes.txt --meta year|not KEY=VALUE",
                "minutes.txt --meta a=1 --meta a=2|second value",
                "minutes.txt --uri javascript:alert(1)|script and data schemes",
                "minutes.txt --type invoce|--type",
                "minutes.txt other/minutes.txt --supersedes anc_1|one file",
                "minutes.txt other/minutes.txt --out receipts|would share",
                "minutes.txt --out minutes.txt|--out DIR",
                "minutes.txt --url http://127.0.0.1:1|HOLDFAST_API_KEY"
            })
    void aMistakeIsNamedBeforeAnythingIsAnchored(String arguments, String message) throws IOException {
        Files.createDirectory(home.resolve("empty"));
        cli.write("other/minutes.txt", "other");

        assertThat(cli.run((Object[]) ("anchor " + arguments).split(" "))
                        .expect(2)
                        .err())
                .contains(message);
        assertThat(home.resolve(".local")).doesNotExist();
    }

    private JsonObject anchor(String... arguments) {
        return cli.ok(Stream.concat(Stream.of("anchor", "--json"), Stream.of(arguments))
                        .toArray())
                .json()
                .objects("files")
                .getFirst();
    }

    private List<Path> earlierReceipts() throws IOException {
        try (Stream<Path> files = Files.list(home)) {
            return files.filter(file -> file.toString().contains("minutes.txt.was-"))
                    .toList();
        }
    }
}
