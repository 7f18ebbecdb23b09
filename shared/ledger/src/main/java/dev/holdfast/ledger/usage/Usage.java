package dev.holdfast.ledger.usage;

/**
 * What one entity had accepted on one day in UTC.
 *
 * @param isComplete false if there were too many to count at once; the next count goes on from here
 */
public record Usage(long anchors, long events, boolean isComplete) {
    long records() {
        return anchors + events;
    }
}
