package dev.holdfast.ledger.state;

import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.payload.Disclosure;
import dev.holdfast.ledger.payload.Role;
import dev.holdfast.ledger.store.Item;
import dev.holdfast.ledger.store.Key;
import org.jspecify.annotations.Nullable;

/**
 * What an entity last said about disclosing the standing of its anchors.
 *
 * @param version the number of its disclosures so far
 */
public record LatestDisclosure(EntityId entity, RecordId record, boolean discloses, long version) {
    /** Beside the entity's item. */
    public static Key keyOf(EntityId entity) {
        return new Key(Keys.entity(entity).partition(), "disclosure");
    }

    /** The API and the audit both ask here. */
    public static boolean isAllowed(Roster roster, Disclosure disclosure) {
        return roster.member(disclosure.entityId(), disclosure.actor())
                .filter(actor -> actor.holds(Role.ADMIN))
                .isPresent();
    }

    public static LatestDisclosure after(@Nullable LatestDisclosure before, Disclosure next) {
        return new LatestDisclosure(
                next.entityId(), next.id(), next.discloses(), before == null ? 1 : before.version + 1);
    }

    public static LatestDisclosure read(Item item) {
        return StoredJson.read(item, json -> read(json, item.number()));
    }

    public static LatestDisclosure read(JsonObject json, long version) {
        return new LatestDisclosure(
                EntityId.read(json), RecordId.read(json, "record_id"), json.flag(Disclosure.FIELD), version);
    }

    public JsonObject members() {
        return new JsonObject()
                .put("entity_id", entity)
                .put("record_id", record)
                .put(Disclosure.FIELD, discloses);
    }

    public Item item() {
        return Item.of(keyOf(entity), members().encode()).withNumber(version);
    }
}
