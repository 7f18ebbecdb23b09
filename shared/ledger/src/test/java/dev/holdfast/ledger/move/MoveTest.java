package dev.holdfast.ledger.move;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.ledger.ReleasedCode;
import dev.holdfast.ledger.Reply;
import dev.holdfast.ledger.TestLedger;
import dev.holdfast.ledger.audit.Audit;
import dev.holdfast.ledger.copy.Copier;
import dev.holdfast.ledger.copy.CopyException;
import dev.holdfast.ledger.handover.Consent;
import dev.holdfast.ledger.handover.Destination;
import dev.holdfast.ledger.handover.MoveOrder;
import dev.holdfast.ledger.handover.Offer;
import dev.holdfast.ledger.handover.Parcel;
import dev.holdfast.ledger.handover.Question;
import dev.holdfast.ledger.history.KeyChain;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.problem.Code;
import dev.holdfast.ledger.restore.Restore;
import dev.holdfast.ledger.seal.HaltException;
import dev.holdfast.ledger.seal.KeyVault;
import dev.holdfast.ledger.state.Keys;
import dev.holdfast.ledger.store.Bucket;
import dev.holdfast.ledger.store.Item;
import dev.holdfast.ledger.store.MemoryBucket;
import dev.holdfast.ledger.store.MemoryKeyWrapper;
import dev.holdfast.ledger.store.MemoryTable;
import dev.holdfast.ledger.store.StoreException;
import dev.holdfast.ledger.store.Stores;
import dev.holdfast.ledger.tlog.AnchorRound;
import dev.holdfast.ledger.tlog.LogSigner;
import dev.holdfast.ledger.tlog.Note;
import dev.holdfast.ledger.tlog.TiledLog;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.VerificationException;
import dev.holdfast.mcel.checkpoint.Bundle;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class MoveTest {
    private final Random random = new Random(7);
    private final TestLedger ledger = TestLedger.inMemory();
    private final MemoryBucket bucket = (MemoryBucket) ledger.stores.bucket();
    private final TestLedger.Actor admin = ledger.entity("acme");
    private final LedgerId id = ledger.id();
    private final MemorySite source = site("the old place", ledger.stores);
    private final MemorySite target = emptySite("the new place");
    private final Move move = moveFrom(source);

    private MemorySite site(String name, Stores stores) {
        return new MemorySite(name, stores, ledger.clock, random);
    }

    private MemorySite emptySite(String name) {
        return site(name, new Stores(new MemoryTable(name), new MemoryBucket(), new MemoryKeyWrapper(name.hashCode())));
    }

    private Move moveFrom(Site site) {
        return new Move(site, id, random, _ -> {});
    }

    private TestLedger.Actor adminAt(Stores stores) {
        return admin.at(ledger.reopenedOn(stores));
    }

    private String refusalAt(Stores stores) {
        return adminAt(stores).submit(admin.claim("no")).expect(Code.HALTED).string("reason");
    }

    private String refusedReadAt(Stores stores) {
        return adminAt(stores).get(admin.path("/anchors")).expect(Code.HALTED).string("reason");
    }

    private static byte[] anchorFirstRound(Bucket place) {
        Note note = Note.decode(place.read(TiledLog.NOTE).orElseThrow());
        Bundle head = Bundle.decode(place.read(Layout.HEAD).orElseThrow());
        byte[] round = new AnchorRound(1, note, List.of()).encode(head.unverified());
        assertThat(place.create(AnchorRound.nameOf(1), round)).isTrue();
        return round;
    }

    private void requireStillWorking() {
        String anchor = adminAt(ledger.stores).anchor("still here");
        source.runSealer();
        assertThat(ledger.sealedAnchorIds()).contains(anchor);
    }

    private Stores withEmptyTable() {
        return new Stores(new MemoryTable(), bucket, ledger.stores.keyWrapper());
    }

    private void stopWhileClosing() {
        source.whileClosing = () -> {
            throw new StoreException("stopped");
        };
        assertThatThrownBy(() -> move.to(target)).hasMessage("stopped");
        source.whileClosing = () -> {};
    }

    @Test
    void aLedgerMovesOnAndOnWithItsMembersDetailsAndBalances() {
        ledger.operator
                .post(admin.path("/credits"), new JsonObject().put("amount", 9))
                .expect(201);
        TestLedger.Actor revoked = admin.grant("secretary");
        ledger.rotate();
        admin.revoke(revoked);
        String queued = admin.anchor(admin.claim("queued").put("uri", "https://example.org/q"));
        MemorySite third = emptySite("a third place");

        move.to(target);
        moveFrom(target).to(third);

        TestLedger last = ledger.reopenedOn(third.stores());
        String later = admin.at(last).anchor("later");
        third.runSealer();
        assertThat(admin.at(last).receipt(queued).verify(id).details().string("uri"))
                .isEqualTo("https://example.org/q");
        assertThat(admin.at(last).receipt(later).verify(id).keys().epoch()).isEqualTo(4);
        assertThat(admin.at(last).get(admin.path("/balance")).expect(200).integer("balance"))
                .isEqualTo(9);
        revoked.at(last).get(admin.path("/balance")).expect(401);
    }

    @Test
    void anErasureInTheLastBlockIsCarriedOutAtBothEnds() {
        String anchor = admin.anchor(admin.claim("private").put("uri", "https://example.org/a-name"));
        ledger.seal();
        admin.get("/v1/ledger").expect(200); // Its API remembers that the ledger is open.
        source.whileClosing = () -> admin.post("/v1/records/" + anchor + "/erasure", new JsonObject())
                .expect(202);

        move.to(target);

        target.runSealer();
        for (Site site : List.of(source, target)) {
            assertThat(site.stores().bucket().read(Layout.details(2)).orElseThrow())
                    .asString(StandardCharsets.UTF_8)
                    .contains("erased")
                    .doesNotContain("a-name");
        }
        assertThat(adminAt(target.stores())
                        .get("/v1/anchors/" + anchor)
                        .expect(200)
                        .flag("erased"))
                .isTrue();
    }

    @Test
    void thePlaceThatWasLeftSaysSoAndServesNoReads() {
        move.to(target);

        TestLedger left = ledger.reopenedOn(ledger.stores);
        assertThat(left.operator.get("/v1/ledger").expect(200).object("halt").string("message"))
                .contains("has moved to the new place");
        assertThat(admin.at(left)
                        .get(admin.path("/anchors"))
                        .expect(Code.HALTED)
                        .string("detail"))
                .contains("has moved")
                .doesNotContain("new place");
        assertThatThrownBy(left::seal).isInstanceOf(HaltException.class).hasMessageContaining("has moved");
        assertThat(left.log).noneMatch(line -> line.event().equals("halted"));
    }

    @Test
    void thePlaceThatWasLeftStillSaysSoWithoutItsMasterKeyOrItsHead() {
        move.to(target);
        Stores keyless = new Stores(ledger.stores.table(), bucket, new MemoryKeyWrapper(99));

        assertThatThrownBy(ledger.reopenedOn(keyless)::seal).hasMessageContaining("has moved");
        bucket.overwrite(Layout.HEAD, new byte[] {1});
        assertThatThrownBy(ledger.reopenedOn(ledger.stores)::seal).hasMessageContaining("has moved");

        assertThat(refusedReadAt(keyless)).isEqualTo("moved");
    }

    @Test
    void aRestoreOfThePlaceThatWasLeftServesNoReadsWhateverItsHalt() {
        move.to(target);
        Stores keyless = new Stores(ledger.stores.table(), bucket, new MemoryKeyWrapper(99));

        Restore.run(keyless, id, Duration.ZERO);

        assertThat(refusedReadAt(keyless)).isEqualTo("moving");
        assertThatThrownBy(ledger.reopenedOn(keyless)::seal).isInstanceOf(HaltException.class);
        assertThat(refusedReadAt(keyless)).isEqualTo("key_lost");
    }

    @Test
    void aMoveFinishesThoughTheNewSealerWasLetStartBeforeTheCopyEnded() {
        ledger.seal();
        anchorFirstRound(bucket);
        String queued = admin.anchor("queued");
        Move stopping = new Move(source, id, random, step -> {
            if (step.startsWith("Handed over")) {
                throw new StoreException("stopped");
            }
        });
        assertThatThrownBy(() -> stopping.to(target)).hasMessage("stopped");
        assertThatThrownBy(ledger.reopenedOn(target.stores())::seal).isInstanceOf(HaltException.class);
        byte[] ownRound = anchorFirstRound(target.stores().bucket());

        move.to(target);

        assertThat(target.stores().bucket().read(AnchorRound.nameOf(1)).orElseThrow())
                .isEqualTo(ownRound);
        assertThat(target.stores().bucket().read(Layout.HEAD).orElseThrow())
                .isEqualTo(bucket.read(Layout.HEAD).orElseThrow());
        String later = adminAt(target.stores()).anchor("later");
        target.runSealer();
        assertThat(ledger.reopenedOn(target.stores()).sealedAnchorIds()).containsExactly(queued, later);
        Audit.ledger(target.stores().bucket(), id, Audit.Options.DEFAULT);
    }

    @Test
    void aMoveFinishesThoughTheNewSealerHasGoneOnFromTheHandOver() {
        move.to(target);
        String later = adminAt(target.stores()).anchor("later");
        target.runSealer();
        target.stores().bucket().destroy(Question.ARRIVED);

        move.to(target);

        assertThat(target.stores().bucket().read(Question.ARRIVED)).isPresent();
        adminAt(target.stores()).receipt(later).verify(id);
    }

    @Test
    void detailsThatOnlyTheTableHoldsMoveToo() {
        String anchor = admin.anchor(admin.claim("deed").put("uri", "https://example.org/deed"));
        ledger.seal();
        bucket.destroy(Layout.details(2));

        move.to(target);

        assertThat(adminAt(target.stores()).receipt(anchor).verify(id).details().string("uri"))
                .isEqualTo("https://example.org/deed");
    }

    @Test
    void noSeedIsEverWrittenInTheClearAndNoSigningSeedTravels() {
        KeyChain keys = KeyChain.pinned(bucket, id);
        KeyVault vault = KeyVault.reading(bucket, ledger.stores.keyWrapper());
        List<Hash> logSeeds = LogSigner.seedIdsIn(bucket, keys);
        List<String> secrets = bucket.list("private/keys/").stream()
                .map(name -> Hash.fromHex(name.substring("private/keys/".length())))
                .map(key -> Base64.getEncoder().encodeToString(vault.load(key).orElseThrow()))
                .toList();

        move.to(target);

        MemoryBucket theirs = (MemoryBucket) target.stores().bucket();
        Offer offer = Offer.in(theirs).orElseThrow();
        assertThat(theirs.list("private/keys/"))
                .containsExactlyInAnyOrder(
                        Layout.seed(offer.signingKey().id()),
                        Layout.seed(logSeeds.get(0)),
                        Layout.seed(logSeeds.get(1)));
        assertThat(new String(bucket.read(Parcel.nameFor(offer)).orElseThrow(), StandardCharsets.UTF_8))
                .doesNotContain(secrets);
        assertThatThrownBy(() -> Parcel.open(
                        bucket.read(Parcel.nameFor(offer)).orElseThrow(),
                        offer,
                        Parcel.newKeys().getPrivate().getEncoded()))
                .isInstanceOf(VerificationException.class);
    }

    @Test
    void aWriteThatEndsWhileTheLedgerClosesIsSealedBeforeTheHandOver() {
        admin.anchor("so that its API has just seen the ledger open");
        source.whileClosing = () -> admin.anchor("just in time");

        move.to(target);

        assertThat(ledger.sealedAnchorIds()).hasSize(2);
        assertThat(ledger.reopenedOn(target.stores()).sealedAnchorIds()).isEqualTo(ledger.sealedAnchorIds());
    }

    @Test
    void aWriteThatLandsAfterTheHandOverIsNotConfirmed() {
        AtomicBoolean stalls = new AtomicBoolean(true);
        Tap stalling = (method, _, call) -> {
            if (method.equals("commitAll") && stalls.getAndSet(false)) {
                source.whileClosing = () -> ledger.clock.advance(MoveOrder.CLOSING_TIME);
                move.to(target);
            }
            return call.call();
        };

        Reply reply = adminAt(stalling.on(ledger.stores)).submit(admin.claim("slow"));

        assertThat(reply.expect(Code.UNAVAILABLE).string("detail")).contains("began to move");
        source.runSealer();
        assertThat(ledger.sealedAnchorIds()).isEmpty();
        adminAt(target.stores()).anchor("slow");
    }

    @Test
    void aRestoreOfThePlaceThatWasLeftAcceptsAndSealsNothing() {
        long last = move.to(target).number();
        Stores restored = withEmptyTable();

        Restore.run(restored, id, Duration.ZERO);

        assertThat(refusalAt(restored)).isEqualTo("moving");
        site("restored", restored).runSealer();
        assertThat(refusalAt(restored)).isEqualTo("moved");
        assertThat(bucket.read(Layout.records(last + 1))).isEmpty();
    }

    @Test
    void aTableFromJustBeforeTheHandOverLearnsOfItInOneStep() {
        ledger.seal();
        MemoryTable old = ((MemoryTable) ledger.stores.table()).copyKeepingIdentity();
        move.to(target);
        Stores rolledBack = new Stores(old, bucket, ledger.stores.keyWrapper());
        AtomicBoolean first = new AtomicBoolean(true);

        assertThatThrownBy(() -> ledger.reopenedOn(rolledBack).seal(() -> first.getAndSet(false)))
                .isInstanceOf(HaltException.class);

        assertThat(refusalAt(rolledBack)).isIn("moved", "key_lost");
    }

    @Test
    void theReleasedCodeSignsNothingInThePlaceThatWasLeft() {
        long last = move.to(target).number();
        Stores restored = withEmptyTable();
        assertThatThrownBy(() -> ReleasedCode.restore(restored, id)).hasMessageContaining("newer release");

        for (Stores stores : List.of(ledger.stores, restored)) {
            assertThatThrownBy(() -> new ReleasedCode(stores, ledger.clock, 1).seal(() -> true))
                    .isInstanceOf(RuntimeException.class);
        }

        assertThat(bucket.read(Layout.checkpoint(last + 1))).isEmpty();
    }

    @Test
    void aBackupThatIsBroughtUpToDateLosesEverySeed() {
        MemoryBucket backup = new MemoryBucket();
        Copier.copy(bucket, backup, ledger.stores.keyWrapper(), id, Copier.Compare.ALL_BLOCKS);
        move.to(target);

        Copier.copy(bucket, backup, ledger.stores.keyWrapper(), id, Copier.Compare.ALL_BLOCKS);

        Destination gone = Destination.ofLedgerIn(backup, id).orElseThrow();
        assertThat(backup.list("private/keys/"))
                .containsExactly(Layout.seed(gone.offer().signingKey().id()));
    }

    @Test
    void aSealerObeysOnlyTheOrderThatItsOwnerNamed() {
        source.consent = Consent.to(Hash.ZERO);
        assertThatThrownBy(() -> move.to(target)).hasMessageContaining("has not done its part");
        MoveOrder order = MoveOrder.in(ledger.stores.table()).orElseThrow();
        ledger.stores
                .table()
                .putAll(List.of(new MoveOrder(order.destination(), MoveOrder.Stage.HANDING_OVER, 0).item()));

        source.runSealer();

        assertThat(bucket.list("private/move/")).isEmpty();
        assertThat(Destination.ofLedgerIn(bucket, id)).isEmpty();
    }

    @Test
    void aForwardingNoteThatNoSealerWroteDestroysNothing() {
        stopWhileClosing();
        move.cancel();
        Destination elsewhere =
                MoveOrder.in(ledger.stores.table()).orElseThrow().destination();
        ledger.rotate();
        String seed = Layout.seed(
                KeyChain.pinned(bucket, id).latest(bucket).currentKey().id());
        JsonObject envelope = JsonObject.parse(bucket.read(seed).orElseThrow());
        bucket.overwrite(seed, envelope.put(Destination.MEMBER, elsewhere).canonical());

        assertThatThrownBy(source::runSealer).hasMessageContaining("that no sealer wrote");

        assertThat(bucket.list("private/keys/")).hasSize(3);
    }

    @Test
    void aMoveThatHasNotHandedOverCanBeCancelledOrSentElsewhere() {
        stopWhileClosing();
        assertThat(refusalAt(ledger.stores)).isEqualTo("moving");

        assertThat(move.cancel()).isTrue();

        requireStillWorking();
        MemorySite other = emptySite("another place");
        move.to(other);
        adminAt(other.stores()).anchor("here");
        adminAt(target.stores()).submit(admin.claim("not here")).expect(Code.NOT_READY);
    }

    @Test
    void aCancelledMoveThatWakesUpDoesNotHandOver() {
        source.whileClosing = move::cancel;

        assertThatThrownBy(() -> move.to(target)).hasMessageContaining("another `holdfast move`");

        requireStillWorking();
    }

    @Test
    void afterTheHandOverThereIsNoWayBackAndNoOtherDestination() {
        move.to(target);
        MemorySite other = emptySite("another place");

        assertThatThrownBy(move::cancel).hasMessageContaining("handed over to the new place");
        assertThatThrownBy(() -> move.to(other)).hasMessageContaining("handed over to the new place");
        assertThatThrownBy(() -> moveFrom(target).to(source)).hasMessageContaining("holds a ledger already");

        assertThat(((MemoryTable) other.stores().table()).items()).isEmpty();
    }

    @Test
    void aDestinationThatHasLostItsMasterKeyIsNotHandedTheLedger() {
        stopWhileClosing();
        Stores theirs = target.stores();
        MemorySite keyless = site("keyless", new Stores(theirs.table(), theirs.bucket(), new MemoryKeyWrapper(99)));

        assertThatThrownBy(() -> move.to(keyless)).hasMessageContaining("cannot be opened");

        requireStillWorking();
    }

    @Test
    void privateRecordsAreNotCopiedToAStackThatWouldPublishThem() {
        target.terms = new JsonObject().put(Move.PUBLIC_RECORDS, true);

        assertThatThrownBy(() -> move.to(target)).hasMessageContaining("PublicRecords=false");

        assertThat(((MemoryBucket) target.stores().bucket()).list("mcel/")).isEmpty();
        target.terms = new JsonObject().put(Move.PUBLIC_RECORDS, false);
        move.to(target);
    }

    @Test
    void aLedgerThatFailsItsAuditStaysWhereItIs() {
        ledger.seal();
        bucket.overwrite(Layout.records(1), new byte[] {1});

        assertThatThrownBy(() -> move.to(target)).hasMessageContaining(Layout.records(1));

        adminAt(ledger.stores).anchor("still open");
    }

    @Test
    void aLedgerThatTheFirstReleaseCanOpenMustBeUpgradedFirst() {
        TestLedger old = ReleasedCode.found(TestLedger.memoryStores());

        assertThatThrownBy(() -> new Move(site("old", old.stores), old.id(), random, _ -> {}).to(target))
                .isInstanceOf(CopyException.class)
                .hasMessageContaining("holdfast upgrade");
    }

    @Test
    void aDamagedOrderHaltsTheLedgerUntilARestore() {
        ledger.stores.table().putAll(List.of(Item.of(Keys.MOVE, new byte[] {1})));

        assertThatThrownBy(source::runSealer).hasMessageContaining("holdfast restore");

        Restore.run(ledger.stores, id, Duration.ZERO);
        requireStillWorking();
    }
}
