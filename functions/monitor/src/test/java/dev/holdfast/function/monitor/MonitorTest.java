package dev.holdfast.function.monitor;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.ledger.TestLedger;
import dev.holdfast.ledger.fixtures.MappedLedger;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.repair.StateRepair;
import dev.holdfast.ledger.seal.GenesisOptions;
import dev.holdfast.ledger.store.MemoryBucket;
import dev.holdfast.ledger.store.ObjectSource;
import dev.holdfast.ledger.store.StoreException;
import dev.holdfast.ledger.store.Stores;
import dev.holdfast.ledger.telemetry.Telemetry;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MonitorTest {
    private final TestLedger ledger = TestLedger.inMemory();
    private final TestLedger.Actor admin = ledger.entity("acme");
    private final MemoryBucket bucket = (MemoryBucket) ledger.stores.bucket();
    private final MemoryBucket memory = new MemoryBucket();
    private long faults;

    private JsonObject run(ObjectSource source, LedgerId pinned) {
        Telemetry counter = (_, _, metrics) -> faults += metrics.get(Telemetry.Metric.MONITOR_FAULTS);
        return new Monitor(source, memory, pinned, counter).run(() -> true);
    }

    private void sealBlock(String document) {
        admin.anchor(document);
        ledger.seal();
    }

    @Test
    void eachRunChecksOnlyWhatIsNew() {
        sealBlock("first");
        assertThat(run(bucket, null).integer("blocks")).isEqualTo(2);
        sealBlock("second");

        assertThat(run(bucket, null).integer("blocks")).isEqualTo(1);
        assertThat(run(bucket, null).integer("blocks")).isZero();
        assertThat(faults).isZero();
    }

    @Test
    void anEmptyBucketIsAFaultOnlyOnceALedgerHasBeenSeen() {
        assertThat(run(new MemoryBucket(), null).string("outcome")).isEqualTo("waiting");
        run(bucket, null);

        assertThat(run(new MemoryBucket(), null).string("outcome")).isEqualTo("fault");
        assertThat(faults).isEqualTo(1);
    }

    @Test
    void aRollbackAlarmsOnEveryRunAndLeavesEvidence() {
        MemoryBucket earlier = bucket.copy();
        sealBlock("first");
        run(bucket, null);

        run(earlier, null);
        run(earlier, null);

        assertThat(faults).isEqualTo(2);
        assertThat(memory.list("evidence/")).hasSize(1);
        assertThat(run(bucket, null).string("outcome")).isEqualTo("verified");
    }

    @Test
    void anotherLedgerInTheBucketIsAFault() {
        TestLedger other = new TestLedger(TestLedger.memoryStores(), GenesisOptions.DEFAULT, ledger.clock, 2);
        other.seal();

        assertThat(run(other.stores.bucket(), ledger.id()).string("outcome")).isEqualTo("fault");
        assertThat(run(bucket, null).string("outcome")).isEqualTo("verified");
        assertThat(run(other.stores.bucket(), null).string("outcome")).isEqualTo("fault");
        assertThat(run(bucket, other.id()).string("message")).contains("LedgerId");
    }

    @Tag("slow")
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aForgedRootAlarmsOnEveryRunAfterHonestOnes(boolean upgraded) {
        Stores stores = TestLedger.memoryStores();
        MappedLedger mapped = upgraded ? MappedLedger.atLevelOne(stores) : MappedLedger.founded(stores);
        run(stores.bucket(), null);
        if (upgraded) {
            mapped.upgrade(mapped.ledger);
            run(stores.bucket(), null);
        }
        mapped.sealBlock(mapped.ledger);
        assertThat(run(stores.bucket(), null).integer("blocks")).isEqualTo(1);
        assertThat(faults).isZero();

        String forged = mapped.forgeRoot();

        assertThat(run(stores.bucket(), null).string("message")).contains(forged, "does not follow from the records");
        run(stores.bucket(), null);
        assertThat(faults).isEqualTo(2);
    }

    @Test
    @Tag("slow")
    void runsThatAreShortOfTimeWorkThroughTheBlocksFromBeforeAnUpgrade() {
        Stores stores = TestLedger.memoryStores();
        MappedLedger mapped = MappedLedger.atLevelOne(stores);
        run(stores.bucket(), null);
        mapped.upgrade(mapped.ledger);
        mapped.sealBlock(mapped.ledger);
        String forged = mapped.forgeRoot();
        Monitor hurried = new Monitor(stores.bucket(), memory, null, Telemetry.SILENT);

        List<JsonObject> outcomes =
                Stream.generate(() -> hurried.run(() -> false)).limit(12).toList();

        assertThat(outcomes.getFirst().string("outcome")).isEqualTo("verified");
        assertThat(outcomes.getLast().string("message")).contains(forged);
    }

    @Test
    void aDamagedStateObjectAlarmsUntilItIsRebuilt() {
        run(bucket, null);
        sealBlock("first");
        bucket.overwrite(Layout.state(2), new byte[1]);

        assertThat(run(bucket, null).string("message")).contains(Layout.state(2));

        StateRepair.run(bucket, ledger.id());
        assertThat(run(bucket, null).string("outcome")).isEqualTo("verified");
    }

    @Test
    void anOutageFailsTheRunAndIsNoFault() {
        ObjectSource unreachable = _ -> {
            throw new StoreException("S3 is down");
        };

        assertThatThrownBy(() -> run(unreachable, ledger.id())).hasMessageContaining("S3 is down");
        assertThat(faults).isZero();
    }
}
