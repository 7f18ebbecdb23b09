package dev.holdfast.ledger.mapstore;

import dev.holdfast.mcel.MalformedException;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** One block's object while it is made: a version byte, the map's root, then each new node after its length. */
final class NewNodes {
    static final int HEADER_BYTES = 1 + Ref.BYTES;
    private static final byte VERSION = 1;

    private final long block;
    private ByteBuffer out = ByteBuffer.allocate(2048).position(HEADER_BYTES);

    NewNodes(long block) {
        this.block = block;
    }

    static Ref rootIn(byte[] header) {
        if (header.length < HEADER_BYTES || header[0] != VERSION) {
            throw new MalformedException("it does not start as a state object does");
        }
        return Ref.read(ByteBuffer.wrap(header).position(1));
    }

    Ref add(Node node) {
        byte[] encoded = node.encode();
        if (out.remaining() < Integer.BYTES + encoded.length) {
            out = ByteBuffer.allocate(2 * out.capacity() + encoded.length).put(out.flip());
        }
        Ref ref = new Ref(node.hash(), block, out.position());
        out.putInt(encoded.length).put(encoded);
        return ref;
    }

    byte[] finish(Ref root) {
        byte[] object = Arrays.copyOf(out.array(), out.position());
        root.writeTo(ByteBuffer.wrap(object).put(VERSION));
        return object;
    }
}
