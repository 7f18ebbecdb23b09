package dev.holdfast.ledger.mapstore;

import dev.holdfast.ledger.map.MapHashes;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.MalformedException;
import dev.holdfast.mcel.merkle.LogTree;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** A stored node: a branch or a leaf of a map, or a fork or a segment of an entity's list. */
sealed interface Node permits Node.Branch, Node.Leaf, Node.Fork, StoredSegment {
    byte BRANCH = 1;
    byte LEAF = 2;
    byte FORK = 3;
    byte SEGMENT = 4;

    Hash hash();

    byte[] encode();

    static Node decode(byte[] stored) {
        ByteBuffer in = ByteBuffer.wrap(stored);
        try {
            Node node = switch (in.get()) {
                case BRANCH -> new Branch(Byte.toUnsignedInt(in.get()), Ref.read(in), Ref.read(in));
                case LEAF -> Leaf.read(in);
                case FORK -> new Fork(in.getLong(), Ref.read(in), Ref.read(in));
                case SEGMENT -> StoredSegment.read(in);
                default -> throw new MalformedException("a node is of no known kind");
            };
            if (in.hasRemaining()) {
                throw new MalformedException("a node has bytes left over");
            }
            return node;
        } catch (BufferUnderflowException _) {
            throw new MalformedException("a node is cut short");
        }
    }

    /** @param bit the first bit in which the keys below it differ */
    record Branch(int bit, Ref zero, Ref one) implements Node {
        @Override
        public Hash hash() {
            return MapHashes.branch(bit, zero.hash(), one.hash());
        }

        @Override
        public byte[] encode() {
            ByteBuffer out = ByteBuffer.allocate(2 + 2 * Ref.BYTES).put(BRANCH).put((byte) bit);
            return one.writeTo(zero.writeTo(out)).array();
        }
    }

    /** If its value ends with the root of another tree, that root is stored at {@code block} and {@code offset}. */
    record Leaf(Hash key, long block, int offset, byte[] value) implements Node {
        static Leaf of(Hash key, byte[] value) {
            return above(Ref.EMPTY, key, value);
        }

        static Leaf above(Ref tree, Hash key, byte[] value) {
            return new Leaf(key, tree.block(), tree.offset(), value);
        }

        static Leaf read(ByteBuffer in) {
            Ref head = Ref.read(in);
            byte[] value = new byte[in.remaining()];
            in.get(value);
            return new Leaf(head.hash(), head.block(), head.offset(), value);
        }

        /** The hash with which its value ends. */
        Hash tail() {
            return Hash.of(Arrays.copyOfRange(value, value.length - Hash.SIZE, value.length));
        }

        Ref tree() {
            return new Ref(tail(), block, offset);
        }

        @Override
        public Hash hash() {
            return MapHashes.leaf(key, MapHashes.sha256(value));
        }

        @Override
        public byte[] encode() {
            ByteBuffer out = ByteBuffer.allocate(1 + Ref.BYTES + value.length).put(LEAF);
            return new Ref(key, block, offset).writeTo(out).put(value).array();
        }
    }

    /** @param rightStarts the time of the first segment on the right, by which a search for a period turns */
    record Fork(long rightStarts, Ref left, Ref right) implements Node {
        @Override
        public Hash hash() {
            return LogTree.SHA256.node(left.hash(), right.hash());
        }

        @Override
        public byte[] encode() {
            ByteBuffer out = ByteBuffer.allocate(1 + Long.BYTES + 2 * Ref.BYTES)
                    .put(FORK)
                    .putLong(rightStarts);
            return right.writeTo(left.writeTo(out)).array();
        }
    }
}
