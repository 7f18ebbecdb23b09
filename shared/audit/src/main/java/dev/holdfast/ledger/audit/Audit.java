package dev.holdfast.ledger.audit;

import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.store.ObjectSource;
import dev.holdfast.ledger.store.StoreException;
import dev.holdfast.mcel.signature.VerifyingKey;
import dev.holdfast.mcel.store.StreamName;
import dev.holdfast.mcel.store.StreamSource;
import java.io.ByteArrayInputStream;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Audits a ledger as a stream, on every core, in memory that does not grow with its anchors. A sealer may be at work
 * meanwhile. The source is read from several threads. Every method throws {@link AuditException} at the first fault.
 *
 * <p>The caller picks the rules by picking the method, so that damage cannot select weaker ones.
 */
public final class Audit {
    /**
     * @param requireRecords whether records that cannot be read are a failure, or only reported
     * @param saved from an earlier audit of the same ledger, whose checkpoint the history must still hold
     */
    public record Options(boolean requireRecords, @Nullable AuditState saved) {
        public static final Options DEFAULT = new Options(false, null);
    }

    private Audit() {}

    /** The whole history of a Holdfast ledger. */
    public static AuditReport ledger(ObjectSource source, LedgerId id, Options options) {
        return visit(source, id, options, Long.MAX_VALUE, _ -> {});
    }

    /**
     * As {@link #ledger}, up to {@code lastBlock} at most, showing the visitor each block in order once it has passed.
     * The audit can still fail afterwards.
     */
    public static AuditReport visit(
            ObjectSource source, LedgerId id, Options options, long lastBlock, Consumer<SealedBlock> visitor) {
        return new LedgerAudit(named(source), of(id, options), false, visitor).run(id, lastBlock, () -> true);
    }

    /**
     * Only the blocks after the saved state, or all if there is none.
     *
     * @param timeRemains asked before each block but the first; the report's state says where to go on
     */
    public static AuditReport follow(ObjectSource source, LedgerId id, Options options, BooleanSupplier timeRemains) {
        return new LedgerAudit(named(source), of(id, options), true, _ -> {}).run(id, Long.MAX_VALUE, timeRemains);
    }

    /** MCEL's own rules, for a ledger with one object a block, or with flat streams small enough to be objects. */
    public static AuditReport plainObjects(ObjectSource source, VerifyingKey firstKey, Options options) {
        ObjectSource objects = named(source);
        if (objects.read(Layout.checkpoint(1)).isEmpty()
                && objects.read(StreamName.CHECKPOINTS.toString()).isPresent()) {
            return plainStreams(
                    stream -> objects.read(stream.toString()).map(ByteArrayInputStream::new), firstKey, options);
        }
        return new PlainObjectAudit(objects, firstKey, of(LedgerId.of(firstKey), options)).run();
    }

    /** MCEL's own rules, for the four flat streams of the C reference. Nobody may write to them meanwhile. */
    public static AuditReport plainStreams(StreamSource source, VerifyingKey firstKey, Options options) {
        return new PlainStreamAudit(source, firstKey, of(LedgerId.of(firstKey), options)).run();
    }

    private static Options of(LedgerId id, Options options) {
        AuditState saved = options.saved();
        if (saved != null && !saved.ledgerId().equals(id)) {
            throw new IllegalArgumentException("the saved state is of ledger " + saved.ledgerId() + ", not of " + id);
        }
        return options;
    }

    /** Says which object could not be read. */
    private static ObjectSource named(ObjectSource source) {
        return new ObjectSource() {
            @Override
            public Optional<byte[]> read(String name) {
                return naming(name, () -> source.read(name));
            }

            @Override
            public Optional<byte[]> readPart(String name, int offset, int length) {
                return naming(name, () -> source.readPart(name, offset, length));
            }
        };
    }

    private static Optional<byte[]> naming(String name, Supplier<Optional<byte[]>> read) {
        try {
            return read.get();
        } catch (StoreException e) {
            throw AuditException.unavailable(name, e);
        }
    }
}
