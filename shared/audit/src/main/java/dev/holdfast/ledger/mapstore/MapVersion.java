package dev.holdfast.ledger.mapstore;

import dev.holdfast.mcel.Hash;

/** The state map as it stands after one block. */
public final class MapVersion {
    /** Before block 1. */
    public static final MapVersion EMPTY = new MapVersion(0, Ref.EMPTY);

    private final long block;
    final Ref ref;

    MapVersion(long block, Ref ref) {
        this.block = block;
        this.ref = ref;
    }

    public long block() {
        return block;
    }

    public Hash root() {
        return ref.hash();
    }
}
