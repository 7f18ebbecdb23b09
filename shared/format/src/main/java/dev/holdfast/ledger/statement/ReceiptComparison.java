package dev.holdfast.ledger.statement;

import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.map.AnchorStanding;
import dev.holdfast.ledger.map.Ending;
import dev.holdfast.ledger.payload.Anchor;
import dev.holdfast.ledger.payload.Envelope;
import dev.holdfast.ledger.receipt.VerifiedReceipt;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.checkpoint.Checkpoint;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Holds receipts against a statement of the same ledger. The ledger signed both, so if they disagree it has lied. Add
 * the receipts, then show it the statement's records, and ask for the results once the statement has verified.
 */
public final class ReceiptComparison {
    /** What one receipt says about the statement. */
    public enum Finding {
        /** The statement holds the record. */
        INCLUDED,
        /** The record is of another entity, or of none. */
        OTHER_ENTITY,
        OUTSIDE_THE_PERIOD,
        AFTER_THE_CHECKPOINT,
        /** The statement should hold the record, and does not. */
        OMITTED,
        /** The record corrects or withdraws an anchor to which the statement gives another standing. */
        ENDING_HIDDEN,
        /** The two have different checkpoints of the same number. */
        FORKED;

        public boolean provesALie() {
            return this == OMITTED || this == ENDING_HIDDEN || this == FORKED;
        }
    }

    /**
     * @param id null if this release does not understand the record
     * @param ends the anchor that the record corrects or withdraws
     */
    public record Result(
            String source,
            long sequence,
            @Nullable RecordId id,
            @Nullable RecordId ends,
            Finding finding) {}

    private record Held(String source, Checkpoint checkpoint, StatementEntry entry) {}

    private final List<Held> receipts = new ArrayList<>();
    private final Set<Hash> unseen = new HashSet<>();
    private final Set<RecordId> ended = new HashSet<>();
    private final Map<RecordId, AnchorStanding> standings = new HashMap<>();

    /** @param source where the receipt came from, for its result */
    public void add(String source, VerifiedReceipt receipt) {
        StatementEntry entry = new StatementEntry(
                receipt.checkpoint().number(),
                receipt.record(),
                Envelope.of(receipt.record()).orElse(null),
                null,
                null);
        receipts.add(new Held(source, receipt.checkpoint(), entry));
        unseen.add(receipt.record().commitment());
        entry.ends().ifPresent(ending -> ended.add(ending.getKey()));
    }

    public void see(StatementEntry entry) {
        unseen.remove(entry.record().commitment());
        AnchorStanding standing = entry.standing();
        if (standing != null && entry.body() instanceof Anchor anchor && ended.contains(anchor.id())) {
            standings.put(anchor.id(), standing);
        }
    }

    /** One for each receipt, in the order added. */
    public List<Result> results(StatementHead verified) {
        return receipts.stream()
                .map(held -> new Result(
                        held.source,
                        held.entry.record().header().sequence(),
                        Optional.ofNullable(held.entry.body())
                                .map(body -> body.id())
                                .orElse(null),
                        held.entry.ends().map(Map.Entry::getKey).orElse(null),
                        findingFor(held, verified)))
                .toList();
    }

    private Finding findingFor(Held held, StatementHead head) {
        StatementEntry entry = held.entry;
        Checkpoint signed = head.state().checkpoint();
        if (entry.block() == signed.number() && !held.checkpoint.equals(signed)) {
            return Finding.FORKED;
        }
        if (!entry.belongsTo(head.entity())) {
            return Finding.OTHER_ENTITY;
        }
        if (entry.block() > signed.number()) {
            return Finding.AFTER_THE_CHECKPOINT;
        }
        boolean isInPeriod = head.period().contains(entry.record().header().timestamp());
        if (isInPeriod && unseen.contains(entry.record().commitment())) {
            return Finding.OMITTED;
        }
        if (entry.ends().filter(this::isContradicted).isPresent()) {
            return Finding.ENDING_HIDDEN;
        }
        return isInPeriod ? Finding.INCLUDED : Finding.OUTSIDE_THE_PERIOD;
    }

    /** An anchor ends only once, so any other ending is as false as none. */
    private boolean isContradicted(Map.Entry<RecordId, Ending> ending) {
        AnchorStanding stated = standings.get(ending.getKey());
        return stated != null && !ending.getValue().equals(stated.ending());
    }
}
