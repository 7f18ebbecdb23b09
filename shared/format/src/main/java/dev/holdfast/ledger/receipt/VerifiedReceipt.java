package dev.holdfast.ledger.receipt;

import dev.holdfast.ledger.history.KeyChain;
import dev.holdfast.ledger.id.DocumentHash;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.payload.Anchor;
import dev.holdfast.ledger.payload.Envelope;
import dev.holdfast.ledger.payload.Payload;
import dev.holdfast.ledger.payload.Role;
import dev.holdfast.ledger.payload.StateRecord;
import dev.holdfast.ledger.payload.Withdrawal;
import dev.holdfast.mcel.UnsupportedException;
import dev.holdfast.mcel.checkpoint.Checkpoint;
import dev.holdfast.mcel.record.LedgerRecord;
import dev.holdfast.mcel.signature.VerifyingKey;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * What a receipt proves under a trusted ledger ID. It does not show that the operator dated the record honestly, showed
 * everyone this history, or holds no later correction or withdrawal. For that, see {@link ProvenStanding}.
 *
 * @param payload empty if the record is included but not understood, or of a kind that came after the first release
 * @param details the record's free text; empty if it has none or the holder withheld it
 * @param entityName the name under which the entity was registered, if the receipt shows it
 * @param role the role under which the record was submitted, if the receipt shows it
 * @param signer the key under which the submitter's own signature verified
 * @param notChecked in words, what the receipt holds or names that was passed over, apart from its evidence
 */
public record VerifiedReceipt(
        KeyChain keys,
        Checkpoint checkpoint,
        LedgerRecord record,
        Optional<Payload> payload,
        JsonObject details,
        Optional<String> entityName,
        Optional<Role> role,
        Optional<VerifyingKey> signer,
        List<String> notChecked) {

    /** What {@link #notChecked} holds if a standing is stapled to the receipt. {@link Receipt#standing} checks that. */
    public static final String STAPLE = "the stapled standing";

    public LedgerId ledgerId() {
        return keys.ledgerId();
    }

    /** By the operator's clock. */
    public Instant sealedAt() {
        return Instant.ofEpochSecond(record.header().timestamp());
    }

    /**
     * The anchor that the record is.
     *
     * @throws CheckFailedException if it is something else
     * @throws UnsupportedException if this release cannot tell what it is
     */
    public Anchor anchor() {
        if (payload.isPresent() && payload.get().statement() instanceof Anchor anchor) {
            return anchor;
        }
        Optional<String> known =
                Envelope.of(record).map(envelope -> envelope.body().kind());
        if (known.isEmpty() && !StateRecord.closesBlock(record)) {
            throw new UnsupportedException("the record is included in the ledger, but not understood by this release");
        }
        String kind = known.orElse(StateRecord.rootIn(record).isPresent() ? StateRecord.KIND : "key rotation");
        throw Check.DOCUMENT.failed("the receipt is for a record of kind " + kind + ", not for an anchor");
    }

    /** The anchor that the record withdraws, if it is a withdrawal. Any {@code reason} is in the details. */
    public Optional<RecordId> withdrawnAnchor() {
        return Envelope.of(record)
                .map(envelope -> envelope.body() instanceof Withdrawal withdrawal ? withdrawal.anchor() : null);
    }

    /** Returns the anchor if it is of this hash, taken with the algorithm that {@link #anchor} names. */
    public Anchor requireDocument(DocumentHash actual) {
        Anchor anchor = anchor();
        if (!anchor.claim().hash().equals(actual)) {
            throw Check.DOCUMENT.failed("the document's hash is " + actual + ", but the anchored one is "
                    + anchor.claim().hash());
        }
        return anchor;
    }
}
