package dev.holdfast.ledger.repair;

import dev.holdfast.ledger.store.Bucket;
import dev.holdfast.ledger.store.ObjectSource;
import dev.holdfast.mcel.Hash;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** A bucket as it would be after some writes, which stay in memory. One thread writes; any may read. */
final class Overlay implements Bucket {
    private final ObjectSource beneath;
    private final Map<String, byte[]> written = new ConcurrentHashMap<>();

    Overlay(ObjectSource beneath) {
        this.beneath = beneath;
    }

    Map<String, byte[]> written() {
        return written;
    }

    /** Counts as a write only if it changes something. */
    void put(String name, byte[] content) {
        if (!Arrays.equals(read(name).orElse(null), content)) {
            written.put(name, content);
        }
    }

    @Override
    public Optional<byte[]> read(String name) {
        return Optional.ofNullable(written.get(name)).or(() -> beneath.read(name));
    }

    @Override
    public Optional<byte[]> readPart(String name, int offset, int length) {
        return written.containsKey(name)
                ? Bucket.super.readPart(name, offset, length)
                : beneath.readPart(name, offset, length);
    }

    @Override
    public Optional<Tagged> readTagged(String name) {
        return read(name).map(content -> new Tagged(content, Hash.sha3(content).hex()));
    }

    @Override
    public boolean create(String name, byte[] content) {
        return swap(name, null, content);
    }

    @Override
    public boolean swap(String name, @Nullable String tag, byte[] content) {
        boolean holds = readTagged(name).map(Tagged::tag).equals(Optional.ofNullable(tag));
        if (holds) {
            put(name, content);
        }
        return holds;
    }

    @Override
    public void destroy(String name) {
        throw new UnsupportedOperationException("a repair destroys nothing");
    }
}
