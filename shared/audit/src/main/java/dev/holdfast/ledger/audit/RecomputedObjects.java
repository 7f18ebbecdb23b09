package dev.holdfast.ledger.audit;

import dev.holdfast.ledger.mapstore.MapUpdate;
import dev.holdfast.ledger.store.ObjectSource;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;

/**
 * The state objects that an audit has made, laid over those of its source. So the audit needs none from the source but
 * those from before the block at which it began.
 */
final class RecomputedObjects implements ObjectSource, AutoCloseable {
    private static final int BYTES_IN_MEMORY = 256 << 10;

    private final ObjectSource source;
    private final TempFile file = new TempFile();
    private final ByteBuffer recent = ByteBuffer.allocate(BYTES_IN_MEMORY);

    /** Where each object starts, and the last one ends, as if {@link #recent} came after the file. */
    private long[] starts = new long[16];

    private int count;
    private long firstBlock;

    RecomputedObjects(ObjectSource source) {
        this.source = source;
    }

    /** Takes the next block's object. */
    void add(MapUpdate update) {
        byte[] object = update.object();
        if (object.length > recent.remaining()) {
            file.append(recent.flip());
            recent.clear();
        }
        if (object.length > recent.remaining()) {
            file.append(ByteBuffer.wrap(object));
        } else {
            recent.put(object);
        }
        firstBlock = update.version().block() - count;
        starts = ++count < starts.length ? starts : Arrays.copyOf(starts, 2 * count);
        starts[count] = starts[count - 1] + object.length;
    }

    @Override
    public Optional<byte[]> read(String name) {
        return readPart(name, 0, MAX_OBJECT_BYTES);
    }

    @Override
    public Optional<byte[]> readPart(String name, int offset, int length) {
        long index = Long.parseUnsignedLong(name.substring(name.lastIndexOf('/') + 1)) - firstBlock;
        if (index < 0 || index >= count) {
            return source.readPart(name, offset, length);
        }
        long end = starts[(int) index + 1];
        long start = Math.min(starts[(int) index] + offset, end);
        int size = (int) Math.min(length, end - start);
        if (start < file.size()) {
            return Optional.of(file.read(start, size).array());
        }
        int from = (int) (start - file.size());
        return Optional.of(Arrays.copyOfRange(recent.array(), from, from + size));
    }

    @Override
    public void close() {
        file.close();
    }
}
