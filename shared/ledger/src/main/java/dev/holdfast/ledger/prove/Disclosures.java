package dev.holdfast.ledger.prove;

import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.payload.Upgrade;
import dev.holdfast.ledger.payload.Visibility;
import dev.holdfast.ledger.state.Accepted;
import dev.holdfast.ledger.state.Entity;
import dev.holdfast.ledger.state.Keys;
import dev.holdfast.ledger.state.LatestDisclosure;
import dev.holdfast.ledger.state.Mark;
import dev.holdfast.ledger.state.Position;
import dev.holdfast.ledger.store.Item;
import dev.holdfast.ledger.store.Key;
import dev.holdfast.ledger.store.Table;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds which entities let the holder of a receipt learn its anchor's standing. */
public record Disclosures(Table table) {
    /**
     * Those of the entities that do. It reads the same number of items whether or not they exist.
     *
     * @param mark read before this call
     */
    public Set<EntityId> among(Collection<EntityId> ids, Mark mark) {
        if (ids.isEmpty()) {
            return Set.of();
        }
        Key upgrade = Keys.position(Upgrade.to(2, mark.ledgerId()).id());
        List<Key> keys = new ArrayList<>(List.of(upgrade));
        ids.forEach(id -> keys.addAll(List.of(Keys.entity(id), LatestDisclosure.keyOf(id))));
        Map<Key, Item> items = table.getAll(keys);
        Position upgraded = positionIn(items, upgrade);
        Map<Key, Item> registrations = upgraded == null
                ? Map.of()
                : table.getAll(ids.stream()
                        .map(id -> registrationOf(id, items))
                        .flatMap(record -> List.of(Keys.record(record), Keys.position(record)).stream())
                        .toList());

        Set<EntityId> disclosing = new HashSet<>();
        for (EntityId id : ids) {
            Item said = items.get(LatestDisclosure.keyOf(id));
            Item entity = items.get(Keys.entity(id));
            if (said != null
                    ? LatestDisclosure.read(said).discloses()
                    : entity != null && byDefault(Entity.read(entity), mark, upgraded, registrations)) {
                disclosing.add(id);
            }
        }
        return disclosing;
    }

    private static RecordId registrationOf(EntityId id, Map<Key, Item> items) {
        Item entity = items.get(Keys.entity(id));
        return entity == null
                ? RecordId.derive("rec", List.of(id, "absent"))
                : Entity.read(entity).registration();
    }

    /** A private entity that is older than the upgrade was promised that nobody outside learns of its corrections. */
    private static boolean byDefault(
            Entity entity, Mark mark, @Nullable Position upgraded, Map<Key, Item> registrations) {
        if (entity.visibility() == Visibility.PUBLIC) {
            return true;
        }
        if (mark.levels().sealed() < 2 || upgraded == null) {
            return mark.levels().sealed() >= 2;
        }
        Item registration = registrations.get(Keys.record(entity.registration()));
        Position sealed = positionIn(registrations, Keys.position(entity.registration()));
        // An upgrade overtakes the queue, so the order of sealing is not enough.
        return registration != null
                && (sealed == null || sealed.sequence() > upgraded.sequence())
                && Accepted.read(registration).envelope().acceptedAt().getEpochSecond() >= upgraded.timestamp();
    }

    private static @Nullable Position positionIn(Map<Key, Item> items, Key key) {
        Item item = items.get(key);
        return item == null ? null : Position.read(item);
    }
}
