package dev.holdfast.ledger.copy;

import static dev.holdfast.ledger.fixtures.MappedLedger.headOf;
import static dev.holdfast.ledger.fixtures.MappedLedger.objectsIn;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.ledger.TestLedger;
import dev.holdfast.ledger.audit.AuditException;
import dev.holdfast.ledger.export.Export;
import dev.holdfast.ledger.fixtures.Interposed;
import dev.holdfast.ledger.fixtures.MappedLedger;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.repair.Repair;
import dev.holdfast.ledger.restore.Restore;
import dev.holdfast.ledger.store.Bucket;
import dev.holdfast.ledger.store.MemoryBucket;
import dev.holdfast.ledger.store.MemoryTable;
import dev.holdfast.ledger.store.Stores;
import dev.holdfast.mcel.Hash;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What backups, mirrors and exports do with the state objects. */
@Tag("slow")
class StateCopyTest {
    private static final byte[] DAMAGED = {1, 2, 3};

    private final Stores stores = TestLedger.memoryStores();
    private final MemoryBucket bucket = (MemoryBucket) stores.bucket();
    private final MemoryBucket copy = new MemoryBucket();
    private final MemoryBucket fresh = new MemoryBucket();

    /** The copy, which fails the test if it is given a block's state object before that block's records. */
    private final Bucket watched = Interposed.on(Bucket.class, copy, (method, arguments) -> {
        if (method.equals("create") && arguments[0] instanceof String name && Layout.isState(name)) {
            assertThat(copy.read(Layout.records(Long.parseLong(name.substring(name.lastIndexOf('/') + 1)))))
                    .isPresent();
        }
    });

    private final Mirror mirror = new Mirror("there", watched, "old");
    private final Stores mirrored =
            new Stores(stores.table(), new MirroredBucket(bucket, mirror, stores.keyWrapper()), stores.keyWrapper());

    private Copier.Report backUp(MappedLedger mapped, Copier.Compare compare) {
        return Copier.copy(bucket, watched, stores.keyWrapper(), mapped.id, compare);
    }

    private TestLedger startMirror(MappedLedger mapped) {
        mirror.catchUp(bucket, stores.keyWrapper(), mapped.id);
        new Label(Label.Kind.MIRROR, mapped.id, "there", "old").replace(Optional.empty(), copy);
        return mapped.ledger.reopenedOn(mirrored);
    }

    private void requireGoesOnIn(Bucket place, MappedLedger mapped, Map<String, Hash> expected) {
        assertThat(objectsIn(place)).isEqualTo(expected).hasSize((int) headOf(place));
        Stores restored = new Stores(new MemoryTable(), place, stores.keyWrapper());
        Restore.run(restored, mapped.id, Duration.ZERO);
        mapped.requireGoesOn(mapped.ledger.reopenedOn(restored));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aBackupHoldsThemAndARestoreFromItNeedsNone(boolean upgraded) {
        MappedLedger mapped = MappedLedger.of(upgraded, stores);
        backUp(mapped, Copier.Compare.ALL_BLOCKS);
        assertThat(objectsIn(copy)).isEqualTo(objectsIn(bucket));
        copy.remove(Layout.state(2));
        copy.overwrite(Layout.state(3), DAMAGED);

        Copier.recover(copy, fresh, stores.keyWrapper(), mapped.id);

        requireGoesOnIn(fresh, mapped, objectsIn(bucket));
    }

    @Test
    void aBackupMendsItsOwnAndNeverTakesADamagedOne() {
        MappedLedger mapped = MappedLedger.founded(stores);
        Map<String, Hash> sound = objectsIn(bucket);
        backUp(mapped, Copier.Compare.ALL_BLOCKS);
        copy.overwrite(Layout.state(3), DAMAGED);

        assertThat(backUp(mapped, Copier.Compare.ALL_BLOCKS).mended()).containsExactly(Layout.state(3));

        bucket.overwrite(Layout.state(3), DAMAGED);
        assertThatThrownBy(() -> backUp(mapped, Copier.Compare.ALL_BLOCKS))
                .isInstanceOf(AuditException.class)
                .hasMessageContaining(Layout.state(3));
        assertThat(objectsIn(copy)).isEqualTo(sound);
    }

    @Test
    void aQuickBackupGoesBackForWhatAnUpgradeAdds() {
        MappedLedger mapped = MappedLedger.atLevelOne(stores);
        backUp(mapped, Copier.Compare.NEW_BLOCKS);
        assertThat(copy.list("private/state/")).isEmpty();
        mapped.upgradeUpTo(3, stores);
        backUp(mapped, Copier.Compare.NEW_BLOCKS);
        mapped.ledger.seal();

        backUp(mapped, Copier.Compare.NEW_BLOCKS);

        requireGoesOnIn(copy, mapped, objectsIn(bucket));
    }

    @Test
    void aMirrorThatIsStartedDuringAnUpgradeGetsThemAll() {
        MappedLedger mapped = MappedLedger.atLevelOne(stores);
        mirror.catchUp(bucket, stores.keyWrapper(), mapped.id);
        mapped.upgradeUpTo(4, stores);

        TestLedger server = startMirror(mapped);
        assertThat(objectsIn(copy)).isEqualTo(objectsIn(bucket));
        server.seal();

        requireGoesOnIn(copy, mapped, objectsIn(bucket));
    }

    @Test
    void anUpgradeFirstGivesTheMirrorTheBlocksThatWereSealedAroundIt() {
        MappedLedger mapped = MappedLedger.atLevelOne(stores);
        TestLedger server = startMirror(mapped);
        mapped.sealBlock(mapped.ledger);

        mapped.upgrade(server);

        requireGoesOnIn(copy, mapped, objectsIn(bucket));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void takingOverAMirrorMendsIt(boolean upgraded) {
        MappedLedger mapped = MappedLedger.of(upgraded, stores);
        mapped.sealBlock(startMirror(mapped));
        assertThat(objectsIn(copy)).isEqualTo(objectsIn(bucket));
        copy.remove(Layout.state(2));
        copy.overwrite(Layout.state(headOf(copy)), DAMAGED);
        Mirror taken = new Mirror("there", watched, "new");

        taken.takeOver(Label.of(copy).orElseThrow(), fresh, stores.keyWrapper());

        requireGoesOnIn(new MirroredBucket(fresh, taken, stores.keyWrapper()), mapped, objectsIn(bucket));
        assertThat(objectsIn(copy)).isEqualTo(objectsIn(fresh));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void anExportNeedsNoneAndWithTheSeedsGivesThemBack(boolean upgraded) throws IOException {
        MappedLedger mapped = MappedLedger.of(upgraded, stores);
        Map<String, Hash> sound = objectsIn(bucket);
        bucket.overwrite(Layout.state(3), DAMAGED);

        Export.to(bucket, mapped.id, fresh::overwrite, new Export.Options(true, true, false));
        assertThat(fresh.list("private/state/")).isEmpty();
        bucket.list("private/keys/")
                .forEach(seed -> fresh.create(seed, bucket.read(seed).orElseThrow()));
        Repair.run(new Stores(new MemoryTable(), fresh, stores.keyWrapper()), mapped.id);

        requireGoesOnIn(fresh, mapped, sound);
    }
}
