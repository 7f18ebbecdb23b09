package dev.holdfast.cli.admin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.cli.Cli;
import dev.holdfast.ledger.Released;
import dev.holdfast.ledger.history.KeyChain;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.payload.Upgrade;
import dev.holdfast.ledger.state.Keys;
import dev.holdfast.ledger.store.Item;
import dev.holdfast.ledger.tlog.Tool;
import dev.holdfast.local.FolderSource;
import dev.holdfast.local.LocalStores;
import dev.holdfast.mcel.Hash;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The released commit's real jar and this checkout, on one folder. */
@Tag("slow")
class UpgradeCommandTest {
    @TempDir
    Path home;

    @Test
    void aReleasedLedgerUpgradesWithItsQueueAndTheReleasedJarThenChangesNothing() throws IOException {
        Cli cli = new Cli(home).with("HOLDFAST_DATA", home.resolve("ledger"));
        Stream.of("sealed.txt", "queued.txt", "later.txt").forEach(name -> cli.write(name, name));
        released(0, "anchor", "sealed.txt", "--data", "ledger");
        released(0, "anchor", "queued.txt", "--data", "ledger", "--no-wait");
        assertThat(queueEntries()).isEqualTo(1);
        Map<String, Hash> sealedBefore = filesIn("ledger/bucket/mcel");
        sealedBefore.remove("head");
        String id = KeyChain.claimedBy(new FolderSource(home.resolve("ledger/bucket")))
                .ledgerId()
                .toString();

        JsonObject upgraded = cli.ok("upgrade", "--json").json();

        assertThat(upgraded).isEqualTo(new JsonObject().put("format_level", 2).put("status", "sealed"));
        assertThat(queueEntries()).isZero();
        assertThat(filesIn("ledger/bucket/mcel")).containsAllEntriesOf(sealedBefore);
        JsonObject status = cli.ok("status", "--json").json();
        assertThat(status.string("ledger_id")).isEqualTo(id);
        assertThat(status.integer("format_level")).isEqualTo(2);
        assertThat(cli.ok("upgrade", "--json").json()).isEqualTo(upgraded);
        cli.ok("anchor", "queued.txt");
        cli.ok("verify", "sealed.txt");
        cli.ok("audit", "--records");
        cli.ok("receipt", Upgrade.toLatest(LedgerId.parse(id)).id(), "--out", "upgrade.receipt.json");
        assertThat(cli.ok("verify", "upgrade.receipt.json", "--receipt-only", "--json")
                        .json()
                        .string("kind"))
                .isEqualTo("upgrade");
        assertThat(cli.ok("status", "--json").json().object("head")).isEqualTo(status.object("head"));

        Map<String, Hash> before = filesIn("ledger");
        assertThat(released(3, "anchor", "later.txt", "--data", "ledger")).contains("upgrade Holdfast");
        assertThat(released(3, "restore", "--data", "ledger")).contains("upgrade Holdfast");
        assertThat(released(3, "serve", "--port", "0", "--data", "ledger")).contains("upgrade Holdfast");
        assertThat(filesIn("ledger")).isEqualTo(before);

        released(0, "verify", "queued.txt", "--ledger", id);
        assertThat(released(0, "audit", "--data", "ledger", "--records")).contains("2 records of a kind unknown");
    }

    @Test
    void aNewLedgerRefusesTheReleasedJarWhichStillVerifiesItsReceipts() throws IOException {
        Cli cli = new Cli(home).with("HOLDFAST_DATA", home.resolve("ledger"));
        cli.write("minutes.txt", "minutes");
        cli.ok("anchor", "minutes.txt");
        String id = cli.ok("status", "--json").json().string("ledger_id");
        Map<String, Hash> before = filesIn("ledger");

        assertThat(released(3, "rotate", "--data", "ledger")).contains("upgrade Holdfast");

        assertThat(filesIn("ledger")).isEqualTo(before);
        released(0, "verify", "minutes.txt", "--ledger", id);
    }

    private String released(int exit, String... arguments) {
        Tool.Result result = Released.run(home, arguments);
        assertThat(result.status()).as(result.output()).isEqualTo(exit);
        return result.output();
    }

    private long queueEntries() {
        List<Item> items = new ArrayList<>();
        try (LocalStores local = LocalStores.open(home.resolve("ledger"))) {
            local.stores().table().scan(items::add);
        }
        return items.stream()
                .filter(item -> item.key().partition().startsWith(Keys.QUEUE))
                .count();
    }

    private Map<String, Hash> filesIn(String folder) throws IOException {
        Path root = home.resolve(folder);
        Map<String, Hash> files = new TreeMap<>();
        try (Stream<Path> paths = Files.walk(root)) {
            for (Path file : paths.filter(Files::isRegularFile).toList()) {
                files.put(root.relativize(file).toString(), Hash.sha3(Files.readAllBytes(file)));
            }
        }
        return files;
    }
}
