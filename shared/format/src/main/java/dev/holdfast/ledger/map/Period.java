package dev.holdfast.ledger.map;

import dev.holdfast.ledger.json.JsonException;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.json.Rfc3339;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A span of sealing time. Its methods take a record's timestamp, in Unix seconds.
 *
 * @param since the first instant in it, or null for the start of the ledger
 * @param until the first instant after it, or null for no end
 */
public record Period(@Nullable Instant since, @Nullable Instant until) {
    public Period {
        if (since != null && until != null && until.isBefore(since)) {
            throw new IllegalArgumentException("a period cannot end before it starts");
        }
    }

    /** Reads a time in a proof. It has one spelling, so that every verifier takes the same ones. */
    public static Instant readSecond(JsonObject json, String name) {
        Instant time = Instant.ofEpochSecond(json.time(name).getEpochSecond());
        if (!Rfc3339.format(time).equals(json.string(name))) {
            throw JsonException.at(name, "must be a whole second, in the form 2026-01-31T09:30:00.000000Z");
        }
        return time;
    }

    public boolean startsAfter(long time) {
        return since != null && time < firstSecondFrom(since);
    }

    public boolean isOverAt(long time) {
        return until != null && time >= firstSecondFrom(until);
    }

    public boolean contains(long time) {
        return !startsAfter(time) && !isOverAt(time);
    }

    /** The same records, since a timestamp is a whole second. */
    public Period inWholeSeconds() {
        return new Period(
                since == null ? null : Instant.ofEpochSecond(firstSecondFrom(since)),
                until == null ? null : Instant.ofEpochSecond(firstSecondFrom(until)));
    }

    private static long firstSecondFrom(Instant instant) {
        return instant.getEpochSecond() + (instant.getNano() == 0 ? 0 : 1);
    }
}
