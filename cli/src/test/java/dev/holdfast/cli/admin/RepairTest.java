package dev.holdfast.cli.admin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.cli.Cli;
import dev.holdfast.ledger.history.Layout;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** What {@code serve} and {@code restore} do about a damaged bucket. */
@Tag("slow")
class RepairTest {
    @TempDir
    Path home;

    private Owner owner;
    private Cli cli;
    private Path bucket;
    private Map<String, String> good;

    @BeforeEach
    void sealThreeBlocks() throws IOException {
        owner = new Owner(home, Map.of());
        cli = owner.cli;
        owner.anchor("data").expect(0);
        bucket = home.resolve("data/bucket");
        good = Folders.contents(bucket);
    }

    @Test
    void whatFollowsFromTheCheckpointsIsRebuiltExactly() throws IOException {
        Files.delete(bucket.resolve(Layout.HEAD));
        Files.delete(bucket.resolve(Layout.block(2)));
        Folders.flipBit(bucket.resolve("tlog/tile/entries/000.p/3"));
        Folders.flipBit(bucket.resolve(Layout.details(2)));

        assertThat(cli.ok("restore").out()).contains("Rebuilt the head, at checkpoint 3", "transparency log");

        assertThat(Folders.contents(bucket)).isEqualTo(good);
    }

    @Test
    void aLedgerGoesOnWithoutItsTableHeadLogAndSomeDetails() throws IOException {
        cli.ok("backup", "copy");
        Files.delete(home.resolve("data/table.sqlite"));
        Files.copy(
                bucket.resolve(Layout.checkpoint(1)), bucket.resolve(Layout.HEAD), StandardCopyOption.REPLACE_EXISTING);
        Folders.delete(bucket.resolve("tlog"));
        Files.writeString(bucket.resolve(Layout.details(3)), "{");

        assertThat(cli.ok("restore").out()).contains(Layout.details(3) + " was damaged", "are lost");

        owner.anchor("data").expect(0);
        owner.requireEveryReceiptOnline("data");
        cli.ok("backup", "copy");
        assertThat(Folders.contents(home.resolve("copy/bucket")))
                .containsEntry(Layout.details(3), good.get(Layout.details(3)));
    }

    @Test
    void theAdviceOnADamagedStateObjectWorksInTheLedgerAndInItsBackup() throws IOException {
        cli.ok("backup", "copy");
        Files.writeString(bucket.resolve(Layout.state(3)), "damaged");
        Files.delete(home.resolve("copy/bucket").resolve(Layout.state(2)));

        assertThat(owner.anchor("data").err()).contains(Layout.state(3), "holdfast restore");
        assertThat(cli.ok("restore").out()).contains("Rebuilt 1 object of the state map.");
        assertThat(Folders.contents(bucket)).containsEntry(Layout.state(3), good.get(Layout.state(3)));
        owner.anchor("data").expect(0);

        assertThat(cli.run("audit", "copy", "--ledger", owner.ledger).expect(1).err())
                .contains(Layout.state(2), "`holdfast backup` in a backup");
        cli.ok("successor", "next", "--from", "copy", "--ledger", owner.ledger);
        owner.restore("copy", "again", "--last-checkpoint", 3).expect(0);
        assertThat(Folders.contents(home.resolve("again/bucket")))
                .containsEntry(Layout.state(2), good.get(Layout.state(2)));
        cli.ok("backup", "copy");
        assertThat(owner.head("copy")).isEqualTo(owner.head("data"));
    }

    @Test
    void nothingIsRebuiltOverALostRecordOrCheckpoint() throws IOException {
        Cli unpinned = cli.with("XDG_CONFIG_HOME", home.resolve("colleague"));
        Files.delete(bucket.resolve(Layout.HEAD));
        for (String name : List.of(Layout.records(2), Layout.checkpoint(2), Layout.checkpoint(3))) {
            Files.move(bucket.resolve(name), home.resolve("lost"));
            Map<String, String> damaged = Folders.contents(bucket);

            assertThat(unpinned.run("restore").expect(1).err()).contains(name);

            assertThat(Folders.contents(bucket)).isEqualTo(damaged);
            Files.move(home.resolve("lost"), bucket.resolve(name));
        }
    }

    @Test
    @Timeout(120)
    void serveFindsOldDamageAndEveryCommandHaltsUntilItIsPutRight() throws IOException {
        Files.move(bucket.resolve(Layout.records(2)), home.resolve("lost"));

        assertThat(cli.serveUntil("\"halted\"").expect(0).err()).contains("bucket_damaged", Layout.records(2));

        assertThat(owner.anchor("data").exit()).isNotZero();
        assertThat(bucket.resolve(Layout.records(4))).doesNotExist();
        cli.ok("list");
        Files.move(home.resolve("lost"), bucket.resolve(Layout.records(2)));
        owner.anchor("data").expect(0);
    }
}
