package dev.holdfast.ledger.kind;

import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.payload.Disclosure;
import dev.holdfast.ledger.payload.Visibility;
import dev.holdfast.ledger.store.Index;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Whether an entity discloses its anchors' standing. It is listed with the entity's changes. */
record DisclosureKind(Disclosure disclosure) implements RecordKind {
    @Override
    public EntityId owner() {
        return disclosure.entityId();
    }

    @Override
    public boolean isPublicWithOwner() {
        return false;
    }

    @Override
    public boolean isCorrectable() {
        return false;
    }

    @Override
    public Map<Index, String> listings(Visibility visibility) {
        return Map.of(Index.BY_ENTITY, EntityChangeKind.listing(owner()));
    }

    @Override
    public JsonObject view(JsonObject details, @Nullable RecordId successor) {
        return new JsonObject()
                .put("kind", disclosure.kind())
                .putAll(disclosure.members().without("follows"));
    }

    @Override
    public List<RecordId> supporting(boolean asked, Function<EntityId, RecordId> registrationOf) {
        return List.of();
    }
}
