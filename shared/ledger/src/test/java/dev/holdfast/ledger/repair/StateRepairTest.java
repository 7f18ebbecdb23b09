package dev.holdfast.ledger.repair;

import static dev.holdfast.ledger.fixtures.MappedLedger.headOf;
import static dev.holdfast.ledger.fixtures.MappedLedger.objectsIn;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.ledger.TestLedger;
import dev.holdfast.ledger.audit.Audit;
import dev.holdfast.ledger.audit.AuditException;
import dev.holdfast.ledger.fixtures.Forge;
import dev.holdfast.ledger.fixtures.Interposed;
import dev.holdfast.ledger.fixtures.MappedLedger;
import dev.holdfast.ledger.history.DamagedObjectException;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.mapstore.StateMap;
import dev.holdfast.ledger.payload.StateRecord;
import dev.holdfast.ledger.restore.Restore;
import dev.holdfast.ledger.seal.HaltException;
import dev.holdfast.ledger.state.Halt;
import dev.holdfast.ledger.store.Bucket;
import dev.holdfast.ledger.store.MemoryBucket;
import dev.holdfast.ledger.store.StoreException;
import dev.holdfast.ledger.store.Stores;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.record.LedgerRecord;
import dev.holdfast.mcel.record.RecordHeader;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeSet;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class StateRepairTest {
    private static final int RUNS = Integer.getInteger("state.damage.runs", 20);
    private static final Audit.Options WITH_RECORDS = new Audit.Options(true, null);

    private Stores stores = TestLedger.memoryStores();

    private MemoryBucket bucket() {
        return (MemoryBucket) stores.bucket();
    }

    private List<String> restore(MappedLedger mapped) {
        List<String> notes = Repair.run(stores, mapped.id);
        Restore.run(stores, mapped.id, Duration.ZERO);
        return notes;
    }

    private void flipBit(long block, Random random) {
        byte[] object = bucket().read(Layout.state(block)).orElseThrow();
        object[random.nextInt(object.length)] ^= (byte) (1 << random.nextInt(8));
        bucket().overwrite(Layout.state(block), object);
    }

    private void damage(long block, Random random) {
        String name = Layout.state(block);
        byte[] object = bucket().read(name).orElseThrow();
        switch (random.nextInt(8)) {
            case 0 -> bucket().remove(name);
            case 1 -> bucket().overwrite(name, Arrays.copyOf(object, random.nextInt(object.length)));
            default -> flipBit(block, random);
        }
    }

    @Test
    void damageEndsInAClearErrorOrARightProofAndARestoreUndoesIt() {
        TreeSet<String> outcomes = new TreeSet<>();
        for (int seed = 0; seed < RUNS; seed++) {
            Random random = new Random(seed * 7919L);
            stores = TestLedger.memoryStores();
            MappedLedger mapped = MappedLedger.of(seed % 2 == 1, stores);
            Map<String, Hash> before = objectsIn(bucket());
            damage(before.size() - random.nextInt(random.nextBoolean() ? 2 : before.size()), random);
            // A new process, which remembers no node. It stays up through the restore.
            TestLedger server = mapped.ledger.reopenedOn(stores);

            outcomes.add(prove(mapped, server));
            mapped.submit(server);
            outcomes.add(seal(server));
            Audit.ledger(StateMap.hiddenIn(bucket()), mapped.id, WITH_RECORDS);

            assertThat(restore(mapped))
                    .as("seed %d", seed)
                    .singleElement()
                    .asString()
                    .contains("state map");
            assertThat(objectsIn(bucket())).as("seed %d", seed).containsAllEntriesOf(before);
            mapped.requireGoesOn(server);
        }
        assertThat(outcomes).containsExactly("halted", "proved", "refused", "sealed");
    }

    private static String prove(MappedLedger mapped, TestLedger server) {
        try {
            mapped.requireRightProofs(server);
            return "proved";
        } catch (DamagedObjectException e) {
            assertThat(e.objectName()).startsWith("private/state/");
            return "refused";
        }
    }

    private static String seal(TestLedger server) {
        try {
            server.seal();
            return "sealed";
        } catch (HaltException e) {
            assertThat(e.halt().reason()).isEqualTo(Halt.Reason.BUCKET_DAMAGED);
            assertThat(e).hasMessageContainingAll("private/state/", "holdfast restore");
            return "halted";
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void allObjectsAreMadeAgainEvenWithoutTheHead(boolean upgraded) {
        MappedLedger mapped = MappedLedger.of(upgraded, stores);
        Map<String, Hash> before = objectsIn(bucket());
        before.keySet().forEach(bucket()::remove);
        bucket().remove(Layout.HEAD);

        assertThat(restore(mapped)).contains("Rebuilt " + before.size() + " objects of the state map.");

        assertThat(objectsIn(bucket())).isEqualTo(before);
        assertThat(restore(mapped)).isEmpty();
        mapped.requireGoesOn(mapped.ledger);
    }

    @Test
    void aLedgerAtLevelOneGetsNone() {
        MappedLedger mapped = MappedLedger.atLevelOne(stores);

        assertThat(restore(mapped)).isEmpty();
        assertThat(bucket().list("private/state/")).isEmpty();
    }

    @Test
    void anUpgradeThatMeetsDamageGoesOnAfterARestore() {
        MappedLedger mapped = MappedLedger.atLevelOne(stores);
        mapped.upgradeUpTo(4, stores);
        Map<String, Hash> before = objectsIn(bucket());
        bucket().remove(Layout.state(1));
        flipBit(2, new Random(1));
        assertThat(seal(mapped.ledger)).isEqualTo("halted");

        restore(mapped);

        assertThat(objectsIn(bucket())).containsAllEntriesOf(before);
        mapped.requireGoesOn(mapped.ledger);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aDecidedBlocksObjectIsMendedButNeverTheFirstToBeStored(boolean wasStored) {
        MappedLedger mapped = MappedLedger.founded(stores);
        long next = headOf(bucket()) + 1;
        String fatal = wasStored ? Layout.block(next) : Layout.state(next);
        Bucket failing = Interposed.on(Bucket.class, bucket(), (method, arguments) -> {
            if (method.equals("create") && arguments[0].equals(fatal)) {
                throw new StoreException("killed");
            }
        });
        TestLedger dying = mapped.ledger.reopenedOn(new Stores(stores.table(), failing, stores.keyWrapper()));
        assertThatThrownBy(() -> mapped.sealBlock(dying)).hasMessage("killed");
        Map<String, Hash> before = objectsIn(bucket());
        flipBit(wasStored ? next : 1, new Random(1));

        restore(mapped);

        assertThat(objectsIn(bucket())).isEqualTo(before);
        mapped.requireGoesOn(mapped.ledger);
    }

    @Test
    void aForgedRootIsNotRepairedAway() {
        MappedLedger mapped = MappedLedger.founded(stores);
        mapped.sealBlock(mapped.ledger);
        Map<String, Hash> before = objectsIn(bucket());
        String forged = mapped.forgeRoot();

        assertThatThrownBy(() -> restore(mapped))
                .isInstanceOf(AuditException.class)
                .hasMessageContainingAll(forged, "does not follow from the records");
        assertThat(objectsIn(bucket())).isEqualTo(before);
    }

    @Test
    void aNewerReleasesObjectsAreLeftAsTheyAre() {
        Forge forge = new Forge(1);
        forge.add(
                RecordHeader.TYPE_EVENT,
                new JsonObject().put("v", 1).put("kind", "from_the_future").canonical());
        forge.seal();
        byte[] theirs = {2};
        forge.bucket.overwrite(Layout.state(1), theirs);

        assertThatThrownBy(() -> StateRepair.run(forge.bucket, forge.id()))
                .isInstanceOfSatisfying(
                        AuditException.class, e -> assertThat(e.kind()).isEqualTo(AuditException.Kind.UNSUPPORTED));
        assertThat(forge.bucket.read(Layout.state(1))).hasValue(theirs);
    }

    /** Before an upgrade no state record vouches for a root, so only the checkpoint can tell. */
    @Test
    void nothingIsMadeFromRecordsThatWereNotSigned() {
        MappedLedger mapped = MappedLedger.of(true, stores);
        Map<String, Hash> before = objectsIn(bucket());
        List<LedgerRecord> records =
                LedgerRecord.decodeAll(bucket().read(Layout.records(3)).orElseThrow());
        assertThat(records).noneMatch(StateRecord::closesBlock);
        bucket().overwrite(Layout.records(3), LedgerRecord.encodeAll(records.subList(0, records.size() - 1)));
        flipBit(2, new Random(1));

        assertThatThrownBy(() -> restore(mapped))
                .isInstanceOf(AuditException.class)
                .hasMessageContaining("mcel/");

        assertThat(objectsIn(bucket())).isEqualTo(before);
    }
}
