package dev.holdfast.ledger.map;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.id.HashAlgorithm;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.mcel.Hash;
import java.nio.ByteBuffer;
import java.security.MessageDigest;

/**
 * The keys, values and nodes of the state map. Each input starts with a tag of its own, and RFC 6962 has the tags 0 and
 * 1. A value that holds the root of another tree ends with that root.
 */
public final class MapHashes {
    /** The key under which the map holds its directory of entities. */
    public static final Hash DIRECTORY_KEY = Hash.ZERO;

    private static final int LEAF = 0x02;
    private static final int BRANCH = 0x03;
    private static final int ENTITY_KEY = 0x10;
    private static final int LIST_KEY = 0x11;
    private static final int ENDINGS_KEY = 0x12;
    private static final int ANCHOR_KEY = 0x13;
    private static final int DIRECTORY = 0x20;
    private static final int REGISTRATION = 0x21;
    private static final int LIST = 0x22;
    private static final int ENDINGS = 0x23;
    private static final int SUPERSEDED = 0x24;
    private static final int WITHDRAWN = 0x25;

    /** A statement takes a million hashes, and finding a digest for each would cost as much as the hashing. */
    private static final ThreadLocal<MessageDigest> SHA256 = ThreadLocal.withInitial(HashAlgorithm.SHA256::newDigest);

    private MapHashes() {}

    public static Hash sha256(byte[] message) {
        return Hash.of(SHA256.get().digest(message));
    }

    /** @param value the {@link #sha256} of the value, so that a proof can show a leaf without its value */
    public static Hash leaf(Hash key, Hash value) {
        return sha256(tagged(LEAF, key.bytes(), value.bytes()));
    }

    public static Hash branch(int bit, Hash zero, Hash one) {
        return sha256(tagged(BRANCH, new byte[] {(byte) bit}, zero.bytes(), one.bytes()));
    }

    /** Bit 0 is the highest bit of the key's first byte. */
    public static boolean isSet(byte[] key, int bit) {
        return (key[bit >> 3] & (0x80 >> (bit & 7))) != 0;
    }

    public static Hash entityKey(EntityId entity) {
        return sha256(tagged(ENTITY_KEY, entity.value().getBytes(US_ASCII)));
    }

    /** @param registration the hash of a salted payload, so that no stranger can tell whose key this is */
    public static Hash listKey(Hash registration) {
        return sha256(tagged(LIST_KEY, registration.bytes()));
    }

    public static Hash endingsKey(Hash registration) {
        return sha256(tagged(ENDINGS_KEY, registration.bytes()));
    }

    public static Hash anchorKey(RecordId anchor) {
        return sha256(tagged(ANCHOR_KEY, anchor.value().getBytes(US_ASCII)));
    }

    public static byte[] directoryValue(Hash root) {
        return tagged(DIRECTORY, root.bytes());
    }

    public static byte[] registrationValue(Hash registration) {
        return tagged(REGISTRATION, registration.bytes());
    }

    public static byte[] listValue(EntityId entity, long segments, Hash root) {
        return tagged(LIST, entityKey(entity).bytes(), bytesOf(segments), root.bytes());
    }

    public static long segmentsIn(byte[] listValue) {
        return ByteBuffer.wrap(listValue).getLong(1 + Hash.SIZE);
    }

    public static byte[] endingsValue(EntityId entity, Hash root) {
        return tagged(ENDINGS, entityKey(entity).bytes(), root.bytes());
    }

    /** The anchor's ID keeps the holder of a neighbouring proof from guessing the rest. */
    public static byte[] endingValue(RecordId anchor, Ending ending) {
        return tagged(
                ending.standing() == Standing.WITHDRAWN ? WITHDRAWN : SUPERSEDED,
                bytesOf(ending.time()),
                anchor.value().getBytes(US_ASCII));
    }

    public static Ending endingIn(byte[] endingValue) {
        return new Ending(
                endingValue[0] == WITHDRAWN ? Standing.WITHDRAWN : Standing.SUPERSEDED,
                ByteBuffer.wrap(endingValue).getLong(1));
    }

    private static byte[] bytesOf(long number) {
        return ByteBuffer.allocate(Long.BYTES).putLong(number).array();
    }

    private static byte[] tagged(int tag, byte[]... parts) {
        int length = 1;
        for (byte[] part : parts) {
            length += part.length;
        }
        ByteBuffer out = ByteBuffer.allocate(length).put((byte) tag);
        for (byte[] part : parts) {
            out.put(part);
        }
        return out.array();
    }
}
