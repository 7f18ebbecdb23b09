package dev.holdfast.ledger.map;

import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.json.JsonException;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.json.JsonValue;
import dev.holdfast.ledger.payload.Anchor;
import dev.holdfast.ledger.payload.Envelope;
import dev.holdfast.mcel.McelException;
import dev.holdfast.mcel.UnsupportedException;
import dev.holdfast.mcel.VerificationException;
import dev.holdfast.mcel.record.LedgerRecord;
import java.util.function.Function;

/**
 * The ledger's signed word on one anchor's standing at one checkpoint. Whether that checkpoint is the latest is for the
 * caller to find out.
 *
 * @param endings where the map holds the endings of the anchor's entity
 */
public record StandingProof(SignedState state, MapEntry endings, AnchorStanding anchor) implements JsonValue {
    static final String FAMILY = "holdfast-standing/";
    public static final String FORMAT = FAMILY + 1;

    /**
     * Reads a proof, and verifies it for an anchor whose own receipt the caller has verified.
     *
     * @throws UnsupportedException if it is of a later format
     * @throws VerificationException if it is damaged, or proves nothing about this anchor
     */
    public static StandingProof verify(JsonObject json, LedgerId trusted, LedgerRecord record) {
        return verify(json, members -> SignedState.verify(members, trusted), record);
    }

    /** As the other, for a caller that remembers the signed states that it has verified. */
    public static StandingProof verify(JsonObject json, Function<JsonObject, SignedState> signed, LedgerRecord record) {
        if (json.value("format").orElse(null) instanceof String format
                && !format.equals(FORMAT)
                && format.matches(FAMILY + "[0-9]{1,9}")) {
            throw new UnsupportedException(format + " is not a format that this release knows; use a newer one");
        }
        try {
            if (!json.string("format").equals(FORMAT)) {
                throw JsonException.at("format", "must be " + FORMAT);
            }
            StandingProof proof = new StandingProof(
                    signed.apply(json), MapEntry.read(json.object("endings")), AnchorStanding.read(json));
            proof.requireFor(record);
            return proof;
        } catch (JsonException | McelException e) {
            throw new VerificationException(String.valueOf(e.getMessage()));
        }
    }

    /** Throws {@link VerificationException} unless this proves the standing of that record. */
    public void requireFor(LedgerRecord record) {
        if (!(Envelope.of(record).map(Envelope::body).orElse(null) instanceof Anchor sealed)) {
            throw new VerificationException(record + " is not an anchor, so it has no standing");
        }
        if (!state.covers(record)) {
            throw new VerificationException("its checkpoint is older than the anchor");
        }
        byte[] value = MapHashes.endingsValue(sealed.entityId(), anchor.endingsRoot(sealed.id()));
        if (!endings.holds(value, state.root())) {
            throw new VerificationException("the signed state does not give this anchor that standing");
        }
    }

    @Override
    public JsonObject toJson() {
        return new JsonObject()
                .put("format", FORMAT)
                .putAll(anchor.toJson())
                .put("endings", endings)
                .putAll(state.members());
    }
}
