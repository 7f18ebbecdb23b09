package dev.holdfast.ledger.payload;

import dev.holdfast.ledger.json.JsonException;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.MalformedException;
import dev.holdfast.mcel.record.LedgerRecord;
import dev.holdfast.mcel.record.RecordHeader;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * A record's JSON payload: its body, and the members that every kind has. The server and the audit work with this.
 * Programs see it as a {@link Payload}, since this is not part of the Java API.
 *
 * @param salt base64
 * @param details the commitment to the record's {@link Details}
 * @param batch shared by the records of one queue entry, where it has several
 */
public record Envelope(
        RecordBody body,
        Instant acceptedAt,
        String salt,
        @Nullable Hash details,
        @Nullable String batch) {

    private static final long VERSION = 1;

    public static Envelope salted(
            RecordBody body, Instant acceptedAt, @Nullable Details details, RandomGenerator random) {
        return new Envelope(
                body,
                acceptedAt.truncatedTo(ChronoUnit.MICROS),
                Base64.getEncoder().encodeToString(Payload.newSalt(random)),
                details == null ? null : details.commitment(),
                null);
    }

    public static Envelope from(Payload payload) {
        return new Envelope(
                payload.statement(), payload.acceptedAt(), payload.salt(), payload.details(), payload.batch());
    }

    /**
     * What a record says. Empty for a key rotation, a {@link StateRecord}, and a kind or version that this release does
     * not know.
     *
     * @throws MalformedException if the record breaks the rules of the format
     */
    public static Optional<Envelope> of(LedgerRecord record) {
        int type = record.header().type();
        if (type == RecordHeader.TYPE_KEY_ROTATION) {
            return Optional.empty();
        }
        if (type != RecordHeader.TYPE_EVENT && type != RecordHeader.TYPE_POLICY) {
            throw new MalformedException(
                    record + " has type " + Integer.toUnsignedString(type) + ", which no ledger writes");
        }
        try {
            byte[] encoded = record.payload();
            JsonObject json = JsonObject.parse(encoded);
            Optional<Envelope> envelope = read(json);
            if (envelope.isPresent() && envelope.get().body.recordType() != type) {
                throw new MalformedException(record + " has the wrong type for its kind");
            }
            if (envelope.isPresent() && !Arrays.equals(json.canonical(), encoded)) {
                throw new MalformedException(record + " is not canonical JSON");
            }
            envelope.ifPresent(known -> requireSpelling(known.members(), json));
            return envelope;
        } catch (JsonException e) {
            throw new MalformedException("in " + record + ", " + e.getMessage());
        }
    }

    /** A request may have stray spaces or capitals, and the readers forgive them. A record must have the one spelling. */
    private static void requireSpelling(JsonObject understood, JsonObject stored) {
        for (String name : understood.names()) {
            Object ours = understood.value(name).orElse(null);
            Object given = stored.value(name).orElse(ours);
            if (ours instanceof JsonObject inner && given instanceof JsonObject storedInner) {
                requireSpelling(inner, storedInner);
            } else if (!spells(ours, given)) {
                throw JsonException.at(name, "is not spelt as the format requires");
            }
        }
    }

    private static boolean spells(@Nullable Object ours, @Nullable Object given) {
        if (ours instanceof List<?> words && given instanceof List<?> storedWords) {
            return words.containsAll(storedWords);
        }
        return Objects.equals(ours, given);
    }

    /** Reads a payload that the ledger itself accepted. */
    public static Envelope decode(byte[] encoded) {
        return read(JsonObject.parse(encoded)).orElseThrow(() -> FormatLevel.newerReleaseWrote("a record"));
    }

    /** Whether a record may hold these bytes, from which this was decoded. They may have members that are unknown. */
    public boolean isSpeltBy(byte[] encoded) {
        try {
            JsonObject json = JsonObject.parse(encoded);
            requireSpelling(members(), json);
            return Arrays.equals(json.canonical(), encoded);
        } catch (JsonException e) {
            return false;
        }
    }

    private static Optional<Envelope> read(JsonObject json) {
        if (json.integer("v") != VERSION) {
            return Optional.empty();
        }
        return RecordBody.read(json.string("kind"), json)
                .map(body -> new Envelope(
                        body,
                        json.time("accepted_at"),
                        json.string("salt"),
                        json.has("details") ? json.hash("details") : null,
                        json.optionalString("batch").orElse(null)));
    }

    public Envelope inBatch(String token) {
        return new Envelope(body, acceptedAt, salt, details, token);
    }

    /** Empty for a kind that the Java API does not have. */
    public Optional<Payload> toPayload() {
        return body instanceof Statement statement
                ? Optional.of(new Payload(statement, acceptedAt, salt, details, batch))
                : Optional.empty();
    }

    public byte[] encode() {
        return members().canonical();
    }

    private JsonObject members() {
        return body.members()
                .put("v", VERSION)
                .put("kind", body.kind())
                .put("accepted_at", acceptedAt)
                .put("salt", salt)
                .put("details", details)
                .put("batch", batch);
    }
}
