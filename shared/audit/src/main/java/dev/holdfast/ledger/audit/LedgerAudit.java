package dev.holdfast.ledger.audit;

import static java.util.Objects.requireNonNull;

import dev.holdfast.ledger.history.Authorship;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.json.Rfc3339;
import dev.holdfast.ledger.payload.Anchor;
import dev.holdfast.ledger.payload.Envelope;
import dev.holdfast.ledger.replay.ReplayState;
import dev.holdfast.ledger.store.ObjectSource;
import dev.holdfast.ledger.tlog.AnchorRound;
import dev.holdfast.ledger.tlog.LogAudit;
import dev.holdfast.ledger.tlog.TiledLog;
import dev.holdfast.mcel.VerificationException;
import dev.holdfast.mcel.checkpoint.Bundle;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One run over a Holdfast ledger. Signatures and blocks are checked side by side; what depends on their order is done
 * on the caller's thread.
 */
final class LedgerAudit {
    private final ObjectSource source;
    private final boolean requireRecords;
    private final @Nullable AuditState saved;
    private final @Nullable AuditState start;
    private final Consumer<SealedBlock> visitor;
    private final Coverage coverage = new Coverage();
    private @Nullable ReplayState replay;
    private boolean stopped;

    /** @param resume whether to go on from the saved state, or else to start again at block 1 */
    LedgerAudit(ObjectSource source, Audit.Options options, boolean resume, Consumer<SealedBlock> visitor) {
        this.source = source;
        this.requireRecords = options.requireRecords();
        this.saved = options.saved();
        this.start = resume && saved != null && !saved.isPlain() ? saved : null;
        this.visitor = visitor;
    }

    /**
     * @param lastBlock no later block is read, so none can fail the audit
     * @param timeRemains asked before each block but the first
     */
    AuditReport run(LedgerId id, long lastBlock, BooleanSupplier timeRemains) {
        Bundle head = HeadCheck.read(source, saved);
        Chain chain = new Chain(source, id, saved);
        chain.checkHead(head);
        replay = start == null ? new ReplayState() : start.replay();
        RootCheck.Progress rootsReached;
        try (Mentions mentions = new Mentions();
                RootCheck roots = new RootCheck(source, start == null ? null : start.roots())) {
            walk(chain, head.unverified().number(), lastBlock, timeRemains, block -> accept(block, mentions, roots));
            mentions.check(start == null && coverage.understoodEveryRecord());
            if (replay != null) {
                roots.catchUp(chain.keys(), chain.last().unverified().number(), timeRemains);
            }
            rootsReached = roots.progress();
            coverage.addRoots(roots.roots());
        }
        if (!stopped) {
            HeadCheck.requireCurrent(source, head, chain.last());
            chain.checkNext();
        }
        long last = chain.last().unverified().number();
        AuditState state = new AuditState(
                id,
                chain.last(),
                chain.keys().through(last + 1).entries(),
                checkLog(chain),
                replay == null ? null : replay.toJson(),
                rootsReached);
        return coverage.ofLedger(state, saved, !stopped, replay != null);
    }

    private void walk(
            Chain chain, long head, long lastBlock, BooleanSupplier timeRemains, Consumer<BlockCheck.Result> inOrder) {
        long first = start == null ? 1 : start.number() + 1;
        if (start != null) {
            chain.append(chain.readSigned(start.number()));
        }
        // Stopping short of the saved checkpoint would forget it.
        long firstOptional = Math.max(first, saved == null ? 0 : saved.number()) + 1;
        long end = Math.min(head, Math.max(lastBlock, firstOptional - 1));
        try (ReadAhead<BlockCheck.Result> blocks = new ReadAhead<>(inOrder);
                ReadAhead<Bundle> checkpoints = new ReadAhead<>(bundle -> {
                    long number = bundle.unverified().number();
                    stopped = stopped || (number >= firstOptional && !timeRemains.getAsBoolean());
                    if (!stopped) {
                        long earliest = number == 1
                                ? 0
                                : chain.last().unverified().header().timestamp();
                        chain.append(bundle);
                        blocks.submit(
                                ReadAhead.bytesOf(bundle.unverified().header()),
                                () -> new BlockCheck(source, chain.keys(), bundle, earliest).run(requireRecords));
                    }
                })) {
            try {
                for (long next = first; next <= end && !stopped; next++) {
                    long number = next;
                    checkpoints.submit(0, () -> chain.readSigned(number));
                }
                checkpoints.drain();
                stopped |= end < head;
            } finally {
                blocks.drain(); // After a bad checkpoint too, since the earliest fault explains those that follow.
            }
        }
    }

    private void accept(BlockCheck.Result result, Mentions mentions, RootCheck roots) {
        SealedBlock block = result.block();
        coverage.add(result);
        mentions.add(result.mentions());
        if (block.records() == null) {
            replay = null;
        } else if (replay != null) {
            replay(replay, result);
            roots.add(result.changes(), result.stateObject());
        }
        visitor.accept(block);
    }

    private void replay(ReplayState history, BlockCheck.Result result) {
        String name = Layout.records(result.block().number());
        List<BlockCheck.Entry> signed = new ArrayList<>();
        for (BlockCheck.Entry entry : result.entries()) {
            Envelope envelope = entry.standIn();
            if (envelope == null) {
                history.passOver();
                continue;
            }
            try {
                for (String mismatch : history.apply(envelope.body(), entry.payloadBytes())) {
                    coverage.notice(
                            () -> describe(entry, requireNonNull(result.block().records()), mismatch));
                }
            } catch (VerificationException e) {
                // A record of a later release may have made this one lawful.
                throw new AuditException(
                        history.passedOver() ? AuditException.Kind.UNSUPPORTED : AuditException.Kind.TAMPERED,
                        name,
                        "record " + entry.sequence() + " breaks a rule: " + e.getMessage()
                                + (history.passedOver() ? ", unless a record that is not understood allows it" : ""));
            }
            if (envelope.body() instanceof Anchor anchor && anchor.signature() != null) {
                signed.add(entry);
            }
        }
        LedgerId id = result.block().keys().ledgerId();
        signed.parallelStream()
                .filter(entry -> !history.signatureHolds(requireNonNull(entry.standIn()), id))
                .findFirst()
                .ifPresent(forged -> {
                    throw AuditException.tampered(
                            name, "the submitter's signature on record " + forged.sequence() + " is not valid");
                });
        coverage.addSignatures(signed.size());
    }

    private static String describe(BlockCheck.Entry entry, byte[] records, String mismatch) {
        Envelope envelope = entry.readEnvelope(records);
        String whose = Authorship.find(envelope.body())
                .map(author -> " of " + author.entityId())
                .orElse("");
        return "Record " + entry.sequence() + " (" + envelope.body().id() + whose + ", accepted "
                + Rfc3339.format(envelope.acceptedAt()) + ") was sealed " + mismatch + ".";
    }

    private LogAudit.Progress checkLog(Chain chain) {
        LogAudit.Progress from = start == null ? LogAudit.Progress.START : start.log();
        LogAudit.Progress reached = AuditException.in(
                TiledLog.NOTE,
                () -> LogAudit.check(source, chain.keys(), chain.last().unverified(), from));
        if (saved != null && reached.rounds() < saved.log().rounds()) {
            throw AuditException.tampered(
                    AnchorRound.nameOf(reached.rounds() + 1), "it is missing, though an earlier audit saw it");
        }
        return reached;
    }
}
