package dev.holdfast.ledger.payload;

import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.json.JsonException;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.mcel.record.RecordHeader;
import java.util.List;
import java.util.Optional;

/** The operator raises the ledger's {@link FormatLevel}. This is not part of the Java API. */
public record Upgrade(RecordId id, int level) implements RecordBody {
    /** The ID follows from the ledger and the level, so a repeated request finds the first. */
    public static Upgrade toLatest(LedgerId ledger) {
        return to(FormatLevel.LATEST, ledger);
    }

    public static Upgrade to(int level, LedgerId ledger) {
        return new Upgrade(RecordId.derive("rec", List.of(ledger, "upgrade", level)), level);
    }

    /** Empty for a level that this release does not know. */
    static Optional<RecordBody> read(JsonObject json) {
        long level = json.integer(FormatLevel.MEMBER);
        if (level <= FormatLevel.FIRST) {
            throw JsonException.at(FormatLevel.MEMBER, "must be above " + FormatLevel.FIRST);
        }
        return level > FormatLevel.LATEST
                ? Optional.empty()
                : Optional.of(new Upgrade(RecordId.read(json, "record_id"), (int) level));
    }

    @Override
    public String kind() {
        return "upgrade";
    }

    @Override
    public List<RecordId> names() {
        return List.of();
    }

    @Override
    public JsonObject members() {
        return new JsonObject().put("record_id", id).put(FormatLevel.MEMBER, level);
    }

    @Override
    public int recordType() {
        return RecordHeader.TYPE_EVENT;
    }
}
