package dev.holdfast.ledger.mapstore;

import dev.holdfast.mcel.Hash;
import java.nio.ByteBuffer;

/** A node's hash, and where it is stored. Only the hash is signed, so every reader checks the node against it. */
record Ref(Hash hash, long block, int offset) {
    static final int BYTES = Hash.SIZE + Long.BYTES + Integer.BYTES;

    /** The root of a tree with no leaves. */
    static final Ref EMPTY = new Ref(Hash.ZERO, 0, 0);

    static Ref read(ByteBuffer in) {
        return new Ref(Hash.read(in), in.getLong(), in.getInt());
    }

    ByteBuffer writeTo(ByteBuffer out) {
        hash.writeTo(out);
        return out.putLong(block).putInt(offset);
    }

    boolean isEmpty() {
        return hash.equals(Hash.ZERO);
    }
}
