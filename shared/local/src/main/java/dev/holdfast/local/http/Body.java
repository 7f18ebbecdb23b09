package dev.holdfast.local.http;

import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * A request's body as it arrives. Memory is taken for bytes that have come, never for bytes that were announced. Only
 * {@link #isDone} and {@link #await} may be called from outside the network's thread.
 */
final class Body {
    /** Reading pauses here until the request is admitted. */
    private static final int UNASKED_BYTES = 8 << 10;

    private static final byte[] NONE = {};

    private final CompletableFuture<byte @Nullable []> whole = new CompletableFuture<>();
    private int expected;
    private @Nullable IntPredicate mayHold;
    private int limit = Integer.MAX_VALUE;
    private byte[] bytes = NONE;
    private int length;

    /** {@code announced} is negative if the request does not say. */
    Body(long announced) {
        this.expected = announced < 0 ? Integer.MAX_VALUE : (int) Math.min(announced, Integer.MAX_VALUE);
    }

    boolean isDone() {
        return whole.isDone();
    }

    int pieces() {
        return length / Exchange.PIECE_BYTES;
    }

    boolean mustPause() {
        return mayHold == null && !isDone() && length >= UNASKED_BYTES;
    }

    /** From now on it grows while {@code mayHold} agrees to its new size, and ends once it is past the limit. */
    void admit(int limit, IntPredicate mayHold) {
        this.limit = limit;
        this.expected = Math.min(expected, limit + 1);
        this.mayHold = mayHold;
        if (length > limit) {
            finish();
        }
    }

    void add(ByteBuf content, boolean isLast) {
        if (isDone()) {
            return;
        }
        int needed = length + content.readableBytes();
        if (needed > bytes.length) {
            int size = Math.max(needed, Math.min(2 * bytes.length, expected));
            if (mayHold != null && !mayHold.test(size)) {
                drop();
                return;
            }
            bytes = Arrays.copyOf(bytes, size);
        }
        content.readBytes(bytes, length, needed - length);
        length = needed;
        if (isLast || length > limit) {
            finish();
        }
    }

    /** Lets go of what has come, and ignores the rest. */
    void drop() {
        bytes = NONE;
        whole.complete(null);
    }

    void breakOff() {
        bytes = NONE;
        if (!isDone()) {
            whole.completeExceptionally(new IOException("the body broke off"));
        }
    }

    private void finish() {
        whole.complete(length == bytes.length ? bytes : Arrays.copyOf(bytes, length));
        bytes = NONE;
    }

    /** Null if there was no room for it. */
    byte @Nullable [] await() throws IOException, InterruptedException {
        try {
            return whole.get();
        } catch (ExecutionException e) {
            throw new IOException(e);
        }
    }
}
