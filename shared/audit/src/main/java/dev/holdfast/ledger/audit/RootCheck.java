package dev.holdfast.ledger.audit;

import dev.holdfast.ledger.history.KeyChain;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.json.JsonValue;
import dev.holdfast.ledger.map.MapHashes;
import dev.holdfast.ledger.mapstore.BlockChanges;
import dev.holdfast.ledger.mapstore.Fanout;
import dev.holdfast.ledger.mapstore.MapUpdate;
import dev.holdfast.ledger.mapstore.MapVersion;
import dev.holdfast.ledger.mapstore.StateMap;
import dev.holdfast.ledger.payload.FormatLevel;
import dev.holdfast.ledger.payload.StateRecord;
import dev.holdfast.ledger.store.ObjectSource;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.VerificationException;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Recomputes the state map block by block, and compares it with each state record and each stored state object.
 *
 * <p>It follows the audit if it can. A resumed audit may have no map to go on from: the ledger was upgraded since, or the
 * source does not publish its state objects. Then this reads the earlier blocks again at the end.
 */
final class RootCheck implements AutoCloseable {
    /** The last block whose root was recomputed, and the ledger's format level there. */
    record Progress(long block, Hash root, int level) implements JsonValue {
        static Progress read(JsonObject json) {
            return new Progress(json.integer("block"), json.hash("root"), (int) json.integer("level"));
        }

        @Override
        public JsonObject toJson() {
            return new JsonObject().put("block", block).put("root", root).put("level", level);
        }
    }

    private final ObjectSource source;
    private final @Nullable Progress saved;
    private final RecomputedObjects objects;
    private final StateMap map;
    private MapVersion version = MapVersion.EMPTY;
    private int level = FormatLevel.FIRST;
    private boolean hasMap;
    private boolean sourceHasObjects;
    private long firstMissing;
    private long roots;

    RootCheck(ObjectSource source, @Nullable Progress saved) {
        this.source = source;
        this.saved = saved;
        this.objects = new RecomputedObjects(source);
        this.map = new StateMap(objects, Fanout.IN_TURN);
        this.hasMap = saved != null;
        if (saved != null) {
            AuditException.in(Layout.state(saved.block), () -> map.find(saved.block, saved.root))
                    .ifPresent(found -> {
                        version = found;
                        level = saved.level;
                        sourceHasObjects = true;
                    });
        }
    }

    /** The hash of the state object that the source holds for a block, or null. */
    static @Nullable Hash storedObject(ObjectSource source, long block) {
        return source.read(Layout.state(block)).map(MapHashes::sha256).orElse(null);
    }

    /** Takes the next block of the audit. */
    void add(BlockChanges changes, @Nullable Hash storedObject) {
        hasMap |= changes.claim().concernsMap();
        if (changes.block() == version.block() + 1) {
            MapUpdate update = AuditException.in(Layout.state(version.block()), () -> map.apply(version, changes));
            level = changes.claim().levelAfter(level);
            try {
                changes.claim().require(level, update.version().root());
            } catch (VerificationException e) {
                throw fault(Layout.records(changes.block()), String.valueOf(e.getMessage()));
            }
            compare(update, storedObject);
            objects.add(update);
            map.remember(update);
            version = update.version();
            roots += level >= StateRecord.LEVEL ? 1 : 0;
        }
    }

    /** An export or a public address has no state objects at all. A bucket at level 2 must have each one. */
    private void compare(MapUpdate update, @Nullable Hash stored) {
        if (stored != null && !stored.equals(MapHashes.sha256(update.object()))) {
            throw fault(update.name(), "it is not what the records give");
        }
        sourceHasObjects |= stored != null;
        if (stored == null && firstMissing == 0) {
            firstMissing = update.version().block();
        }
        if (sourceHasObjects && firstMissing > 0 && level >= StateRecord.LEVEL) {
            throw AuditException.missing(Layout.state(firstMissing));
        }
    }

    /** @param last the last block that the audit has checked */
    void catchUp(KeyChain keys, long last, BooleanSupplier timeRemains) {
        if (!hasMap || (saved != null && saved.block == last)) {
            return;
        }
        for (boolean goOn = true; goOn && version.block() < last; goOn = timeRemains.getAsBoolean()) {
            long block = version.block() + 1;
            add(
                    AuditException.in(Layout.records(block), () -> BlockChanges.signed(source, keys, block)),
                    storedObject(source, block));
        }
    }

    /** How many state records this run confirmed. */
    long roots() {
        return roots;
    }

    /** Null while the ledger has no map. */
    @Nullable
    Progress progress() {
        if (saved != null && saved.block > version.block()) {
            return saved;
        }
        return hasMap ? new Progress(version.block(), version.root(), level) : null;
    }

    /** A new kind of record cannot change how the map is made. Only a new format level can. */
    private AuditException fault(String name, String fault) {
        return level > FormatLevel.LATEST
                ? new AuditException(
                        AuditException.Kind.UNSUPPORTED, name, fault + ", unless a later format level allows it")
                : AuditException.tampered(name, fault);
    }

    @Override
    public void close() {
        objects.close();
    }
}
