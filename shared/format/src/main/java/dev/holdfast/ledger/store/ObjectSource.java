package dev.holdfast.ledger.store;

import java.util.Arrays;
import java.util.Optional;

/** Named objects that can be read: a bucket, a folder, or a ledger's public address. */
@FunctionalInterface
public interface ObjectSource {
    /** No object of a ledger is larger, so a source refuses a larger one instead of filling memory. */
    int MAX_OBJECT_BYTES = 64 << 20;

    /**
     * The whole object as of the latest finished write, or empty if it is absent or not published.
     *
     * @throws StoreException if that cannot be told
     */
    Optional<byte[]> read(String name);

    /** The same, but only {@code length} bytes from the offset, or as many as there are. The length is at least 1. */
    default Optional<byte[]> readPart(String name, int offset, int length) {
        return read(name)
                .map(whole -> Arrays.copyOfRange(
                        whole, Math.min(offset, whole.length), (int) Math.min((long) offset + length, whole.length)));
    }
}
