package dev.holdfast.ledger.prove;

import dev.holdfast.ledger.history.BlockRules;
import dev.holdfast.ledger.history.DamagedObjectException;
import dev.holdfast.ledger.history.KeyChain;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.history.Proof;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.state.Accepted;
import dev.holdfast.ledger.state.Position;
import dev.holdfast.ledger.store.ObjectSource;
import dev.holdfast.mcel.checkpoint.Block;
import dev.holdfast.mcel.checkpoint.BlockHeader;
import dev.holdfast.mcel.checkpoint.Bundle;
import dev.holdfast.mcel.record.LedgerRecord;
import dev.holdfast.mcel.record.RecordHeader;
import java.util.LinkedHashMap;
import org.jspecify.annotations.Nullable;

/** Proves sealed records from their blocks, keeping the trees of those last used. It never reads the block's records. */
public final class Prover {
    /** About 40 MB, for a million records. A bundle weighs as much as 160 leaves. */
    private static final int MAX_LEAVES = 64 * BlockRules.MAX_RECORDS;

    private static final int BUNDLE_WEIGHT = 160;

    private record Place(LedgerId ledger, long block) {}

    private record Sealed(PackedTree tree, Bundle bundle) {
        int weight() {
            return bundle.unverified().header().recordCount() + BUNDLE_WEIGHT;
        }
    }

    private final ObjectSource bucket;
    private final LinkedHashMap<Place, Sealed> recent = new LinkedHashMap<>(16, 0.75f, true);
    private long leaves;
    private volatile @Nullable KeyChain knownKeys;

    public Prover(ObjectSource bucket) {
        this.bucket = bucket;
    }

    /** The keys up to that epoch. */
    public KeyChain keys(LedgerId ledger, int epoch) {
        KeyChain keys = knownKeys;
        if (keys == null || !keys.ledgerId().equals(ledger) || keys.epoch() < epoch) {
            keys = (keys != null && keys.ledgerId().equals(ledger) ? keys : KeyChain.pinned(bucket, ledger))
                    .atEpoch(epoch, bucket);
            knownKeys = keys;
        }
        return keys.atEpoch(epoch, bucket);
    }

    /** The proof is checked here, because its holder may not verify it until years later. */
    public Proof prove(LedgerId ledger, Accepted accepted, Position position) {
        Sealed sealed = sealed(ledger, position);
        BlockHeader block = sealed.bundle().unverified().header();
        RecordHeader header = new RecordHeader(
                position.sequence(),
                position.timestamp(),
                accepted.encoded().length,
                accepted.body().recordType(),
                0,
                block.keyId());
        LedgerRecord record = LedgerRecord.of(header, accepted.encoded());
        int index = (int) (position.sequence() - block.firstRecord());
        if (!block.covers(position.sequence()) || !sealed.tree().leaf(index).equals(record.commitment())) {
            throw new DamagedObjectException(Layout.block(position.block()), "it does not hold the table's " + record);
        }
        return new Proof(record, sealed.tree().path(index), sealed.bundle(), accepted.details());
    }

    private Sealed sealed(LedgerId ledger, Position position) {
        Place place = new Place(ledger, position.block());
        synchronized (recent) {
            Sealed known = recent.get(place);
            if (known != null) {
                return known;
            }
        }
        Sealed sealed = load(keys(ledger, position.epoch()), position.block());
        synchronized (recent) {
            if (recent.put(place, sealed) == null) {
                leaves += sealed.weight();
            }
            while (leaves > MAX_LEAVES) {
                leaves -= recent.pollFirstEntry().getValue().weight();
            }
        }
        return sealed;
    }

    private Sealed load(KeyChain keys, long number) {
        Bundle bundle = DamagedObjectException.require(bucket, Layout.checkpoint(number), stored -> {
            Bundle decoded = Bundle.decode(stored);
            keys.verify(decoded);
            return decoded;
        });
        Block block = DamagedObjectException.require(bucket, Layout.block(number), Block::decode);
        if (!block.header().equals(bundle.unverified().header())
                || !block.root().equals(bundle.unverified().blockRoot())) {
            throw new DamagedObjectException(Layout.block(number), "it is not the block of its checkpoint");
        }
        return new Sealed(new PackedTree(block.tree()), bundle);
    }
}
