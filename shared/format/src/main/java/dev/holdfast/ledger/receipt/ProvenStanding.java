package dev.holdfast.ledger.receipt;

import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.map.Ending;
import dev.holdfast.ledger.map.Standing;
import dev.holdfast.ledger.map.StandingProof;
import dev.holdfast.mcel.VerificationException;
import dev.holdfast.mcel.checkpoint.Checkpoint;
import java.time.Instant;
import java.util.Optional;

/** The ledger's signed word on whether an anchor still stood at one checkpoint. It says nothing of later ones. */
public final class ProvenStanding {
    private final StandingProof proof;
    final JsonObject json;

    ProvenStanding(StandingProof proof, JsonObject json) {
        this.proof = proof;
        this.json = json;
    }

    public Standing standing() {
        return proof.anchor().standing();
    }

    /** When the correction or the withdrawal was sealed, by the operator's clock. Empty if the anchor is current. */
    public Optional<Instant> endedAt() {
        return Optional.ofNullable(proof.anchor().ending()).map(Ending::at);
    }

    public Checkpoint checkpoint() {
        return proof.state().checkpoint();
    }

    /** Throws {@link VerificationException} if it is older than a checkpoint that the ledger is known to have signed. */
    public void requireReached(long seen) {
        if (checkpoint().number() < seen) {
            throw new VerificationException(
                    "it is as of checkpoint " + checkpoint().number() + ", though the ledger had reached " + seen);
        }
    }

    /** The checkpoint's time, by the operator's clock. An idle ledger makes no checkpoints, so it can be long ago. */
    public Instant asOf() {
        return Instant.ofEpochSecond(checkpoint().header().timestamp());
    }
}
