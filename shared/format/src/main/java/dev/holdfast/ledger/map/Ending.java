package dev.holdfast.ledger.map;

import java.time.Instant;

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

    public Instant at() {
        return Instant.ofEpochSecond(time);
    }
}
