package dev.holdfast.ledger.seal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.ledger.ReleasedCode;
import dev.holdfast.ledger.TestLedger;
import dev.holdfast.ledger.audit.Audit;
import dev.holdfast.ledger.fixtures.Interposed;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.mapstore.StateMap;
import dev.holdfast.ledger.payload.StateRecord;
import dev.holdfast.ledger.state.Keys;
import dev.holdfast.ledger.state.Mark;
import dev.holdfast.ledger.store.Bucket;
import dev.holdfast.ledger.store.Item;
import dev.holdfast.ledger.store.MemoryBucket;
import dev.holdfast.ledger.store.StoreException;
import dev.holdfast.ledger.store.Stores;
import dev.holdfast.ledger.store.Table;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.record.LedgerRecord;
import dev.holdfast.mcel.record.RecordHeader;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class StateKeeperTest {
    @Test
    void anUpgradeCoversTheHistoryInShortRunsAndTheQueueIsSealedMeanwhile() {
        TestLedger ledger = olderLedger(9);
        TestLedger.Actor admin = ledger.entity("birch");
        ledger.operator.post("/v1/ledger/upgrade", new JsonObject()).expect(202);
        ledger.seal(questions(1)); // Shuts the released code out.

        int runs = 0;
        while (levelOf(ledger) == 1) {
            assertThat(++runs).isLessThan(10);
            int objects = bucketOf(ledger).list("private/state/").size();
            String id = admin.anchor("meanwhile " + runs);

            ledger.reopenedOn(ledger.stores).seal(questions(4));

            assertThat(bucketOf(ledger).list("private/state/").size()).isBetween(objects + 1, objects + 4);
            assertThat(levelOf(ledger) == 2 || ledger.sealedAnchorIds().contains(id))
                    .isTrue();
        }
        assertThat(runs).isGreaterThan(3);
        assertAudits(ledger);
    }

    @Test
    void anUpgradeTrustsNoProgressThatTheBucketDoesNotBearOut() {
        for (String note : List.of("{\"block\":3,\"root\":\"" + Hash.ZERO + "\"}", "{\"block\":")) {
            TestLedger ledger = olderLedger(3);
            ledger.operator.post("/v1/ledger/upgrade", new JsonObject()).expect(202);
            ledger.seal(questions(5));
            ledger.stores.table().putAll(List.of(Item.of(Keys.STATE_PROGRESS, note.getBytes(UTF_8))));

            ledger.reopenedOn(ledger.stores).seal();

            assertThat(levelOf(ledger)).isEqualTo(2);
            assertAudits(ledger);
        }
    }

    @Test
    void anotherSealersFalseOrMissingRootIsNeverSigned() {
        TestLedger ledger = TestLedger.inMemory();
        ledger.entity("acme").anchor("minutes");
        Bucket dying = Interposed.on(Bucket.class, ledger.stores.bucket(), (method, arguments) -> {
            if (method.equals("create") && arguments[0].equals(Layout.state(2))) {
                throw new StoreException("the sealer died");
            }
        });
        assertThatThrownBy(
                        ledger.reopenedOn(new Stores(ledger.stores.table(), dying, ledger.stores.keyWrapper()))::seal)
                .isInstanceOf(StoreException.class);
        List<LedgerRecord> decided =
                LedgerRecord.decodeAll(bucketOf(ledger).read(Layout.records(2)).orElseThrow());
        RecordHeader state = decided.getLast().header();
        List<LedgerRecord> without = decided.subList(0, decided.size() - 1);
        List<LedgerRecord> falsified = new ArrayList<>(without);
        falsified.add(StateRecord.of(Hash.ZERO, state.sequence(), state.timestamp(), state.keyId()));

        for (List<LedgerRecord> records : List.of(without, falsified)) {
            bucketOf(ledger).overwrite(Layout.records(2), LedgerRecord.encodeAll(records));
            assertThatThrownBy(ledger::seal).isInstanceOf(HaltException.class).hasMessageContaining("state record");
            assertThat(bucketOf(ledger).read(Layout.checkpoint(2))).isEmpty();
        }
        bucketOf(ledger).overwrite(Layout.records(2), LedgerRecord.encodeAll(decided));
        ledger.seal();
        assertAudits(ledger);
    }

    @Test
    void anEarlierMapCannotBePassedOffAsTheLatest() {
        TestLedger ledger = TestLedger.inMemory();
        TestLedger.Actor admin = ledger.entity("acme");
        ledger.seal();
        admin.anchor("to be forgotten");
        ledger.seal();
        MemoryBucket bucket = bucketOf(ledger);
        bucket.overwrite(Layout.state(3), bucket.read(Layout.state(2)).orElseThrow());
        admin.anchor("next");

        assertThatThrownBy(ledger.reopenedOn(ledger.stores)::seal)
                .isInstanceOf(HaltException.class)
                .hasMessageContainingAll(Layout.state(3), "holdfast restore");
        assertThat(bucket.read(Layout.records(4))).isEmpty();
    }

    @Test
    @Tag("slow")
    void manyCorrectionsAreSpreadOverBlocks() {
        TestLedger ledger = TestLedger.inMemory();
        TestLedger.Actor admin = ledger.entity("acme");
        List<String> ids =
                admin
                        .batch(IntStream.range(0, 1000)
                                .mapToObj(i -> admin.claim("first " + i))
                                .toList())
                        .stream()
                        .map(StateKeeperTest::idIn)
                        .toList();
        ledger.seal();
        for (int corrections = 0; corrections <= StateMap.CHANGES_IN_A_BLOCK + 100; corrections += ids.size()) {
            ledger.clock.advance(Duration.ofSeconds(1));
            ids = admin
                    .batch(ids.stream()
                            .map(id -> admin.claim(id).put("supersedes", id))
                            .toList())
                    .stream()
                    .map(StateKeeperTest::idIn)
                    .toList();
        }

        assertThat(ledger.seal()).isEqualTo(new Sealer.Report(2, 5000));
    }

    @Test
    void aReleasedSealerThatStalledThroughTheUpgradeLosesNoLaterKind() {
        TestLedger ledger = olderLedger(0);
        TestLedger.Actor admin = ledger.entity("birch");
        String anchor = admin.anchor("minutes");
        ledger.seal();
        AtomicInteger scans = new AtomicInteger();
        Table stalling = Interposed.on(Table.class, ledger.stores.table(), (method, _) -> {
            if (method.equals("queryAll") && scans.getAndIncrement() == 0) {
                ledger.operator.post("/v1/ledger/upgrade", new JsonObject()).expect(202);
                ledger.seal();
                ledger.clock.advance(Duration.ofSeconds(5));
                admin.withdraw(anchor).expect(201);
            }
        });

        new ReleasedCode(new Stores(stalling, ledger.stores.bucket(), ledger.stores.keyWrapper()), ledger.clock, 1)
                .seal(questions(1));

        assertThat(scans).hasPositiveValue();
        assertThat(ledger.seal().records()).isEqualTo(1);
    }

    private static String idIn(JsonObject result) {
        return result.object("anchor").string("anchor_id");
    }

    /** At level 1, with that many blocks of corrections. */
    private static TestLedger olderLedger(int blocks) {
        TestLedger ledger = ReleasedCode.found(TestLedger.memoryStores());
        TestLedger.Actor admin = ledger.entity("acme");
        String last = admin.anchor("first");
        for (int block = 0; block < blocks; block++) {
            last = admin.anchor(admin.claim("version " + block).put("supersedes", last));
            ledger.seal();
        }
        return ledger;
    }

    /** Time runs out after that many questions. */
    private static BooleanSupplier questions(int count) {
        AtomicInteger left = new AtomicInteger(count);
        return () -> left.getAndDecrement() > 0;
    }

    private static MemoryBucket bucketOf(TestLedger ledger) {
        return (MemoryBucket) ledger.stores.bucket();
    }

    private static int levelOf(TestLedger ledger) {
        return Mark.read(ledger.stores.table().get(Keys.MARK).orElseThrow())
                .levels()
                .sealed();
    }

    private static void assertAudits(TestLedger ledger) {
        assertThat(Audit.ledger(ledger.stores.bucket(), ledger.id(), new Audit.Options(true, null))
                        .covered())
                .anyMatch(line -> line.contains("state root"));
    }
}
