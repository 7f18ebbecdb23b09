package dev.holdfast.ledger.levels;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.holdfast.ledger.ReleasedCode;
import dev.holdfast.ledger.TestLedger;
import dev.holdfast.ledger.audit.Audit;
import dev.holdfast.ledger.audit.AuditReport;
import dev.holdfast.ledger.fixtures.Interposed;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.payload.Envelope;
import dev.holdfast.ledger.payload.Upgrade;
import dev.holdfast.ledger.problem.Code;
import dev.holdfast.ledger.restore.Restore;
import dev.holdfast.ledger.restore.RestoreReport;
import dev.holdfast.ledger.seal.HaltException;
import dev.holdfast.ledger.state.Keys;
import dev.holdfast.ledger.store.Bucket;
import dev.holdfast.ledger.store.Item;
import dev.holdfast.ledger.store.MemoryBucket;
import dev.holdfast.ledger.store.MemoryTable;
import dev.holdfast.ledger.store.StoreException;
import dev.holdfast.ledger.store.Stores;
import dev.holdfast.ledger.store.Table;
import dev.holdfast.mcel.UnsupportedException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Test;

/** Ledgers that the released code founded, and that this code brings to level 2. */
class UpgradeTest {
    private static final String ROUTE = "/v1/ledger/upgrade";

    private final TestLedger ledger = ReleasedCode.found(TestLedger.memoryStores());
    private final TestLedger.Actor admin = ledger.entity("acme");

    @Test
    void aNewLedgerStartsAtLevelTwoAndStaysThereThroughARestore() {
        TestLedger fresh = TestLedger.inMemory();

        assertThat(request(fresh).string("status")).isEqualTo("sealed");
        assertThat(fresh.seal().blocks()).isZero();
        assertAtLevelTwo(fresh, 0);
        assertAtLevelTwo(restored(fresh, new MemoryTable("new")), 0);
    }

    @Test
    void anOlderLedgerStaysOpenToTheReleasedCodeUntilTheOperatorAsks() {
        admin.post(ROUTE, new JsonObject()).expect(Code.FORBIDDEN);
        ledger.stranger.post(ROUTE, new JsonObject()).expect(Code.UNAUTHENTICATED);
        ledger.operator.post(ROUTE, new JsonObject().put("format_level", 2)).expect(Code.INVALID_FIELD);
        ledger.rotate();
        TestLedger restored = restored(ledger, new MemoryTable("new"));
        String id = admin.at(restored).anchor("minutes");

        released(restored).seal(() -> true);

        assertThat(restored.sealedAnchorIds()).containsExactly(id);
        assertThat(levelOf(restored)).isEqualTo(1);
    }

    @Test
    void theUpgradeIsOneRecordWithAReceiptHoweverOftenItIsAskedFor() {
        JsonObject first = request(ledger);
        assertThat(request(ledger)).isEqualTo(first);
        assertThat(first.string("status")).isEqualTo("pending");
        assertThat(levelOf(ledger)).isEqualTo(1);

        ledger.seal();

        assertThat(request(ledger).string("status")).isEqualTo("sealed");
        assertThat(Envelope.of(ledger.stranger
                        .receipt(first.string("record_id"))
                        .verify(ledger.id())
                        .record()))
                .map(Envelope::body)
                .contains(new Upgrade(new RecordId(first.string("record_id")), 2));
        assertAtLevelTwo(ledger, 1);
        assertAtLevelTwo(restored(ledger, new MemoryTable("new")), 1);
    }

    @Test
    void aReleasedSealerThatRunsFirstLeavesTheRequestAlone() {
        request(ledger);
        released(ledger).seal(() -> true);
        ledger.seal();

        assertAtLevelTwo(ledger, 1);
    }

    @Test
    void killedAtAnyWriteItIsFinishedByTheNextSealerOrAfterARestore() {
        String queued = admin.anchor("still queued");
        request(ledger);
        for (int writes = 0; ; writes++) {
            MemoryTable table = ((MemoryTable) ledger.stores.table()).copyKeepingIdentity();
            MemoryBucket bucket = ((MemoryBucket) ledger.stores.bucket()).copy();
            if (!(catchThrowable(dyingAfter(writes, table, bucket)::seal) instanceof StoreException)) {
                assertThat(writes).isGreaterThan(10);
                return;
            }
            for (TestLedger next : List.of(restored(on(table, bucket.copy()), table.copy()), on(table, bucket))) {
                next.seal();
                assertThat(next.sealedAnchorIds()).containsExactly(queued);
                assertAtLevelTwo(next, 1);
            }
        }
    }

    @Test
    void aRestoreKeepsTheRequestOutOfTheQueue() {
        request(ledger);
        TestLedger restored = restored(ledger, ((MemoryTable) ledger.stores.table()).copy());

        released(restored).seal(() -> true);
        restored.seal();

        assertAtLevelTwo(restored, 1);
    }

    @Test
    void aDamagedRequestIsNeverSealedAndARestoreClearsIt() {
        RecordId id = new RecordId(request(ledger).string("record_id"));
        ledger.stores.table().putAll(List.of(Item.of(Keys.record(id), new byte[] {1, 0})));

        assertThatThrownBy(ledger::seal).isInstanceOf(HaltException.class).hasMessageContaining("holdfast restore");
        assertThat(Restore.run(ledger.stores, ledger.id(), Duration.ZERO).setAside())
                .map(RestoreReport.SetAside::id)
                .containsExactly(id);
        request(ledger);
        ledger.seal();

        assertAtLevelTwo(ledger, 1);
    }

    @Test
    void theReleasedApiAndRestoreChangeNothingInAnUpgradedTable() {
        request(ledger);
        ledger.seal();
        List<Item> before = ((MemoryTable) ledger.stores.table()).items();

        admin.at(ledger.sendingTo(released(ledger)::handle))
                .submit(admin.claim("minutes"))
                .expect(Code.INTERNAL_ERROR);
        assertThatThrownBy(() -> ReleasedCode.restore(ledger.stores, ledger.id()))
                .hasMessageContaining("newer release");

        assertThat(((MemoryTable) ledger.stores.table()).items()).isEqualTo(before);
    }

    @Test
    void withTheTableLostTheReleasedRestoreSpoilsNothing() {
        request(ledger);
        ledger.seal();
        TestLedger upgraded = on(new MemoryTable("new"), ledger.stores.bucket());
        assertThatThrownBy(() -> ReleasedCode.restore(upgraded.stores, ledger.id()))
                .hasMessageContaining("newer release");
        assertAtLevelTwo(restored(upgraded, upgraded.stores.table()), 1);

        // It cannot see the level in a genesis, but it stops at the state record that follows.
        TestLedger fresh = TestLedger.inMemory();
        TestLedger lost = on(new MemoryTable("new"), fresh.stores.bucket());
        assertThatThrownBy(() -> ReleasedCode.restore(lost.stores, fresh.id())).hasMessageContaining("newer release");
        assertAtLevelTwo(restored(lost, lost.stores.table()), 0);
    }

    private TestLedger dyingAfter(int writes, Table table, Bucket bucket) {
        AtomicInteger left = new AtomicInteger(writes);
        BiConsumer<String, Object[]> mayDie = (method, _) -> {
            if (method.matches("(put|delete|commit|create|swap).*") && left.getAndDecrement() <= 0) {
                throw new StoreException("the sealer died");
            }
        };
        return on(Interposed.on(Table.class, table, mayDie), Interposed.on(Bucket.class, bucket, mayDie));
    }

    private TestLedger on(Table table, Bucket bucket) {
        return ledger.reopenedOn(new Stores(table, bucket, ledger.stores.keyWrapper()));
    }

    private static TestLedger restored(TestLedger old, Table table) {
        Stores stores = new Stores(table, old.stores.bucket(), old.stores.keyWrapper());
        Restore.run(stores, old.id(), Duration.ZERO);
        return old.reopenedOn(stores);
    }

    private static ReleasedCode released(TestLedger process) {
        return new ReleasedCode(process.stores, process.clock, 7);
    }

    private static JsonObject request(TestLedger process) {
        return process.operator.post(ROUTE, new JsonObject()).expect(202);
    }

    private static long levelOf(TestLedger process) {
        return process.stranger.get("/v1/ledger").expect(200).integer("format_level");
    }

    private static void assertAtLevelTwo(TestLedger process, int upgradeRecords) {
        assertThat(levelOf(process)).isEqualTo(2);
        assertThat(process.records())
                .filteredOn(record -> Envelope.of(record).map(Envelope::body).orElse(null) instanceof Upgrade)
                .hasSize(upgradeRecords);
        AuditReport report = Audit.ledger(process.stores.bucket(), process.id(), new Audit.Options(true, null));
        assertThat(report.covered()).contains("No record is sealed twice, or before one that it names.");

        List<Item> before = ((MemoryTable) process.stores.table()).items();
        assertThatThrownBy(() -> released(process).seal(() -> true)).isInstanceOf(UnsupportedException.class);
        assertThat(((MemoryTable) process.stores.table()).items()).isEqualTo(before);
    }
}
