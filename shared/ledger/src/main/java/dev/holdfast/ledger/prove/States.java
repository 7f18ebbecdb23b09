package dev.holdfast.ledger.prove;

import dev.holdfast.ledger.history.DamagedObjectException;
import dev.holdfast.ledger.history.KeyChain;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.mapstore.Fanout;
import dev.holdfast.ledger.mapstore.StateMap;
import dev.holdfast.ledger.state.Mark;
import dev.holdfast.ledger.store.Bucket;
import dev.holdfast.ledger.store.ObjectSource;
import dev.holdfast.mcel.checkpoint.Bundle;
import java.util.LinkedHashMap;
import java.util.function.Supplier;

/** The state map that all routes share, and its signed versions that were last used. Thread-safe. */
public final class States {
    private static final int VERSIONS_KEPT = 16;

    /** A restore may have replaced a damaged object, so a version does not outlive its era. */
    private record Place(LedgerId ledger, long era, long block) {}

    private final ObjectSource bucket;
    private final Prover prover;
    private final Fanout fanout;
    private final StateMap map;
    private final LinkedHashMap<Place, StateMap.Signed> recent = new LinkedHashMap<>(16, 0.75f, true);

    public States(ObjectSource bucket, Prover prover) {
        this.bucket = bucket;
        this.prover = prover;
        this.fanout = bucket instanceof Bucket store && store.isRemote() ? Fanout.SIDE_BY_SIDE : Fanout.IN_TURN;
        this.map = new StateMap(bucket, fanout);
    }

    public StateMap map() {
        return map;
    }

    /** How best to make many reads of this bucket. */
    public Fanout fanout() {
        return fanout;
    }

    /** The version at the mark's block, which must be of format level 2. */
    public StateMap.Signed at(Mark mark) {
        return at(mark, mark.indexed());
    }

    /** The version at a block of format level 2 that is no later than the mark's. */
    public StateMap.Signed at(Mark mark, long block) {
        if (block < 1 || block > mark.indexed()) {
            throw new IllegalArgumentException("block " + block + " is not finished");
        }
        return signed(new Place(mark.ledgerId(), mark.era(), block), () -> prover.keys(mark.ledgerId(), mark.epoch()));
    }

    /**
     * The version at the head, which moves before the mark does. So it is no older than any checkpoint or receipt that
     * the caller has seen. The mark must be of format level 2.
     */
    public StateMap.Signed atHead(Mark mark) {
        long head = DamagedObjectException.require(bucket, Layout.HEAD, Bundle::decode)
                .unverified()
                .number();
        return signed(
                new Place(mark.ledgerId(), mark.era(), Math.max(head, mark.indexed())),
                () -> prover.keys(mark.ledgerId(), mark.epoch()).latest(bucket));
    }

    private StateMap.Signed signed(Place place, Supplier<KeyChain> keys) {
        synchronized (recent) {
            StateMap.Signed known = recent.get(place);
            if (known != null) {
                return known;
            }
        }
        StateMap.Signed signed = map.signedBy(place.block, keys.get());
        synchronized (recent) {
            recent.put(place, signed);
            if (recent.size() > VERSIONS_KEPT) {
                recent.pollFirstEntry();
            }
        }
        return signed;
    }
}
