package dev.holdfast.ledger.map;

import dev.holdfast.ledger.history.KeyChain;
import dev.holdfast.ledger.history.Proof;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.payload.StateRecord;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.VerificationException;
import dev.holdfast.mcel.checkpoint.Bundle;
import dev.holdfast.mcel.checkpoint.Checkpoint;
import dev.holdfast.mcel.record.LedgerRecord;

/** The one root that a ledger signed at a checkpoint. Only a state record that passed every check can make one. */
public final class SignedState {
    private final KeyChain keys;
    private final Proof proof;
    private final Hash root;

    private SignedState(KeyChain keys, Proof proof, Hash root) {
        this.keys = keys;
        this.proof = proof;
        this.root = root;
    }

    /** Reads and verifies the members {@code keys} and {@code state}. */
    public static SignedState verify(JsonObject json, LedgerId trusted) {
        KeyChain keys = KeyChain.read(json.objects("keys"));
        if (!keys.ledgerId().equals(trusted)) {
            throw new VerificationException("it is from ledger " + keys.ledgerId() + ", not from " + trusted);
        }
        return verify(keys, Proof.read(json.object("state")));
    }

    /** @param keys must include the hand-over that ends the record's block, if there is one */
    public static SignedState verify(KeyChain keys, Proof proof) {
        LedgerRecord record = keys.verify(proof);
        Hash root = StateRecord.rootIn(record)
                .orElseThrow(() -> new VerificationException(record + " is not a state record"));
        if (record.header().sequence() != placeIn(proof.bundle().unverified(), keys)) {
            throw new VerificationException(record + " is not in the place of its block's state record");
        }
        return new SignedState(keys.through(proof.block() + 1), proof.withDetails(null), root);
    }

    /** The sequence of a block's state record. If it could be anywhere, one checkpoint could sign two roots. */
    public static long placeIn(Checkpoint checkpoint, KeyChain keys) {
        return checkpoint.header().nextRecord() - (keys.handsOverAt(checkpoint) ? 2 : 1);
    }

    public Hash root() {
        return root;
    }

    public KeyChain keys() {
        return keys;
    }

    public Bundle bundle() {
        return proof.bundle();
    }

    public Checkpoint checkpoint() {
        return proof.bundle().unverified();
    }

    /** Whether the record was sealed before the state record, so that the map takes it into account. */
    public boolean covers(LedgerRecord record) {
        return Long.compareUnsigned(
                        record.header().sequence(), proof.record().header().sequence())
                < 0;
    }

    /** The members {@code keys} and {@code state}. */
    public JsonObject members() {
        return new JsonObject().put("keys", keys.entries()).put("state", proof);
    }
}
