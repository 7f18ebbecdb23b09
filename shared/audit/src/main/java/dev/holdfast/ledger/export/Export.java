package dev.holdfast.ledger.export;

import static java.util.Objects.requireNonNull;

import dev.holdfast.ledger.audit.Audit;
import dev.holdfast.ledger.audit.AuditException;
import dev.holdfast.ledger.audit.AuditReport;
import dev.holdfast.ledger.audit.SealedBlock;
import dev.holdfast.ledger.history.DamagedObjectException;
import dev.holdfast.ledger.history.KeyChain;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.history.Proof;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.mapstore.StateMap;
import dev.holdfast.ledger.store.ObjectSource;
import dev.holdfast.ledger.store.StoreException;
import dev.holdfast.ledger.tlog.PublishedHistory;
import dev.holdfast.mcel.VerificationException;
import dev.holdfast.mcel.checkpoint.Bundle;
import dev.holdfast.mcel.store.StreamName;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Copies a ledger, auditing it on the way. The copy of a live ledger ends at one checkpoint. No seed is ever read. */
public final class Export {
    /**
     * @param requireRecords whether records that cannot be read are a failure, or only left out
     * @param details whether to copy the records' free text
     * @param flat whether to write the four streams of the C reference, which need the records, and {@code public-key}
     * @param lastBlock the last block to audit and copy, so that a spoiled ledger's good part can be kept
     */
    public record Options(boolean requireRecords, boolean details, boolean flat, long lastBlock) {
        public static final Options DEFAULT = new Options(false, false, false);

        public Options(boolean requireRecords, boolean details, boolean flat) {
            this(requireRecords, details, flat, Long.MAX_VALUE);
        }
    }

    /** Takes bytes to add to the end of a file, which is new unless it is a flat stream. The head comes last. */
    @FunctionalInterface
    public interface Sink {
        void append(String name, byte[] content) throws IOException;
    }

    private final ObjectSource source;
    private final Options options;
    private final Sink sink;
    private @Nullable PublishedHistory history;
    private @Nullable KeyChain keys;

    private Export(ObjectSource source, Options options, Sink sink) {
        // State objects follow from the records, so an export has none, and a damaged one does not stop it.
        this.source = StateMap.hiddenIn(
                name -> options.details || !name.startsWith("private/") ? source.read(name) : Optional.empty());
        this.options = options;
        this.sink = sink;
    }

    /**
     * Returns once the copy is on disk. After a failure the folder is empty again.
     *
     * @throws DirectoryNotEmptyException unless the folder is new or empty
     * @throws AuditException if the ledger fails the audit, or could not be read
     */
    public static AuditReport toFolder(ObjectSource source, LedgerId id, Path folder, Options options)
            throws IOException {
        try (ExportFolder target = ExportFolder.open(folder)) {
            AuditReport report = to(source, id, target, options);
            target.keep();
            return report;
        }
    }

    /** Throws {@link AuditException} before the head is written, so what the sink has by then passes no audit. */
    public static AuditReport to(ObjectSource source, LedgerId id, Sink sink, Options options) throws IOException {
        try {
            return new Export(source, options, sink).copy(id);
        } catch (UncheckedIOException e) {
            throw e.getCause();
        } catch (DamagedObjectException e) {
            throw AuditException.of(e);
        } catch (StoreException e) {
            throw new AuditException(AuditException.Kind.UNAVAILABLE, "tlog/", e.getMessage());
        }
    }

    private AuditReport copy(LedgerId id) {
        Audit.Options checks = new Audit.Options(options.requireRecords || options.flat, null);
        if (!options.flat) {
            // A short audit first, which tells an absent or too new ledger from a damaged one as any audit does.
            Audit.visit(source, id, checks, 1, _ -> {});
            history = PublishedHistory.of(source, id).orElse(null);
        }
        // The log can lag behind the head, so the copy ends at the last checkpoint that the log holds.
        long logged = history == null ? Long.MAX_VALUE : history.log().tree().size();
        AuditReport report = Audit.visit(source, id, checks, Math.min(logged, options.lastBlock), this::copyBlock);
        Bundle head = history != null && logged > report.head().number()
                ? headBeyondTheCopy(logged)
                : report.state().checkpoint();
        List<JsonObject> epochs =
                requireNonNull(keys).through(head.unverified().number() + 1).entries();
        if (options.flat) {
            write("public-key", epochs.getFirst().bytes("public_key"));
        } else {
            IntStream.range(0, epochs.size())
                    .forEach(i -> write(Layout.key(i + 1L), epochs.get(i).canonical()));
            if (history != null) {
                history.requireIncludes(head.unverified());
                history.copyTo(this::write);
            }
        }
        write(Layout.HEAD, head.encode());
        return report;
    }

    /** A signed log cannot be cut short, and a head that is behind it would look like a rollback. */
    private Bundle headBeyondTheCopy(long number) {
        return DamagedObjectException.require(source, Layout.checkpoint(number), stored -> {
            Bundle bundle = Bundle.decode(stored);
            if (requireNonNull(keys).verify(bundle).number() != number) {
                throw new VerificationException("it holds another checkpoint");
            }
            return bundle;
        });
    }

    private void copyBlock(SealedBlock block) {
        long number = block.number();
        keys = block.keys();
        write(options.flat ? StreamName.RECORDS.toString() : Layout.records(number), block.records());
        write(options.flat ? StreamName.BLOCKS.toString() : Layout.block(number), block.block());
        write(
                options.flat ? StreamName.CHECKPOINTS.toString() : Layout.checkpoint(number),
                block.bundle().encode());
        write(Layout.details(number), block.details());
        if (number == 1 && !options.flat) {
            write(Layout.GENESIS, DamagedObjectException.require(source, Layout.GENESIS, stored -> {
                block.keys().verify(Proof.read(JsonObject.parse(stored)));
                return stored;
            }));
        }
    }

    private void write(String name, byte @Nullable [] content) {
        try {
            if (content != null) {
                sink.append(name, content);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
