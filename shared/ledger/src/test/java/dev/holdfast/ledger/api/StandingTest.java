package dev.holdfast.ledger.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.holdfast.ledger.Reply;
import dev.holdfast.ledger.TestLedger;
import dev.holdfast.ledger.TestLedger.Actor;
import dev.holdfast.ledger.fixtures.Forge;
import dev.holdfast.ledger.fixtures.Interposed;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.inquiry.StandingInquiry;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.map.SignedState;
import dev.holdfast.ledger.map.Standing;
import dev.holdfast.ledger.payload.StateRecord;
import dev.holdfast.ledger.problem.Code;
import dev.holdfast.ledger.receipt.ProvenStanding;
import dev.holdfast.ledger.receipt.Receipt;
import dev.holdfast.ledger.receipt.ReceiptArchive;
import dev.holdfast.ledger.state.Halt;
import dev.holdfast.ledger.store.Bucket;
import dev.holdfast.ledger.store.MemoryBucket;
import dev.holdfast.ledger.store.MemoryTable;
import dev.holdfast.ledger.store.StoreException;
import dev.holdfast.ledger.store.Stores;
import dev.holdfast.ledger.store.Table;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.UnsupportedException;
import dev.holdfast.mcel.VerificationException;
import dev.holdfast.mcel.checkpoint.Bundle;
import dev.holdfast.mcel.record.LedgerRecord;
import dev.holdfast.mcel.record.RecordHeader;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The routes that prove an anchor's standing, and what a verifier makes of their answers. */
class StandingTest extends ApiFixture {
    private final List<String> ids = anchorAll(claims(8));
    private final List<Receipt> receipts = sealed(ids);
    private final Receipt current = receipts.get(0);
    private final Receipt superseded = receipts.get(1);
    private final Receipt withdrawn = receipts.get(2);

    private List<Receipt> sealed(List<String> anchors) {
        ledger.seal();
        return anchors.stream().map(admin::receipt).toList();
    }

    /** Ends all but the first two, and returns the correction of the second. */
    private String endMost() {
        ledger.clock.advance(Duration.ofMinutes(5));
        String correction = admin.anchor(admin.claim("better").put("supersedes", ids.get(1)));
        ids.subList(2, 7).forEach(id -> admin.withdraw(id, "a secret reason").expect(201));
        ledger.seal();
        return correction;
    }

    private JsonObject proofOf(Receipt receipt) {
        return OpenApi.check("POST /v1/standing", stranger.standing(receipt)).expect(200);
    }

    private static Receipt stapled(Receipt receipt, Object proof) {
        return Receipt.read(receipt.toJson().put("standing", proof));
    }

    private ProvenStanding verify(Receipt receipt, Object proof) {
        return stapled(receipt, proof).standing(ledger.id()).orElseThrow();
    }

    private void assertFalse(Receipt receipt, Object proof) {
        assertThatThrownBy(() -> verify(receipt, proof)).as("%s", proof).isInstanceOf(VerificationException.class);
    }

    private Reply ask(byte[] record) {
        return stranger.post("/v1/standing", json("record", record));
    }

    private static long headOf(Bucket bucket) {
        return Bundle.decode(bucket.read(Layout.HEAD).orElseThrow())
                .unverified()
                .number();
    }

    @Test
    void aStrangerLearnsTheStandingAndItsDateAndNothingOfTheSuccessor() {
        assertThat(verify(superseded, proofOf(superseded)).standing()).isEqualTo(Standing.CURRENT);
        String correction = endMost();

        ProvenStanding ended = verify(superseded, proofOf(superseded));

        assertThat(ended.standing()).isEqualTo(Standing.SUPERSEDED);
        assertThat(ended.endedAt())
                .contains(admin.receipt(correction).verify(ledger.id()).sealedAt());
        assertThat(ended.checkpoint().number()).isEqualTo(headOf(bucket()));
        assertThat(proofOf(superseded).toString()).doesNotContain(correction.substring(4));
        assertThat(verify(withdrawn, proofOf(withdrawn)).standing()).isEqualTo(Standing.WITHDRAWN);
        assertThat(verify(current, proofOf(current)).standing()).isEqualTo(Standing.CURRENT);
        assertThat(verify(current, proofOf(current)).endedAt()).isEmpty();
    }

    @Test
    void aProofIsNoGoodForAnEndedAnchorAnotherEntityALaterAnchorOrAnotherLedger() {
        JsonObject early = proofOf(current);
        Actor rival = ledger.entity("rival");
        String theirs = rival.anchor("theirs");
        Receipt later = admin.receipt(endMost());

        assertFalse(superseded, proofOf(current));
        assertFalse(current, proofOf(superseded));
        assertFalse(receipts.get(3), proofOf(withdrawn));
        assertFalse(superseded, proofOf(rival.receipt(theirs)));
        assertFalse(later, early);
        TestLedger other = ledger.reopenedOn(TestLedger.memoryStores());
        other.seal();
        Actor twin = other.entity("acme");
        String same = twin.anchor("file 0");
        other.seal();
        assertFalse(current, other.stranger.standing(twin.receipt(same)).expect(200));
    }

    @Test
    void eachMemberThatIsAlteredOrLeftOutFails() {
        endMost();
        for (Receipt receipt : List.of(current, superseded, withdrawn)) {
            JsonObject proof = proofOf(receipt);
            assertThat(proof.names()).contains("path", receipt.equals(current) ? "neighbour" : "ended_at");
            spoiled(proof).forEach(bad -> assertFalse(receipt, bad));
            Stream.of("current", "superseded", "withdrawn")
                    .filter(word -> !word.equals(proof.string("standing")))
                    .forEach(word -> assertFalse(receipt, proof.without().put("standing", word)));
        }
        assertFalse(superseded, proofOf(superseded).without("ended_at").put("standing", "current"));
        assertFalse(superseded, proofOf(superseded).without("ended_at", "path").put("standing", "current"));
        assertFalse(current, "current");
        assertThatThrownBy(() -> verify(current, proofOf(current).put("format", "holdfast-standing/2")))
                .isInstanceOf(UnsupportedException.class);
    }

    /** Copies in which one member, at any depth, is left out or has one character changed. */
    private static List<Object> spoiled(Object value) {
        List<Object> copies = new ArrayList<>();
        if (value instanceof JsonObject json) {
            for (String name : json.names()) {
                copies.add(json.without(name));
                spoiled(json.value(name).orElseThrow())
                        .forEach(bad -> copies.add(json.without().put(name, bad)));
            }
        } else if (value instanceof List<?> list) {
            for (int i = 0; i < list.size(); i++) {
                for (Object bad : spoiled(list.get(i))) {
                    List<Object> copy = new ArrayList<>(list);
                    copy.set(i, bad);
                    copies.add(copy);
                }
            }
        } else if (value instanceof String text) {
            int at = text.length() - 5;
            copies.add(text.substring(0, at) + (text.charAt(at) == '1' ? '2' : '1') + text.substring(at + 1));
        }
        return copies;
    }

    @Test
    void aProofHoldsOnBothSidesOfARotationAndNeedsTheHandOverBesideIt() {
        endMost();
        ledger.rotate();
        JsonObject beside = proofOf(superseded);

        assertThat(verify(superseded, beside).checkpoint().number()).isEqualTo(headOf(bucket()));
        assertThat(beside.objects("keys")).hasSize(2);
        assertFalse(
                superseded, beside.without().put("keys", beside.objects("keys").subList(0, 1)));

        Receipt after = sealed(List.of(admin.anchor("under the new key"))).getFirst();
        assertThat(verify(after, proofOf(after)).standing()).isEqualTo(Standing.CURRENT);
        assertThat(verify(superseded, proofOf(superseded)).standing()).isEqualTo(Standing.SUPERSEDED);
    }

    @Test
    void aSecondStateRecordInABlockProvesNothingWithOrWithoutARotation() {
        Forge forge = new Forge(1);
        byte[] decoy = StateRecord.of(Hash.ZERO, 1, 1, Hash.ZERO).payload();
        long inPlainBlock = forge.add(RecordHeader.TYPE_EVENT, decoy);
        forge.add(RecordHeader.TYPE_EVENT, decoy);
        forge.seal();
        long besideRotation = forge.add(RecordHeader.TYPE_EVENT, decoy);
        forge.add(RecordHeader.TYPE_EVENT, decoy);
        forge.rotate();

        for (long sequence : List.of(inPlainBlock, besideRotation)) {
            assertThat(SignedState.verify(forge.keys(), forge.proof(sequence + 1))
                            .keys()
                            .ledgerId())
                    .isEqualTo(forge.id());
            assertThatThrownBy(() -> SignedState.verify(forge.keys(), forge.proof(sequence)))
                    .isInstanceOf(VerificationException.class)
                    .hasMessageContaining("not in the place");
        }
    }

    @Test
    void whereverTheSealerDiesTheProofIsAsOfTheHead() {
        admin.withdraw(ids.getFirst()).expect(201);
        operator.post("/v1/ledger/rotate-key", json()).expect(202);
        long before = headOf(bucket());
        int aheadOfTheMark = 0;
        for (int writes = 0; ; writes++) {
            MemoryTable table = table().copyKeepingIdentity();
            MemoryBucket bucket = bucket().copy();
            AtomicInteger left = new AtomicInteger(writes);
            TestLedger dying = watched(table, bucket, (method, _) -> {
                if (method.matches("(put|delete|commit|create|swap).*") && left.getAndDecrement() <= 0) {
                    throw new StoreException("the sealer died");
                }
            });
            boolean died = catchThrowable(dying::seal) != null;

            ProvenStanding proven =
                    verify(current, dying.stranger.standing(current).expect(200));

            assertThat(proven.checkpoint().number()).isEqualTo(headOf(bucket));
            aheadOfTheMark += headOf(bucket) > before && died ? 1 : 0;
            if (!died) {
                assertThat(proven.standing()).isEqualTo(Standing.WITHDRAWN);
                assertThat(aheadOfTheMark).isPositive();
                return;
            }
        }
    }

    private TestLedger watched(Table table, Bucket bucket, BiConsumer<String, Object[]> before) {
        return ledger.reopenedOn(new Stores(
                Interposed.on(Table.class, table, before),
                Interposed.on(Bucket.class, bucket, before),
                ledger.stores.keyWrapper()));
    }

    @Test
    void onlyTheVeryRecordThatWasSealedIsAnswered() {
        LedgerRecord real = current.proof().record();
        RecordHeader is = real.header();
        int size = is.payloadLength();
        JsonObject payload = JsonObject.parse(real.payload());
        String salt = payload.string("salt");
        byte[] guessed = payload.put("salt", (salt.startsWith("1") ? "2" : "1") + salt.substring(1))
                .canonical();

        Stream.of(
                        LedgerRecord.of(is, guessed),
                        LedgerRecord.of(
                                new RecordHeader(is.sequence() - 1, is.timestamp(), size, 2, 0, is.keyId()),
                                real.payload()),
                        LedgerRecord.of(
                                new RecordHeader(is.sequence(), is.timestamp() - 1, size, 2, 0, is.keyId()),
                                real.payload()),
                        LedgerRecord.of(
                                new RecordHeader(is.sequence(), is.timestamp(), size, 2, 0, Hash.ZERO), real.payload()),
                        current.supporting().getFirst().record())
                .forEach(record -> ask(record.encode()).expect(Code.NOT_FOUND));
        ask(real.encode()).expect(200);
        assertInvalid(ask(new byte[70]), "record");
        assertInvalid(stranger.post("/v1/standing", json()), "record");
        assertInvalid(stranger.post("/v1/standings", json("records", List.of("!"))), "records");
        assertRefused(
                stranger.post("/v1/standings", json("records", Collections.nCopies(251, real.encode()))),
                Code.TOO_LARGE,
                "records");
    }

    @Test
    void aWithheldAnchorAndAnUnknownOneGetTheSameReplyFromTheSameReads() {
        MemoryTable without = table().copyKeepingIdentity();
        Actor shy = ledger.entity("shy");
        shy.disclose(false).expect(200);
        MemoryTable withEntity = table().copyKeepingIdentity();
        String id = shy.anchor("private");
        ledger.seal();
        Receipt receipt = shy.receipt(id);

        List<List<Object>> seen = Stream.of(table(), withEntity, without)
                .map(table -> {
                    List<Object> calls = Collections.synchronizedList(new ArrayList<>());
                    Reply reply = watched(table, bucket(), (method, arguments) -> calls.add(method + sizeOf(arguments)))
                            .stranger
                            .standing(receipt);
                    reply.expect(Code.NOT_FOUND);
                    return List.<Object>of(reply.headers(), reply.text(), calls);
                })
                .toList();

        assertThat(seen).containsOnly(seen.getFirst());
        assertThat(verify(receipt, shy.grant("auditor").standing(receipt).expect(200))
                        .standing())
                .isEqualTo(Standing.CURRENT);
    }

    private static int sizeOf(Object[] arguments) {
        return arguments != null && arguments.length > 0 && arguments[0] instanceof Collection<?> keys
                ? keys.size()
                : 1;
    }

    @Test
    void manyAreAskedForInRequestsThatFitAndAStaleAnswerIsRefused() {
        endMost();
        List<Receipt> many =
                Collections.nCopies(40, receipts).stream().flatMap(List::stream).toList();
        List<JsonObject> replies = new ArrayList<>();

        List<Optional<ProvenStanding>> answers = new StandingInquiry(ledger.id(), headOf(bucket()))
                .about(many, body -> {
                    replies.add(OpenApi.check("POST /v1/standings", stranger.post("/v1/standings", body))
                            .expect(200));
                    return replies.getLast();
                });

        assertThat(replies).hasSize(2);
        assertThat(answers.subList(312, 315).stream()
                        .map(one -> one.orElseThrow().standing()))
                .containsExactly(Standing.CURRENT, Standing.SUPERSEDED, Standing.WITHDRAWN);
        StandingInquiry later = new StandingInquiry(ledger.id(), headOf(bucket()) + 1);
        assertThatThrownBy(() -> later.about(receipts, _ -> replies.getFirst()))
                .isInstanceOf(VerificationException.class)
                .hasMessageContaining("had reached");
    }

    @Test
    void anArchiveHoldsEachSignedStateOnceAndGivesEachReceiptItsOwnProof() {
        Receipt early = stapled(current, proofOf(current));
        endMost();
        List<Receipt> given = List.of(
                early,
                stapled(superseded, proofOf(superseded)),
                stapled(withdrawn, proofOf(withdrawn)),
                receipts.get(3));
        ReceiptArchive archive = new ReceiptArchive();
        given.forEach(archive::add);

        JsonObject saved = JsonObject.parse(archive.toJson().encode());

        assertThat(saved.objects("standing")).hasSize(2);
        assertThat(ReceiptArchive.read(saved).receipts().stream().map(Receipt::toJson))
                .containsExactlyElementsOf(given.stream().map(Receipt::toJson).toList());
    }

    @Test
    void verifyingAReceiptListsItsStapleAsNotChecked() {
        Receipt forged = stapled(superseded, new JsonObject().put("standing", "current"));

        assertThat(forged.verify(ledger.id()).notChecked()).containsExactly("the stapled standing");
        assertThat(superseded.verify(ledger.id()).notChecked()).isEmpty();
    }

    @Test
    void aHaltedLedgerGivesNoProof() {
        for (Halt.Reason reason : Halt.Reason.values()) {
            ledger.stores.table().putAll(List.of(new Halt(reason, "Stopped.").item()));
            ledger.clock.advance(Duration.ofSeconds(2));

            assertThat(stranger.standing(current).expect(503).string("code")).isEqualTo("halted");
        }
    }
}
