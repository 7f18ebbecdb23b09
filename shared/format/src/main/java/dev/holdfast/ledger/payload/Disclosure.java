package dev.holdfast.ledger.payload;

import dev.holdfast.ledger.id.Address;
import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.mcel.record.RecordHeader;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An admin says whether the holder of a receipt may learn its anchor's standing. Like a {@link Naming}, the record stays
 * out of the entity's chain of changes. This is not part of the Java API.
 *
 * @param follows the entity's latest change, which left the actor an admin
 * @param replaces the entity's disclosure before, if it has one
 */
public record Disclosure(
        RecordId id,
        EntityId entityId,
        boolean discloses,
        Address actor,
        RecordId follows,
        @Nullable RecordId replaces) implements RecordBody {
    public static final String FIELD = "disclose_standing";

    static final String KIND = "disclosure";

    static Disclosure read(JsonObject json) {
        return new Disclosure(
                RecordId.read(json, "record_id"),
                EntityId.read(json),
                json.flag(FIELD),
                Address.read(json, "actor"),
                RecordId.read(json, "follows"),
                RecordId.readOptional(json, "replaces"));
    }

    @Override
    public String kind() {
        return KIND;
    }

    @Override
    public List<RecordId> names() {
        return replaces == null ? List.of(follows) : List.of(follows, replaces);
    }

    @Override
    public JsonObject members() {
        return new JsonObject()
                .put("record_id", id)
                .put("entity_id", entityId)
                .put(FIELD, discloses)
                .put("actor", actor)
                .put("follows", follows)
                .put("replaces", replaces);
    }

    @Override
    public int recordType() {
        return RecordHeader.TYPE_EVENT;
    }
}
