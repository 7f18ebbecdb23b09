package dev.holdfast.cli.verify;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.cli.Cli;
import dev.holdfast.ledger.json.JsonObject;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Standing and staples, with an embedded ledger. */
@Tag("slow")
class CurrentTest {
    @TempDir
    Path home;

    private Cli cli;

    @BeforeEach
    void selectALedger() {
        cli = new Cli(home).with("HOLDFAST_DATA", home.resolve("ledger"));
    }

    private JsonObject read(String name) throws IOException {
        return JsonObject.parse(Files.readAllBytes(home.resolve(name)));
    }

    /** No outside party vouches here, so the command has no verdict on its evidence. */
    private void staple(String path) {
        assertThat(cli.run("verify", path, "--add-evidence").expect(3).err()).contains("the standing is saved");
    }

    @Test
    void aStapleSaysAsOfWhenAndOnlyANewerOrASoundOneReplacesIt() throws IOException {
        cli.write("deed", "the deed");
        cli.write("note", "a note");
        cli.ok("anchor", "deed", "note");
        assertThat(cli.ok("verify", "deed", "--json").json().has("standing")).isFalse();
        assertThat(cli.ok("verify", "deed", "--current").out()).contains("current as of", "the ledger's latest");
        assertThat(read("deed.receipt.json").has("standing")).isFalse();
        staple("deed");
        JsonObject early = read("deed.receipt.json");
        cli.ok("withdraw", "deed");

        assertThat(cli.ok("verify", "deed").out())
                .contains("current as of", "stapled proof", "see --current")
                .doesNotContain("the stapled standing");
        assertThat(cli.ok("verify", "deed", "--online").out())
                .startsWith("Verified deed, but WITHDRAWN\n")
                .contains("WITHDRAWN at");
        JsonObject refusal =
                cli.run("verify", "deed", "--current", "--json").expect(1).json();
        assertThat(refusal.string("standing")).isEqualTo("withdrawn");
        assertThat(refusal.flag("verified")).isFalse();
        cli.run("verify", "deed", "--current", "--add-evidence").expect(1);
        JsonObject offline = cli.ok("verify", "deed", "--json").json();
        assertThat(List.of(offline.string("standing"), offline.string("standing_source")))
                .containsExactly("withdrawn", "staple");
        assertThat(offline.time("ended_at")).isEqualTo(refusal.time("ended_at"));

        staple("note");
        JsonObject sound = read("deed.receipt.json");
        JsonObject foreign = read("note.receipt.json").object("standing");
        for (JsonObject bad : List.of(foreign, early.object("standing").without("endings"))) {
            cli.write("deed.receipt.json", sound.without().put("standing", bad).pretty());
            assertThat(cli.run("verify", "deed", "--json").expect(1).json().string("check"))
                    .isEqualTo("standing");
            cli.run("pack", "deed", "--offline").expect(1);
            staple("deed");
            assertThat(read("deed.receipt.json")).isEqualTo(sound);
        }

        JsonObject newer = sound.without().put("standing", new JsonObject().put("format", "holdfast-standing/2"));
        cli.write("deed.receipt.json", newer.pretty());
        assertThat(cli.ok("verify", "deed").out()).contains("only a newer release", "later correction");
        cli.run("verify", "deed", "--add-evidence").expect(3);
        assertThat(read("deed.receipt.json")).isEqualTo(newer);
    }

    @Test
    void aFolderIsCurrentOnlyIfEachFileIsAndItsArchiveHoldsTheStateOnce() throws IOException {
        List.of("a", "b", "c").forEach(name -> cli.write("box/" + name, "text " + name));
        cli.ok("anchor", "box");
        assertThat(cli.ok("verify", "box", "--current", "--json").json().string("standing"))
                .isEqualTo("current");
        staple("box");
        cli.write("better", "a better text");
        cli.ok("anchor", "better", "--supersedes", "box/b");

        JsonObject result =
                cli.run("verify", "box", "--current", "--json").expect(1).json();
        assertThat(result.objects("files").stream().map(file -> file.string("standing")))
                .containsExactly("current", "superseded", "current");
        assertThat(cli.ok("verify", "box", "--online").out()).containsPattern("superseded +b \\(at ");
        assertThat(cli.ok("verify", "box").out()).contains("3 current as of");

        cli.ok("pack", "box", "--out", "box.zip");
        try (FileSystem zip = FileSystems.newFileSystem(home.resolve("box.zip"))) {
            assertThat(Files.readString(zip.getPath("report.html")))
                    .contains("signed that it was superseded as of")
                    .doesNotContain("the stapled standing");
            Files.copy(zip.getPath("document/holdfast.receipts.json"), home.resolve("packed.receipts.json"));
        }
        assertThat(cli.ok("verify", "box", "--receipt", "packed.receipts.json").out())
                .contains(", but 1 SUPERSEDED\n", "2 current, 1 superseded as of");

        staple("box");
        cli.write("box/d", "one more");
        cli.ok("anchor", "box");
        JsonObject archive = read("box/holdfast.receipts.json");
        assertThat(archive.objects("standing")).hasSize(1);
        assertThat(cli.ok("verify", "box").out()).contains("2 current, 1 unknown, 1 superseded", "for 1 file");
        cli.ok("extract", "box/b", "--out", ".");
        assertThat(cli.ok("verify", "box/b", "--receipt", "b.receipt.json").out())
                .contains("SUPERSEDED at");

        cli.write("box/holdfast.receipts.json", archive.pretty().replace("\"superseded\"", "\"withdrawn\""));
        assertThat(cli.run("verify", "box").expect(1).err()).contains("b: the standing check failed");
        cli.run("extract", "box/b", "--out", "other").expect(1);

        JsonObject newer =
                new JsonObject().put("format", "holdfast-standings/2").put("proofs", "unread");
        List<JsonObject> both = List.of(archive.objects("standing").getFirst(), newer);
        cli.write("box/holdfast.receipts.json", archive.put("standing", both).pretty());
        cli.write("box/e", "and another");
        cli.ok("anchor", "box");
        assertThat(read("box/holdfast.receipts.json").objects("standing")).isEqualTo(both);
    }
}
