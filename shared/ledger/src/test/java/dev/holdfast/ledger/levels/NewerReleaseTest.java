package dev.holdfast.ledger.levels;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.ledger.TestLedger;
import dev.holdfast.ledger.audit.Audit;
import dev.holdfast.ledger.audit.AuditException;
import dev.holdfast.ledger.fixtures.Forge;
import dev.holdfast.ledger.history.KeyChain;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.payload.FormatLevel;
import dev.holdfast.ledger.problem.Code;
import dev.holdfast.ledger.restore.Restore;
import dev.holdfast.ledger.restore.RestoreReport;
import dev.holdfast.ledger.state.Accepted;
import dev.holdfast.ledger.state.Keys;
import dev.holdfast.ledger.state.QueueEntry;
import dev.holdfast.ledger.store.Item;
import dev.holdfast.ledger.store.Key;
import dev.holdfast.ledger.store.MemoryBucket;
import dev.holdfast.ledger.store.MemoryKeyWrapper;
import dev.holdfast.ledger.store.MemoryTable;
import dev.holdfast.ledger.store.Stores;
import dev.holdfast.ledger.telemetry.Telemetry;
import dev.holdfast.mcel.UnsupportedException;
import dev.holdfast.mcel.record.LedgerRecord;
import dev.holdfast.mcel.record.RecordHeader;
import dev.holdfast.mcel.signature.ParameterSet;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Newer is not damaged: whatever meets a later release's work stops, says so and changes nothing. */
class NewerReleaseTest {
    private static final String SAYS_SO = "a newer release of Holdfast wrote";

    private final TestLedger ledger = TestLedger.inMemory();
    private final MemoryTable table = (MemoryTable) ledger.stores.table();
    private final MemoryBucket bucket = (MemoryBucket) ledger.stores.bucket();
    private final TestLedger.Actor admin = ledger.entity("acme");

    NewerReleaseTest() {
        ledger.seal();
    }

    enum Work {
        QUEUED_KIND(test -> test.accept(payload -> changed(payload, "kind", "hologram"))),
        QUEUED_VERSION(test -> test.accept(payload -> changed(payload, "v", 2))),
        QUEUED_VALUE(test -> test.accept(payload -> changed(payload, "anchor_type", "hologram"))),
        QUEUED_ITEM_FORMAT(test -> {
            Key key = Keys.record(test.accept(UnaryOperator.identity()));
            byte[] data = test.table.get(key).orElseThrow().data().clone();
            data[0] = 2;
            test.table.putAll(List.of(Item.of(key, data)));
        }),
        DECIDED_KIND(test -> test.decide(new JsonObject().put("kind", "hologram"))),
        DECIDED_UPGRADE(test ->
                test.decide(new JsonObject().put("kind", "upgrade").put("format_level", FormatLevel.LATEST + 1))),
        MARK(NewerReleaseTest::raiseMark),
        MARK_AND_HEAD(test -> {
            test.raiseMark();
            test.bucket.overwrite(Layout.HEAD, "a head in a new format".getBytes(UTF_8));
        }),
        HALT(test -> test.table.putAll(List.of(Item.of(
                Keys.HALT,
                new JsonObject()
                        .put("reason", "eclipse")
                        .put("message", "Wait.")
                        .encode()))));

        @SuppressWarnings("ImmutableEnumChecker")
        private final Consumer<NewerReleaseTest> doer;

        Work(Consumer<NewerReleaseTest> doer) {
            this.doer = doer;
        }
    }

    @ParameterizedTest
    @EnumSource(Work.class)
    void theSealerAndARestoreStopAndChangeNothing(Work work) {
        admin.anchor("an ordinary record beside it");
        work.doer.accept(this);
        List<Object> before = everything();

        assertThatThrownBy(ledger::seal)
                .isInstanceOf(UnsupportedException.class)
                .hasMessageContaining(SAYS_SO);
        assertThat(everything()).isEqualTo(before);
        assertThat(ledger.log)
                .anyMatch(line -> line.event().equals("newer_release")
                        && line.metrics().containsKey(Telemetry.Metric.SEALER_HALTED));

        assertUnsupported(this::restore);
        assertThat(everything()).isEqualTo(before);
    }

    @Test
    void aNewerSealersKeyIsNotCalledLost() {
        String seed = Layout.seed(KeyChain.claimedBy(bucket).currentKey().id());
        bucket.overwrite(seed, new JsonObject().put("v", 2).encode());
        admin.anchor("minutes");

        assertThatThrownBy(ledger::seal).isInstanceOf(UnsupportedException.class);
        assertThat(table.get(Keys.HALT)).isEmpty();
    }

    @Test
    void theApiSaysWhyItRefusesANewerTable() {
        raiseMark();
        ledger.clock.advance(Duration.ofSeconds(1));
        List<Object> before = everything();

        JsonObject problem = admin.submit(admin.claim("minutes")).expect(Code.HALTED);

        assertThat(problem.string("reason")).isEqualTo("newer_release");
        assertThat(everything()).isEqualTo(before);
    }

    @Test
    void aRestoreLeavesTheTableAloneWhenASealedBlockIsNewer() {
        Forge forge = new Forge(1);
        forge.add(
                RecordHeader.TYPE_EVENT,
                new JsonObject().put("v", 1).put("kind", "hologram").canonical());
        forge.seal();
        MemoryTable empty = new MemoryTable();
        Stores stores = new Stores(empty, forge.bucket, new MemoryKeyWrapper(1));

        assertUnsupported(() -> Restore.run(stores, forge.id(), Duration.ZERO));
        assertThat(empty.items()).isEmpty();
    }

    @Test
    void aLedgerThatStartedAtALaterLevelIsAuditedWithACaveatAndNotRestored() {
        Forge forge = new Forge(1, ParameterSet.ML_DSA_44, FormatLevel.LATEST + 1);
        MemoryTable empty = new MemoryTable();
        Stores stores = new Stores(empty, forge.bucket, new MemoryKeyWrapper(1));

        assertThat(Audit.ledger(forge.bucket, forge.id(), new Audit.Options(true, null))
                        .notCovered())
                .contains("The meaning of 1 record of a kind unknown to this release.");
        assertUnsupported(() -> Restore.run(stores, forge.id(), Duration.ZERO));
        assertThat(empty.items()).isEmpty();
    }

    @Test
    void aPendingRecordWithANewMemberIsQueuedAgainAndSealedAsItIs() {
        RecordId id = accept(payload -> payload.put("colour", "green"));

        RestoreReport report = restore();
        ledger.seal();

        assertThat(report.setAside()).isEmpty();
        assertThat(report.requeued()).isEqualTo(1);
        JsonObject sealed = JsonObject.parse(ledger.lastAccepted().payload());
        assertThat(List.of(sealed.string("anchor_id"), sealed.string("colour"))).containsExactly(id.value(), "green");
        Audit.ledger(bucket, ledger.id(), new Audit.Options(true, null));
    }

    @Test
    void damageThatLooksLikeANewKindIsStillSetAside() {
        RecordId id = new RecordId(admin.anchor("minutes"));
        table.putAll(
                rewritten(id, payload -> changed(payload, "kind", "anchos")).items());
        MemoryTable backup = table.copy();

        RestoreReport report =
                Restore.run(new Stores(backup, bucket, ledger.stores.keyWrapper()), ledger.id(), Duration.ZERO);
        ledger.seal();

        assertThat(report.setAside()).map(RestoreReport.SetAside::id).containsExactly(id);
        assertThat(table.get(Keys.aside(id))).isPresent();
        assertThat(restore().setAside()).map(RestoreReport.SetAside::id).containsExactly(id);
    }

    private static void assertUnsupported(Runnable restore) {
        assertThatThrownBy(restore::run)
                .hasMessageContaining(SAYS_SO)
                .isInstanceOfSatisfying(
                        AuditException.class, e -> assertThat(e.kind()).isEqualTo(AuditException.Kind.UNSUPPORTED));
    }

    private RestoreReport restore() {
        return Restore.run(ledger.stores, ledger.id(), Duration.ZERO);
    }

    private List<Object> everything() {
        return List.of(
                table.items(),
                bucket.list("").stream()
                        .map(name -> name
                                + Base64.getEncoder()
                                        .encodeToString(bucket.read(name).orElseThrow()))
                        .toList());
    }

    private static JsonObject changed(JsonObject json, String member, Object value) {
        return json.without(member).put(member, value);
    }

    /** Queues a record as a newer API would. */
    private RecordId accept(UnaryOperator<JsonObject> change) {
        RecordId id = new RecordId(admin.anchor("minutes"));
        Accepted newer = rewritten(id, change);
        table.putAll(newer.items());
        table.putAll(List.of(QueueEntry.of(List.of(newer)).item()));
        return id;
    }

    private Accepted rewritten(RecordId id, UnaryOperator<JsonObject> change) {
        Accepted known = Accepted.read(table.get(Keys.record(id)).orElseThrow());
        byte[] payload = change.apply(JsonObject.parse(known.encoded())).canonical();
        return new Accepted(known.envelope(), payload, known.details(), known.visibility(), known.line(), false);
    }

    /** Decides the next block as a newer sealer would. */
    private void decide(JsonObject members) {
        RecordHeader last = ledger.records().getLast().header();
        byte[] payload = members.put("v", 1).canonical();
        RecordHeader header = new RecordHeader(
                last.sequence() + 1, last.timestamp(), payload.length, RecordHeader.TYPE_EVENT, 0, last.keyId());
        bucket.create(
                Layout.records(3), LedgerRecord.encodeAll(LedgerRecord.ofEach(List.of(header), List.of(payload))));
    }

    private void raiseMark() {
        Item mark = table.get(Keys.MARK).orElseThrow();
        JsonObject newer = changed(JsonObject.parse(mark.data()), "v", FormatLevel.LATEST + 1);
        table.putAll(List.of(Item.of(Keys.MARK, newer.encode()).withNumber(mark.number() + 1)));
    }
}
