package dev.holdfast.ledger.audit;

import static dev.holdfast.ledger.audit.Audits.WITH_RECORDS;
import static dev.holdfast.ledger.audit.Audits.audit;
import static dev.holdfast.ledger.audit.Audits.failure;
import static dev.holdfast.ledger.audit.Audits.since;
import static dev.holdfast.ledger.audit.Audits.tampered;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.holdfast.ledger.TestLedger;
import dev.holdfast.ledger.fixtures.Forge;
import dev.holdfast.ledger.fixtures.ReferenceMap;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.payload.Anchor;
import dev.holdfast.ledger.payload.StateRecord;
import dev.holdfast.ledger.payload.Upgrade;
import dev.holdfast.ledger.store.MemoryBucket;
import dev.holdfast.ledger.store.ObjectSource;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.record.LedgerRecord;
import dev.holdfast.mcel.record.RecordHeader;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What an operator who holds the real key might do to the state map, in block 4 of a ledger that was upgraded. */
class StateRootTest {
    private final Scene scene = new Scene();
    private final Forge forge = scene.forge;
    private final AuditReport atLevelOne = audit(forge);

    @Test
    void honestRootsPassWithAndWithoutARotation() {
        upgrade();
        forge.add(scene.linked(scene.secretary, "second", null, scene.first.id()));
        addState(_ -> true);
        forge.rotate();

        assertThat(audit(forge).covered()).contains("2 state roots, recomputed from the records.");
        assertThat(resumed(atLevelOne).covered()).contains("2 state roots, recomputed from the records.");
    }

    @Test
    void aRootThatOmitsARecordIsCaught() {
        upgrade();
        forge.add(forge.anchor(scene.secretary, "shown"));
        Anchor omitted = forge.add(forge.anchor(scene.secretary, "omitted"));
        addState(record -> !textOf(record).contains(omitted.id().value()));

        assertCaught("does not follow from the records");
    }

    @Test
    void aRootThatListsACorrectionButKeepsItsAnchorCurrentIsCaught() {
        upgrade();
        forge.add(scene.linked(scene.secretary, "second", null, scene.first.id()));
        ReferenceMap map = mapOf(_ -> true);
        map.forgetEndings();
        addState(map.root());

        assertCaught("does not follow from the records");
    }

    @Test
    void aBlockWithoutAStateRecordIsCaught() {
        upgrade();
        scene.anchor(scene.secretary);

        assertCaught("does not end in one state record");
    }

    @Test
    void aRecordAfterTheStateRecordIsCaught() {
        upgrade();
        addState(_ -> true);
        scene.anchor(scene.secretary);

        assertCaught("does not end in one state record");
    }

    @Test
    void aSecondStateRecordIsCaught() {
        upgrade();
        addState(_ -> true);
        addState(Hash.ZERO);

        assertCaught("does not end in one state record");
    }

    @Test
    void aStateRecordAtLevelOneIsCaught() {
        addState(_ -> true);
        forge.seal();

        assertThat(tampered(Layout.records(3), () -> audit(forge))).hasMessageContaining("format level 1");
        tampered(Layout.records(3), () -> resumed(atLevelOne));
    }

    @Test
    void aKindOfALaterReleaseIsListedAndOnlyALaterLevelExcusesAnotherRoot() {
        upgrade();
        JsonObject later = new JsonObject().put("v", 1).put("kind", "later").put("entity_id", "acme");
        forge.add(RecordHeader.TYPE_EVENT, later.canonical());
        addState(_ -> true);
        forge.seal();
        assertThat(audit(forge).covered()).contains("2 state roots, recomputed from the records.");

        addState(Hash.ZERO);
        forge.seal();
        tampered(Layout.records(5), () -> audit(forge));
    }

    @Test
    void aLaterLevelMayMakeItsRootsInAnotherWay() {
        upgrade();
        JsonObject later = new JsonObject().put("v", 1).put("kind", "upgrade").put("format_level", 3);
        forge.add(RecordHeader.TYPE_EVENT, later.canonical());
        addState(Hash.ZERO);
        forge.seal();

        failure(AuditException.Kind.UNSUPPORTED, Layout.records(4), () -> audit(forge));
    }

    @Test
    void aRunThatHasNoTimeForTheOlderBlocksHasNotCaughtUp() {
        upgrade();

        AuditReport hurried = Audit.follow(forge.bucket, forge.id(), since(atLevelOne), () -> false);

        assertThat(hurried.head().number()).isEqualTo(3);
        assertThat(hurried.caughtUp()).isFalse();
        assertThat(resumed(hurried).caughtUp()).isTrue();
    }

    @Test
    void aStoredObjectMustBeThereAndRightUnlessTheSourceHasNone() {
        TestLedger ledger = TestLedger.inMemory();
        TestLedger.Actor admin = ledger.entity("acme");
        MemoryBucket bucket = (MemoryBucket) ledger.stores.bucket();
        ObjectSource export = name -> name.startsWith("private/state/") ? Optional.empty() : bucket.read(name);
        // More than the audit keeps in memory, so that it reads nodes back from its file.
        List<String> ids = idsOf(admin.batch(IntStream.range(0, 1000)
                .mapToObj(i -> admin.claim("first " + i))
                .toList()));
        for (int round = 0; round < 2; round++) {
            String text = "round " + round;
            ids = idsOf(admin.batch(ids.stream()
                    .map(id -> admin.claim(text + id).put("supersedes", id))
                    .toList()));
            ledger.seal();
        }
        AuditReport before = Audit.ledger(export, ledger.id(), WITH_RECORDS);
        admin.withdraw(ids.getFirst()).expect(201);
        ledger.seal();

        assertThat(Audit.follow(bucket, ledger.id(), since(before), () -> true).covered())
                .contains("1 state root, recomputed from the records.");
        assertThat(Audit.follow(export, ledger.id(), since(before), () -> true).covered())
                .contains("4 state roots, recomputed from the records.");
        bucket.overwrite(Layout.state(2), bucket.read(Layout.state(1)).orElseThrow());
        tampered(Layout.state(2), () -> Audit.ledger(bucket, ledger.id(), WITH_RECORDS));
        bucket.remove(Layout.state(1));
        bucket.remove(Layout.state(2));
        assertThat(catchThrowableOfType(AuditException.class, () -> Audit.ledger(bucket, ledger.id(), WITH_RECORDS))
                        .objectName())
                .isEqualTo(Layout.state(1));
    }

    private static List<String> idsOf(List<JsonObject> results) {
        return results.stream()
                .map(result -> result.object("anchor").string("anchor_id"))
                .toList();
    }

    private void upgrade() {
        forge.addNewer(Upgrade.toLatest(forge.id()));
        addState(_ -> true);
        forge.seal();
    }

    private void addState(Predicate<LedgerRecord> counts) {
        addState(mapOf(counts).root());
    }

    private void addState(Hash root) {
        forge.add(RecordHeader.TYPE_EVENT, StateRecord.of(root, 1, 0, Hash.ZERO).payload());
    }

    private ReferenceMap mapOf(Predicate<LedgerRecord> counts) {
        ReferenceMap map = new ReferenceMap();
        List<List<LedgerRecord>> blocks = forge.blocksAndPending();
        for (int block = 1; block <= blocks.size(); block++) {
            for (LedgerRecord record : blocks.get(block - 1)) {
                if (counts.test(record)) {
                    map.add(block, record);
                }
            }
        }
        return map;
    }

    private static String textOf(LedgerRecord record) {
        return new String(record.payload(), UTF_8);
    }

    /** By a whole audit, and by those that resume from before the upgrade and from after it. */
    private void assertCaught(String fault) {
        AuditReport atLevelTwo = audit(forge);
        forge.seal();

        assertThat(tampered(Layout.records(4), () -> audit(forge))).hasMessageContaining(fault);
        tampered(Layout.records(4), () -> resumed(atLevelOne));
        tampered(Layout.records(4), () -> resumed(atLevelTwo));
    }

    private AuditReport resumed(AuditReport earlier) {
        return Audit.follow(forge.bucket, forge.id(), since(earlier), () -> true);
    }
}
