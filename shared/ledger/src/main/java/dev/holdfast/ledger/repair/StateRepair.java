package dev.holdfast.ledger.repair;

import dev.holdfast.ledger.audit.AuditException;
import dev.holdfast.ledger.history.DamagedObjectException;
import dev.holdfast.ledger.history.KeyChain;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.mapstore.BlockChanges;
import dev.holdfast.ledger.mapstore.Fanout;
import dev.holdfast.ledger.mapstore.MapUpdate;
import dev.holdfast.ledger.mapstore.MapVersion;
import dev.holdfast.ledger.mapstore.StateMap;
import dev.holdfast.ledger.payload.FormatLevel;
import dev.holdfast.ledger.store.Bucket;
import dev.holdfast.ledger.store.StoreException;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Makes each state object again from the records, and stores those that are missing or wrong. It holds one block at a
 * time, since each object is mended before the next is made from it.
 *
 * <p>It stops at records that are not the signed ones, or that sign another root. The audit that must follow names them.
 */
public final class StateRepair {
    /** A block's object, and the ledger's format level after that block. */
    private record Step(MapUpdate update, int level) {}

    private final Bucket bucket;
    private final LedgerId id;
    private long rebuilt;

    /** Checking signatures is most of the work, so it waits until something is to be written. */
    private @Nullable Long signedBlocks;

    private StateRepair(Bucket bucket, LedgerId id) {
        this.bucket = bucket;
        this.id = id;
    }

    /**
     * Says in words what it rebuilt, if anything. A ledger at format level 1 gets no state object unless an upgrade has
     * begun to store them.
     *
     * @throws AuditException having changed nothing, if the keys are damaged or a newer release has sealed here
     */
    public static Optional<String> run(Bucket bucket, LedgerId id) {
        StateRepair repair = new StateRepair(bucket, id);
        if (repair.hasMap()) {
            repair.rebuild();
        }
        return Optional.of(repair.rebuilt)
                .filter(count -> count > 0)
                .map(count -> "Rebuilt " + count + (count == 1 ? " object" : " objects") + " of the state map.");
    }

    private boolean hasMap() {
        long last = 0;
        while (has(Layout.records(last + 1))) {
            if (has(Layout.state(++last))) {
                return true;
            }
        }
        // The last may be a decided block that no sealer will sign.
        return LongStream.of(last, last - 1).anyMatch(block -> block > 0 && signsARoot(block));
    }

    private boolean signsARoot(long block) {
        return ifSound(() -> changesIn(block))
                .filter(changes -> changes.claim().concernsMap())
                .isPresent();
    }

    private void rebuild() {
        StateMap map = new StateMap(bucket, bucket.isRemote() ? Fanout.SIDE_BY_SIDE : Fanout.IN_TURN);
        Optional<Step> step = ifSound(() -> derive(map, MapVersion.EMPTY, FormatLevel.FIRST));
        while (step.isPresent() && store(step.get().update)) {
            Step done = step.get();
            map.remember(done.update);
            step = ifSound(() -> derive(map, done.update.version(), done.level));
        }
    }

    private Step derive(StateMap map, MapVersion before, int level) {
        BlockChanges changes = changesIn(before.block() + 1);
        return DamagedObjectException.blame(Layout.records(changes.block()), () -> {
            MapUpdate update = map.apply(before, changes);
            changes.claim().require(level, update.version().root());
            return new Step(update, changes.claim().levelAfter(level));
        });
    }

    private BlockChanges changesIn(long block) {
        return DamagedObjectException.require(bucket, Layout.records(block), stored -> BlockChanges.of(block, stored));
    }

    /** Whether the bucket now holds it. */
    private boolean store(MapUpdate update) {
        Optional<Bucket.Tagged> stored = bucket.readTagged(update.name());
        if (stored.filter(object -> Arrays.equals(object.content(), update.object()))
                .isPresent()) {
            return true;
        }
        // A decided block's object is mended, but storing its first is left to the sealer that accepts the block.
        long block = update.version().block();
        if (block > signedBlocks() && (stored.isEmpty() || !isDecided(block))) {
            return false;
        }
        bucket.swap(update.name(), stored.map(Bucket.Tagged::tag).orElse(null), update.object());
        if (!Arrays.equals(bucket.read(update.name()).orElse(null), update.object())) {
            throw new StoreException(update.name() + " was rebuilt, but did not read back the same: try again");
        }
        rebuilt++;
        return true;
    }

    private boolean isDecided(long block) {
        return block == signedBlocks() + 1 && !has(Layout.checkpoint(block));
    }

    /** How many blocks, from the first on, hold the records that their checkpoints sign. */
    private long signedBlocks() {
        if (signedBlocks == null) {
            KeyChain keys = keys();
            long count = 0;
            while (isSigned(count + 1, keys)) {
                count++;
            }
            signedBlocks = count;
        }
        return signedBlocks;
    }

    private KeyChain keys() {
        try {
            return KeyChain.pinned(bucket, id).latest(bucket);
        } catch (DamagedObjectException e) {
            throw AuditException.of(e);
        }
    }

    private boolean isSigned(long block, KeyChain keys) {
        Optional<BlockChanges> signed = ifSound(() -> BlockChanges.signed(bucket, keys, block));
        if (signed.filter(BlockChanges::hasUnknownKinds).isPresent()) {
            throw new AuditException(
                    AuditException.Kind.UNSUPPORTED, Layout.records(block), "a newer release wrote it");
        }
        return signed.isPresent();
    }

    /** Empty past the end of the history, and where it is damaged. */
    private static <T> Optional<T> ifSound(Supplier<T> read) {
        try {
            return Optional.of(read.get());
        } catch (DamagedObjectException _) {
            return Optional.empty();
        }
    }

    private boolean has(String name) {
        return bucket.readPart(name, 0, 1).isPresent();
    }
}
