package dev.holdfast.ledger.seal;

import dev.holdfast.ledger.history.KeyChain;
import dev.holdfast.ledger.payload.FormatLevel;
import dev.holdfast.ledger.state.Mark;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.checkpoint.BlockHeader;
import dev.holdfast.mcel.checkpoint.Checkpoint;
import org.jspecify.annotations.Nullable;

/**
 * The verified state from which the next block is made.
 *
 * @param keys up to the epoch that signs the next block
 * @param mark null until the first block is indexed
 * @param last the checkpoint that the mark names
 * @param head the published head when the mark was read: at {@code last}, or one further
 * @param halted whether an earlier run left a {@link Halt} in the table
 */
record Tip(
        KeyChain keys,
        @Nullable Mark mark,
        @Nullable Checkpoint last,
        @Nullable Checkpoint head,
        boolean halted) {
    long nextBlock() {
        return last == null ? 1 : last.number() + 1;
    }

    @Nullable
    BlockHeader lastHeader() {
        return last == null ? null : last.header();
    }

    /** The format level of the history so far. */
    int level() {
        return mark == null ? FormatLevel.FIRST : mark.levels().sealed();
    }

    Hash lastCommitment() {
        return last == null ? Hash.ZERO : last.commitment();
    }

    /** Whether the head already vouches for the next block. */
    boolean headIsAhead() {
        return head != null && head.number() == nextBlock();
    }
}
