package dev.holdfast.ledger.usage;

import dev.holdfast.ledger.problem.Code;
import dev.holdfast.ledger.problem.Problem;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Optional;

/** What this process knows of one entity's quota and its use on one day. Thread-safe. */
final class Allowance {
    /** How long a quota and a count are relied on before they are read again. */
    static final Duration LIFE = Duration.ofSeconds(5);

    private final LocalDate day;
    private Optional<Long> quota = Optional.empty();
    private long used;
    private boolean isCounted;
    private boolean isKnown;
    private Instant readAt = Instant.MIN;

    Allowance(LocalDate day) {
        this.day = day;
    }

    LocalDate day() {
        return day;
    }

    /** Whether the caller must read the table. Of many callers only one does, unless there is nothing to go by yet. */
    synchronized boolean claimReading(Instant now) {
        // Threads read the clock in one order and get here in another, so a time just before readAt is fresh too.
        if (isKnown && now.isAfter(readAt.minus(LIFE)) && now.isBefore(readAt.plus(LIFE))) {
            return false;
        }
        readAt = now;
        return true;
    }

    /** Whether {@code used} began from a count, and so has all that this process has admitted since. */
    synchronized boolean isCounted() {
        return isCounted;
    }

    synchronized void learnNoQuota() {
        quota = Optional.empty();
        isCounted = false;
        isKnown = true;
    }

    /** Both the count and what was admitted here can only be too low, so the greater is nearer the truth. */
    synchronized void learn(long dailyQuota, Usage usage) {
        quota = Optional.of(dailyQuota);
        used = Math.max(used, usage.records());
        isCounted = true;
        isKnown = usage.isComplete() || used >= dailyQuota;
    }

    synchronized void forget() {
        isKnown = false;
    }

    synchronized void take(Instant now) {
        if (quota.isPresent() && used >= quota.get()) {
            Instant reset = Meter.startOf(day.plusDays(1));
            throw new Problem(
                            Code.QUOTA_EXCEEDED,
                            "the entity has reached its daily quota of anchors and events, which is " + quota.get())
                    .with("daily_quota", quota.get())
                    .with("resets_at", reset)
                    .with("retry_after", Duration.between(now, reset).toSeconds() + 1);
        }
        used++;
    }

    synchronized void giveBack(long records) {
        used -= records;
    }
}
