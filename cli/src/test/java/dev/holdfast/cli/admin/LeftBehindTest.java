package dev.holdfast.cli.admin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.move.Move;
import dev.holdfast.ledger.state.Halt;
import dev.holdfast.ledger.store.Bucket;
import dev.holdfast.local.FolderSites;
import dev.holdfast.local.LocalStores;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A folder that may lack the ledger's latest checkpoint proves nothing current. */
@Tag("slow")
class LeftBehindTest {
    @TempDir
    Path home;

    private Owner owner;

    @BeforeEach
    void anchorOne() throws IOException {
        owner = new Owner(home, Map.of());
    }

    private JsonObject current(String folder, int exit) {
        return owner.cli
                .run("verify", "1.txt", "--current", "--data", folder, "--ledger", owner.ledger, "--json")
                .expect(exit)
                .json();
    }

    private void assertUnknown(String folder, String why) {
        JsonObject result = current(folder, 3);
        assertThat(result.string("standing")).isEqualTo("unknown");
        assertThat(result.string("error")).contains(why);
    }

    private static Bucket noS3(String address) {
        throw new AssertionError(address);
    }

    @Test
    void notACopyNorAFolderThatItsMirrorHasLeftBehind() throws IOException {
        owner.cli.serve("--mirror", "mirror").expect(0);
        owner.cli.ok("backup", "backup");
        Folders.copy(home.resolve("data"), home.resolve("old"));
        current("data", 0);
        assertUnknown("backup", "is a backup");
        assertUnknown("mirror", "is a mirror");

        owner.anchor("data").expect(0);
        assertUnknown("old", "an old copy");

        Files.move(home.resolve("mirror"), home.resolve("unmounted"));
        assertUnknown("data", "mirror is not at");
        Files.move(home.resolve("unmounted"), home.resolve("mirror"));

        owner.restore("mirror", "new").expect(0);
        assertUnknown("data", "belongs to another folder");
        current("new", 0);
    }

    @Test
    void notAHaltedFolderNorAnOldBucket() throws IOException {
        Files.createDirectory(home.resolve("copy"));
        Folders.copy(home.resolve("data/bucket"), home.resolve("copy/bucket"));
        assertUnknown("copy", "has no table");
        owner.anchor("data").expect(0);
        Files.copy(home.resolve("data/table.sqlite"), home.resolve("copy/table.sqlite"));
        assertUnknown("copy", "older than its table");

        Files.writeString(home.resolve("data/damaged"), "a block is damaged");
        assertUnknown("data", "a block is damaged");
        Files.delete(home.resolve("data/damaged"));

        try (LocalStores local = LocalStores.open(home.resolve("data"))) {
            local.stores().table().putAll(List.of(new Halt(Halt.Reason.KEY_LOST, "The seed is gone.").item()));
        }
        assertUnknown("data", "The seed is gone");
        owner.cli.ok("list");
        current("data", 0);
    }

    @Test
    void notAFolderThatTheLedgerHasMovedAwayFrom() {
        LedgerId id = LedgerId.read(new JsonObject().put("id", owner.ledger), "id");
        try (FolderSites.OpenSite from = FolderSites.source(home.resolve("data"), LeftBehindTest::noS3);
                FolderSites.OpenSite to = FolderSites.destination(home.resolve("new"), id)) {
            new Move(from, id, new SecureRandom(), _ -> {}).to(to);
        }

        assertUnknown("data", "has moved to");
        current("new", 0);
    }
}
