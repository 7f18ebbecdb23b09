package dev.holdfast.ledger.payload;

import dev.holdfast.ledger.id.Address;
import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.mcel.record.RecordHeader;
import java.util.List;

/**
 * Lets whoever has an identity at a provider sign in as a new member. The identity is in the details, so it can be erased.
 * Like a {@link Naming}, the record stays out of the entity's chain of changes. This is not part of the Java API.
 *
 * @param follows the grant that admitted the member
 */
public record Binding(RecordId id, EntityId entityId, Address member, Address actor, RecordId follows)
        implements RecordBody {
    static final String KIND = "identity";

    /** A member has at most one binding, so its ID follows from the address. */
    public static RecordId idFor(Address member) {
        return RecordId.derive("rec", List.of(KIND, member));
    }

    static Binding read(JsonObject json) {
        return new Binding(
                RecordId.read(json, "record_id"),
                EntityId.read(json),
                Address.read(json, "address"),
                Address.read(json, "actor"),
                RecordId.read(json, "follows"));
    }

    @Override
    public String kind() {
        return KIND;
    }

    @Override
    public List<RecordId> names() {
        return List.of(follows);
    }

    @Override
    public JsonObject members() {
        return new JsonObject()
                .put("record_id", id)
                .put("entity_id", entityId)
                .put("address", member)
                .put("actor", actor)
                .put("follows", follows);
    }

    @Override
    public int recordType() {
        return RecordHeader.TYPE_EVENT;
    }
}
