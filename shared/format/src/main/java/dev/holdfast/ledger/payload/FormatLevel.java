package dev.holdfast.ledger.payload;

import dev.holdfast.ledger.json.JsonException;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.mcel.UnsupportedException;
import dev.holdfast.mcel.record.LedgerRecord;
import java.util.OptionalInt;

/**
 * Which kinds of record a ledger may hold. Its genesis names the level at which it starts, and an {@link Upgrade} raises
 * it. This is not part of the Java API.
 */
public final class FormatLevel {
    /** The level of a genesis that names none. */
    public static final int FIRST = 1;

    /** The highest that this release knows, at which new ledgers start. */
    public static final int LATEST = 2;

    static final String MEMBER = "format_level";

    private FormatLevel() {}

    /** The payload of a new ledger's genesis. {@link Genesis} is in the Java API, so it cannot gain the member. */
    public static byte[] encodeGenesis(Envelope genesis) {
        return JsonObject.parse(genesis.encode()).put(MEMBER, LATEST).canonical();
    }

    /**
     * The level to which a record brings its ledger, which is {@link #FIRST} for all but a genesis or an upgrade. Empty
     * if a newer release wrote the record.
     */
    public static OptionalInt setBy(LedgerRecord record) {
        if (StateRecord.closesBlock(record)) {
            return OptionalInt.of(FIRST);
        }
        RecordBody body = Envelope.of(record).map(Envelope::body).orElse(null);
        if (body == null) {
            return OptionalInt.empty();
        }
        if (body instanceof Genesis) {
            return ofGenesis(JsonObject.parse(record.payload()));
        }
        return OptionalInt.of(body instanceof Upgrade upgrade ? upgrade.level() : FIRST);
    }

    private static OptionalInt ofGenesis(JsonObject genesis) {
        long level = genesis.optionalInteger(MEMBER).orElse((long) FIRST);
        if (level < FIRST) {
            throw JsonException.at(MEMBER, "must be at least " + FIRST);
        }
        return level > LATEST ? OptionalInt.empty() : OptionalInt.of((int) level);
    }

    /** What to throw on meeting something that a newer release wrote, such as "the table". */
    public static UnsupportedException newerReleaseWrote(String what) {
        return new UnsupportedException(
                "a newer release of Holdfast wrote " + what + "; leave it as it is, and use that release");
    }
}
