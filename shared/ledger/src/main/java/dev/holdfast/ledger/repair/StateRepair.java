package dev.holdfast.ledger.repair;

import dev.holdfast.ledger.audit.AuditException;
import dev.holdfast.ledger.history.BlockLevel;
import dev.holdfast.ledger.history.BlockRules;
import dev.holdfast.ledger.history.DamagedObjectException;
import dev.holdfast.ledger.history.KeyChain;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.mapstore.BlockChanges;
import dev.holdfast.ledger.mapstore.Fanout;
import dev.holdfast.ledger.mapstore.MapUpdate;
import dev.holdfast.ledger.mapstore.MapVersion;
import dev.holdfast.ledger.mapstore.StateMap;
import dev.holdfast.ledger.payload.StateRecord;
import dev.holdfast.ledger.store.Bucket;
import dev.holdfast.ledger.store.StoreException;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.UnsupportedException;
import dev.holdfast.mcel.checkpoint.Block;
import dev.holdfast.mcel.checkpoint.BlockHeader;
import dev.holdfast.mcel.checkpoint.Bundle;
import dev.holdfast.mcel.checkpoint.Checkpoint;
import dev.holdfast.mcel.record.LedgerRecord;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Makes each state object again from the records, and stores those that are missing or wrong. It holds one block at a
 * time, since each object is mended before the next is made from it.
 *
 * <p>It stops at records that are not the signed ones, or that sign another root. The audit that must follow names them.
 */
public final class StateRepair {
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
        try {
            return !DamagedObjectException.require(bucket, Layout.records(block), StateRepair::rootsIn)
                    .isEmpty();
        } catch (DamagedObjectException _) {
            return false;
        }
    }

    private void rebuild() {
        StateMap map = new StateMap(bucket, bucket.isRemote() ? Fanout.SIDE_BY_SIDE : Fanout.IN_TURN);
        Optional<MapUpdate> next = derive(map, MapVersion.EMPTY);
        while (next.isPresent() && store(next.get())) {
            map.remember(next.get());
            next = derive(map, next.get().version());
        }
    }

    /** Empty at the end of the history, and where it is damaged. */
    private Optional<MapUpdate> derive(StateMap map, MapVersion before) {
        long block = before.block() + 1;
        try {
            return DamagedObjectException.require(bucket, Layout.records(block), records -> {
                MapUpdate update = map.apply(before, BlockChanges.of(block, records));
                return rootsIn(records).stream().allMatch(update.version().root()::equals)
                        ? Optional.of(update)
                        : Optional.empty();
            });
        } catch (DamagedObjectException _) {
            return Optional.empty();
        }
    }

    private static List<Hash> rootsIn(byte[] records) {
        List<Hash> roots = new ArrayList<>();
        LedgerRecord.decodeEach(records, record -> StateRecord.rootIn(record).ifPresent(roots::add));
        return roots;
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
            for (BlockHeader last = signed(1, null, keys); last != null; last = signed(count + 1, last, keys)) {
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

    private @Nullable BlockHeader signed(long number, @Nullable BlockHeader before, KeyChain keys) {
        String name = Layout.records(number);
        try {
            byte[] records = DamagedObjectException.require(bucket, name, stored -> stored);
            BlockLevel.of(number, records);
            Checkpoint checkpoint = DamagedObjectException.require(
                    bucket, Layout.checkpoint(number), stored -> keys.verify(Bundle.decode(stored)));
            Hash keyId = checkpoint.header().keyId();
            Block block = DamagedObjectException.blame(
                    name, () -> BlockRules.derive(LedgerRecord.decodeAll(records), before, keyId));
            return checkpoint.number() == number && block.root().equals(checkpoint.blockRoot()) ? block.header() : null;
        } catch (DamagedObjectException _) {
            return null;
        } catch (UnsupportedException _) {
            throw new AuditException(AuditException.Kind.UNSUPPORTED, name, "a newer release wrote it");
        }
    }

    private boolean has(String name) {
        return bucket.readPart(name, 0, 1).isPresent();
    }
}
