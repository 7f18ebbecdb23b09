package dev.holdfast.ledger.map;

import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.payload.Anchor;
import dev.holdfast.ledger.payload.RecordBody;
import dev.holdfast.ledger.payload.Withdrawal;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How and when an anchor stopped being current.
 *
 * @param time the timestamp of the record that corrected or withdrew it, in Unix seconds
 */
public record Ending(Standing standing, long time) {
    public Ending {
        if (standing == Standing.CURRENT) {
            throw new IllegalArgumentException("a current anchor has not ended");
        }
    }

    /** The anchor that a record of that time corrects or withdraws, and the ending that it gives it. */
    public static Optional<Map.Entry<RecordId, Ending>> causedBy(@Nullable RecordBody body, long time) {
        if (body instanceof Withdrawal withdrawal) {
            return Optional.of(Map.entry(withdrawal.anchor(), new Ending(Standing.WITHDRAWN, time)));
        }
        return Optional.ofNullable(
                        body instanceof Anchor anchor ? anchor.claim().supersedes() : null)
                .map(corrected -> Map.entry(corrected, new Ending(Standing.SUPERSEDED, time)));
    }

    public Instant at() {
        return Instant.ofEpochSecond(time);
    }
}
