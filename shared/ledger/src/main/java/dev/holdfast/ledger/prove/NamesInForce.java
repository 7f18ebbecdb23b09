package dev.holdfast.ledger.prove;

import static java.util.Objects.requireNonNull;

import dev.holdfast.ledger.history.Authorship;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.intake.Caller;
import dev.holdfast.ledger.payload.Naming;
import dev.holdfast.ledger.payload.RecordBody;
import dev.holdfast.ledger.state.Accepted;
import dev.holdfast.ledger.state.Keys;
import dev.holdfast.ledger.state.LatestName;
import dev.holdfast.ledger.state.Mark;
import dev.holdfast.ledger.state.Position;
import dev.holdfast.ledger.store.Item;
import dev.holdfast.ledger.store.Key;
import dev.holdfast.ledger.store.StoreException;
import dev.holdfast.ledger.store.Table;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Finds the names that a receipt carries: those in force when its record was sealed, since a supporting record must come
 * before the one that it supports. It serves one request.
 */
public final class NamesInForce {
    /** Bounds the reads for one receipt. A name further back is left out. */
    private static final int MAX_NAMES_BACK = 50;

    /** @param finished the last block whose positions were all written before this one was found to have none */
    private record Given(
            @Nullable RecordId replaces, @Nullable Position position, long finished) {}

    private final Table table;
    private final Caller reader;
    private final Map<Key, Optional<RecordId>> latest = new HashMap<>();
    private final Map<RecordId, Given> given = new HashMap<>();

    public NamesInForce(Table table, Caller reader) {
        this.table = table;
        this.reader = reader;
    }

    /** The records that hold the names. Empty if it is too early to tell. */
    public Optional<List<RecordId>> of(RecordBody body, Position sealed) {
        List<Key> keys = Authorship.find(body).map(this::readableKeys).orElse(List.of());
        if (!latest.keySet().containsAll(keys)) {
            Map<Key, Item> items = table.getAll(keys);
            keys.forEach(key -> latest.putIfAbsent(
                    key,
                    Optional.ofNullable(items.get(key))
                            .map(item -> LatestName.read(item).record())));
        }
        List<RecordId> records = new ArrayList<>();
        for (Key key : keys) {
            RecordId id = requireNonNull(latest.get(key)).orElse(null);
            for (int back = 0; id != null && back < MAX_NAMES_BACK; back++) {
                Given name = given.computeIfAbsent(id, this::read);
                if (name.position == null && name.finished < sealed.block()) {
                    return Optional.empty(); // It may be earlier in the same block.
                }
                if (name.position != null && name.position.sequence() < sealed.sequence()) {
                    records.add(id);
                    break;
                }
                id = name.replaces;
            }
        }
        return Optional.of(records);
    }

    private List<Key> readableKeys(Authorship author) {
        Key entity = LatestName.keyOf(author.entityId(), null);
        return reader.belongsTo(author.entityId())
                ? List.of(entity, LatestName.keyOf(author.entityId(), author.submitter()))
                : List.of(entity);
    }

    private Given read(RecordId id) {
        Map<Key, Item> items = table.getAll(List.of(Keys.record(id), Keys.position(id)));
        Item record = items.get(Keys.record(id));
        if (record == null) {
            throw new StoreException("a name was read in the midst of its write");
        }
        RecordId replaces = ((Naming) Accepted.read(record).body()).replaces();
        Item position = items.get(Keys.position(id));
        if (position != null) {
            return new Given(replaces, Position.read(position), 0);
        }
        long finished = Mark.read(table.get(Keys.MARK).orElseThrow()).indexed();
        return new Given(
                replaces, table.get(Keys.position(id)).map(Position::read).orElse(null), finished);
    }
}
