package dev.holdfast.local;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.ledger.fixtures.MappedLedger;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.state.Halt;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a server's own audit makes of the state map. */
@Tag("slow")
class WatchTest {
    @TempDir
    Path folder;

    private static Optional<String> objectionOf(LocalStores local) {
        Watch watch = local.newWatch();
        watch.auditIfDue(() -> true);
        return watch.objection().map(Halt::message);
    }

    @Test
    void itPassesAnUpgradeAndStopsAtOldDamageAndAtAForgedRoot() throws IOException {
        try (LocalStores local = LocalStores.open(folder)) {
            MappedLedger mapped = MappedLedger.atLevelOne(local.stores());
            mapped.upgradeUpTo(3, local.stores());
            assertThat(objectionOf(local)).isEmpty();
            mapped.ledger.seal();
            mapped.sealBlock(mapped.ledger);
            assertThat(objectionOf(local)).isEmpty();

            Files.delete(EmbeddedLedger.bucketOf(folder).resolve(Layout.state(2)));
            assertThat(objectionOf(local).orElseThrow()).contains(Layout.state(2), "holdfast restore");
            local.repair(mapped.id);
            assertThat(objectionOf(local)).isEmpty();

            String forged = mapped.forgeRoot();
            assertThat(objectionOf(local).orElseThrow()).contains(forged, "does not follow from the records");
        }
    }
}
