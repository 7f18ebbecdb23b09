package dev.holdfast.ledger.map;

import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.VerificationException;
import dev.holdfast.mcel.merkle.LogTree;
import dev.holdfast.mcel.record.LedgerRecord;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * Checks that some records are all that an entity sealed in a period. It takes them one at a time and keeps none, so
 * nothing is proved until {@link #finish} returns. Each method throws {@link VerificationException}.
 */
public final class ListCheck {
    private static final String NOT_SIGNED =
            "these are not the records that the ledger signed for this entity and period";

    private final EntityId entity;
    private final Period period;
    private final ListProof proof;

    /** The roots of the complete subtrees over the first {@link #leaves} segments, largest first. */
    private final Deque<Hash> subtrees;

    private long leaves;
    private Segment.@Nullable Builder open;

    public ListCheck(EntityId entity, Period period, ListProof proof) {
        this.entity = entity;
        this.period = period;
        this.proof = proof;
        this.subtrees = new ArrayDeque<>(proof.left());
        this.leaves = Math.max(0, proof.first() - 1);
        require(subtrees.size() == Long.bitCount(leaves), "the proof of the earlier records has the wrong length");
        Segment before = proof.before();
        require(
                before == null ? proof.first() == 0 : proof.first() > 0 && period.startsAfter(before.time()),
                "it does not show that no earlier record is in the period");
        if (before != null) {
            push(before);
        }
    }

    /** Takes the next record, with the number of the block that holds it. */
    public void add(long block, LedgerRecord record) {
        if (!period.contains(record.header().timestamp())) {
            throw new VerificationException(record + " was sealed outside the period");
        }
        if (open == null || !open.add(block, record)) {
            closeSegment();
            open = new Segment.Builder(block, record);
        }
    }

    /** @param root of a {@link SignedState} */
    public void finish(Hash root) {
        closeSegment();
        Segment after = proof.after();
        require(
                after == null ? leaves >= proof.segments() : period.isOverAt(after.time()),
                "it does not show that no later record is in the period");
        if (after != null) {
            push(after);
        }
        require(leaves <= proof.segments(), "it holds more than the entity's whole list");
        Deque<Hash> right = new ArrayDeque<>(proof.right());
        byte[] value = MapHashes.listValue(entity, proof.segments(), rootOf(0, proof.segments(), right));
        require(right.isEmpty() && proof.entry().holds(value, root), NOT_SIGNED);
    }

    private void closeSegment() {
        if (open != null) {
            push(open.build());
            open = null;
        }
    }

    private void push(Segment segment) {
        Hash subtree = segment.leaf();
        for (long carry = leaves++; (carry & 1) == 1; carry >>>= 1) {
            subtree = LogTree.SHA256.node(subtrees.removeLast(), subtree);
        }
        subtrees.addLast(subtree);
    }

    private Hash rootOf(long from, long size, Deque<Hash> right) {
        if (from >= leaves) {
            require(!right.isEmpty(), NOT_SIGNED);
            return right.removeFirst();
        }
        if (from + size <= leaves && Long.bitCount(size) == 1) {
            return subtrees.removeFirst();
        }
        long half = ListProof.leftSize(size);
        return LogTree.SHA256.node(rootOf(from, half, right), rootOf(from + half, size - half, right));
    }

    private static void require(boolean holds, String fault) {
        if (!holds) {
            throw new VerificationException(fault);
        }
    }
}
