package dev.holdfast.ledger.inquiry;

import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.json.JsonException;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.map.Standings;
import dev.holdfast.ledger.payload.Anchor;
import dev.holdfast.ledger.payload.FormatLevel;
import dev.holdfast.ledger.receipt.ProvenStanding;
import dev.holdfast.ledger.receipt.Receipt;
import dev.holdfast.ledger.receipt.ReceiptVerifier;
import dev.holdfast.mcel.VerificationException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** Asks for the standing of any number of anchors, and verifies each answer. Not thread-safe. */
public final class StandingInquiry {
    private static final int RECORDS_IN_A_REQUEST = 250;

    /** In base64 they fit a request's 256 KiB. */
    private static final int BYTES_IN_A_REQUEST = 180_000;

    private final ReceiptVerifier verifier;
    private final long head;

    /** @param head the number of the latest checkpoint that was seen before asking */
    public StandingInquiry(LedgerId trusted, long head) {
        this.verifier = new ReceiptVerifier(trusted);
        this.head = head;
    }

    /**
     * One answer for each receipt, in order.
     *
     * @param ledger takes a request of {@code POST /v1/standings} to its reply
     * @throws VerificationException if a proof is false or stale
     */
    public List<Optional<ProvenStanding>> about(List<Receipt> receipts, UnaryOperator<JsonObject> ledger) {
        List<Optional<ProvenStanding>> answers = new ArrayList<>();
        while (answers.size() < receipts.size()) {
            List<Receipt> some = nextRequest(receipts.subList(answers.size(), receipts.size()));
            List<Anchor> anchors = some.stream()
                    .map(receipt -> verifier.verify(receipt).anchor())
                    .toList();
            List<byte[]> records = some.stream()
                    .map(receipt -> receipt.proof().record().encode())
                    .toList();
            JsonObject reply = ledger.apply(new JsonObject().put("records", records));
            if (Standings.isNewer(reply)) {
                throw FormatLevel.newerReleaseWrote("the ledger's proofs");
            }
            for (int i = 0; i < some.size(); i++) {
                Receipt receipt = some.get(i);
                answers.add(proofIn(reply, anchors.get(i)).map(proof -> verify(receipt, proof)));
            }
        }
        return List.copyOf(answers);
    }

    private static List<Receipt> nextRequest(List<Receipt> left) {
        int count = 0;
        for (long bytes = 0; count < Math.min(left.size(), RECORDS_IN_A_REQUEST); count++) {
            bytes += left.get(count).proof().record().encode().length;
            if (count > 0 && bytes > BYTES_IN_A_REQUEST) {
                break;
            }
        }
        return left.subList(0, count);
    }

    private static Optional<JsonObject> proofIn(JsonObject reply, Anchor anchor) {
        try {
            return Standings.proofIn(reply, anchor);
        } catch (JsonException e) {
            throw new VerificationException(String.valueOf(e.getMessage()));
        }
    }

    private ProvenStanding verify(Receipt receipt, JsonObject proof) {
        Receipt stapled = new Receipt(
                receipt.proof(), receipt.keys(), List.of(), List.of(), new JsonObject().put("standing", proof));
        ProvenStanding proven = verifier.standing(stapled).orElseThrow();
        proven.requireReached(head);
        return proven;
    }
}
