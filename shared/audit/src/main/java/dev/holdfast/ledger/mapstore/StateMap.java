package dev.holdfast.ledger.mapstore;

import dev.holdfast.ledger.history.BlockRules;
import dev.holdfast.ledger.history.DamagedObjectException;
import dev.holdfast.ledger.history.KeyChain;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.history.Proof;
import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.map.MapHashes;
import dev.holdfast.ledger.map.SignedState;
import dev.holdfast.ledger.mapstore.Node.Leaf;
import dev.holdfast.ledger.payload.StateRecord;
import dev.holdfast.ledger.store.ObjectSource;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.checkpoint.Block;
import dev.holdfast.mcel.checkpoint.BlockHeader;
import dev.holdfast.mcel.checkpoint.Bundle;
import dev.holdfast.mcel.checkpoint.Checkpoint;
import dev.holdfast.mcel.record.LedgerRecord;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * One ledger's state map, in every version that its bucket holds. It reads the bucket and never writes. Threads may share
 * it, and any method may throw {@link DamagedObjectException}.
 */
public final class StateMap {
    /**
     * The most entities and endings, together, that a sealer puts in one block. Each costs a few reads of the bucket, and
     * a block must be made within one run of a Lambda.
     */
    public static final int CHANGES_IN_A_BLOCK = 4096;

    /** About 300 bytes each. */
    private static final int NODES_KEPT = 16_384;

    /** Room for all that one block reads ahead, even a full one from before an upgrade. */
    private static final int REMOTE_NODES_KEPT = 12 * BlockRules.MAX_RECORDS;

    private final ObjectSource bucket;
    private final Fanout fanout;
    private final StoredNodes nodes;

    /** A version, with the proof that the ledger signed its root. */
    public record Signed(MapVersion version, SignedState state) {}

    public StateMap(ObjectSource bucket, Fanout fanout) {
        this.bucket = bucket;
        this.fanout = fanout;
        this.nodes = new StoredNodes(bucket, fanout == Fanout.IN_TURN ? NODES_KEPT : REMOTE_NODES_KEPT);
    }

    /** The source without its state objects. An audit of it still recomputes every root. */
    public static ObjectSource hiddenIn(ObjectSource source) {
        return name -> Layout.isState(name) ? Optional.empty() : source.read(name);
    }

    /** The version after that block, if the bucket holds it with this root. */
    public Optional<MapVersion> find(long block, Hash root) {
        return stored(block).filter(version -> version.root().equals(root));
    }

    /**
     * The version that a block of format level 2 signs. It reads the block's commitments, and not its records.
     *
     * @param keys up to the epoch that signs the next block
     */
    public Signed signedBy(long block, KeyChain keys) {
        Bundle bundle = DamagedObjectException.require(bucket, Layout.checkpoint(block), stored -> {
            Bundle decoded = Bundle.decode(stored);
            keys.verify(decoded);
            return decoded;
        });
        Checkpoint checkpoint = bundle.unverified();
        BlockHeader header = checkpoint.header();
        Block commitments = DamagedObjectException.require(bucket, Layout.block(block), Block::decode);
        if (checkpoint.number() != block
                || !commitments.header().equals(header)
                || !commitments.root().equals(checkpoint.blockRoot())) {
            throw new DamagedObjectException(Layout.block(block), "it is not the block of its checkpoint");
        }
        String name = Layout.state(block);
        MapVersion version = stored(block).orElseThrow(() -> new DamagedObjectException(name, "it is missing"));
        LedgerRecord record = StateRecord.of(
                version.root(), SignedState.placeIn(checkpoint, keys), header.timestamp(), header.keyId());
        if (!commitments.tree().leaves().contains(record.commitment())) {
            throw new DamagedObjectException(name, "its root is not the one that the checkpoint signs");
        }
        return new Signed(version, SignedState.verify(keys, Proof.of(record, commitments, bundle)));
    }

    private Optional<MapVersion> stored(long block) {
        String name = Layout.state(block);
        return bucket.readPart(name, 0, NewNodes.HEADER_BYTES)
                .map(header ->
                        new MapVersion(block, DamagedObjectException.blame(name, () -> NewNodes.rootIn(header))));
    }

    /** Empty if no record of the entity was sealed by then. */
    public Optional<EntityState> entity(MapVersion version, EntityId id) {
        PatriciaTree map = new PatriciaTree(nodes, version.ref);
        return directoryOf(map).get(MapHashes.entityKey(id)).map(entry -> new EntityState(map, entry.tail(), fanout));
    }

    /** The next block's version. */
    public MapUpdate apply(MapVersion before, BlockChanges changes) {
        if (changes.block() != before.block() + 1) {
            throw new IllegalArgumentException("block " + changes.block() + " does not follow " + before.block());
        }
        if (fanout == Fanout.SIDE_BY_SIDE) {
            readAhead(before, changes);
        }
        PatriciaTree map = new PatriciaTree(nodes, before.ref);
        NewNodes out = new NewNodes(changes.block());
        List<Leaf> leaves = new ArrayList<>();
        List<Leaf> registered = new ArrayList<>();
        for (BlockChanges.OfEntity change : changes.entities()) {
            EntityState entity = entity(before, change.id).orElseGet(() -> {
                byte[] registration = MapHashes.registrationValue(change.firstPayload);
                registered.add(Leaf.of(MapHashes.entityKey(change.id), registration));
                return new EntityState(map, change.firstPayload, fanout);
            });
            leaves.addAll(entity.changedBy(change, out));
        }
        if (!registered.isEmpty()) {
            Ref directory = directoryOf(map).put(registered, out);
            leaves.add(Leaf.above(directory, MapHashes.DIRECTORY_KEY, MapHashes.directoryValue(directory.hash())));
        }
        Ref root = map.put(leaves, out);
        return new MapUpdate(new MapVersion(changes.block(), root), out.finish(root));
    }

    /** Says that the bucket now holds the update, which saves reading it back. */
    public void remember(MapUpdate update) {
        nodes.remember(update.version().block(), update.object());
    }

    private PatriciaTree directoryOf(PatriciaTree map) {
        return new PatriciaTree(
                nodes, map.get(MapHashes.DIRECTORY_KEY).map(Leaf::tree).orElse(Ref.EMPTY));
    }

    /** Fetches side by side the nodes that {@link #apply} then reads in turn. */
    private void readAhead(MapVersion before, BlockChanges changes) {
        PatriciaTree map = new PatriciaTree(nodes, before.ref);
        fanout.map(List.copyOf(changes.entities()), change -> {
            EntityState entity =
                    entity(before, change.id).orElseGet(() -> new EntityState(map, change.firstPayload, fanout));
            entity.readAhead(change);
            return entity;
        });
    }
}
