package dev.holdfast.ledger.seal;

import dev.holdfast.ledger.history.DamagedObjectException;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.json.JsonException;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.mapstore.BlockChanges;
import dev.holdfast.ledger.mapstore.Fanout;
import dev.holdfast.ledger.mapstore.MapUpdate;
import dev.holdfast.ledger.mapstore.MapVersion;
import dev.holdfast.ledger.mapstore.StateMap;
import dev.holdfast.ledger.payload.StateRecord;
import dev.holdfast.ledger.state.Keys;
import dev.holdfast.ledger.state.Mark;
import dev.holdfast.ledger.store.Bucket;
import dev.holdfast.ledger.store.Item;
import dev.holdfast.ledger.store.Table;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.checkpoint.Checkpoint;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/** The sealer's part of the state map: it gives each block its root, and makes the map for an older ledger's history. */
final class StateKeeper {
    /** An upgrade takes this many old blocks or bytes at a time, and new records are sealed in between. */
    private static final int BLOCKS_IN_A_STEP = 128;

    private static final long BYTES_IN_A_STEP = 32 << 20;

    /** A version that follows from signed records, and the commitment of its block's checkpoint. */
    private record Known(MapVersion version, Hash commitment) {
        static final Known NOTHING = new Known(MapVersion.EMPTY, Hash.ZERO);
    }

    private final Table table;
    private final Bucket bucket;
    private StateMap map;
    private Known known = Known.NOTHING;
    private long era;

    StateKeeper(Table table, Bucket bucket) {
        this.table = table;
        this.bucket = bucket;
        this.map = mapOf(bucket);
    }

    private static StateMap mapOf(Bucket bucket) {
        return new StateMap(bucket, bucket.isRemote() ? Fanout.SIDE_BY_SIDE : Fanout.IN_TURN);
    }

    /** No hash covers where a node is stored, so what was read before a repair may still carry the damage. */
    void forget() {
        map = mapOf(bucket);
        known = Known.NOTHING;
    }

    void forgetIfRestored(Tip tip) {
        Mark mark = tip.mark();
        if (mark != null && mark.era() != era) {
            era = mark.era();
            forget();
        }
    }

    /** The map after the next block. It writes nothing. The map must {@link #reaches reach} the tip. */
    MapUpdate next(Tip tip, BlockChanges changes) {
        if (!isAt(tip)) {
            MapVersion version = tip.last() == null
                    ? MapVersion.EMPTY
                    : map.signedBy(tip.nextBlock() - 1, tip.keys()).version();
            known = new Known(version, tip.lastCommitment());
        }
        return map.apply(known.version, changes);
    }

    /**
     * The same for a block that another sealer drafted, whose state record must be right. Empty at format level 1.
     */
    Optional<MapUpdate> checked(Tip tip, DecidedBlock decided) {
        BlockChanges changes = decided.changes();
        Optional<MapUpdate> update = decided.hasState(tip) ? Optional.of(next(tip, changes)) : Optional.empty();
        Hash root = update.map(made -> made.version().root()).orElse(Hash.ZERO);
        return DamagedObjectException.blame(Layout.records(decided.number()), () -> {
            changes.claim().require(tip.level(), root);
            return update;
        });
    }

    /** Stores the nodes of a decided block. Every sealer makes the same bytes. */
    void store(MapUpdate update, Checkpoint checkpoint) {
        store(update);
        known = new Known(update.version(), checkpoint.commitment());
    }

    /**
     * Whether the map covers every block up to the tip. At level 1 it may not yet, and then this takes one more step.
     * A crash loses that step at most, and the next sealer finds its objects already there.
     */
    boolean reaches(Tip tip, BooleanSupplier timeRemains) {
        if (tip.last() == null || tip.level() >= StateRecord.LEVEL || isAt(tip)) {
            return true;
        }
        long last = tip.nextBlock() - 1;
        MapVersion start = table.get(Keys.STATE_PROGRESS).flatMap(this::noted).orElse(MapVersion.EMPTY);
        MapVersion reached = step(start, tip, timeRemains);
        if (reached.block() > start.block()) {
            // A late write can move this back, which costs only time.
            JsonObject note = new JsonObject().put("block", reached.block()).put("root", reached.root());
            table.putAll(List.of(Item.of(Keys.STATE_PROGRESS, note.encode())));
        }
        if (reached.block() == last) {
            known = new Known(reached, tip.lastCommitment());
        }
        return reached.block() == last;
    }

    private MapVersion step(MapVersion start, Tip tip, BooleanSupplier timeRemains) {
        long end = Math.min(tip.nextBlock() - 1, start.block() + BLOCKS_IN_A_STEP);
        MapVersion version = start;
        for (long bytes = 0; version.block() < end && bytes < BYTES_IN_A_STEP; ) {
            BlockChanges changes = BlockChanges.signed(bucket, tip.keys(), version.block() + 1);
            MapUpdate update = map.apply(version, changes);
            store(update);
            version = update.version();
            bytes += changes.bytes();
            if (version.block() < end && !timeRemains.getAsBoolean()) {
                break;
            }
        }
        return version;
    }

    /** No checkpoint signs these roots, so one counts only if the table and the bucket agree on it. */
    private Optional<MapVersion> noted(Item progress) {
        try {
            JsonObject note = JsonObject.parse(progress.data());
            return map.find(note.integer("block"), note.hash("root"));
        } catch (JsonException _) {
            return Optional.empty();
        }
    }

    private boolean isAt(Tip tip) {
        return known.commitment.equals(tip.lastCommitment());
    }

    private void store(MapUpdate update) {
        BlockPublisher.createSame(bucket, update.name(), update.object());
        map.remember(update);
    }
}
