package dev.holdfast.ledger.kind;

import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.payload.RecordBody;
import dev.holdfast.ledger.payload.Visibility;
import dev.holdfast.ledger.store.Index;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A name, an identity, a disclosure or an erasure. Only the entity's members may read one. It is listed with the entity's
 * changes, where an admin finds it in order to erase its text.
 */
record MembersOnlyKind(EntityId owner, RecordBody body) implements RecordKind {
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
                .put("kind", body.kind())
                .putAll(body.members().without("follows", "grant"))
                .putAll(details);
    }

    @Override
    public List<RecordId> supporting(boolean asked, Function<EntityId, RecordId> registrationOf) {
        return List.of();
    }
}
