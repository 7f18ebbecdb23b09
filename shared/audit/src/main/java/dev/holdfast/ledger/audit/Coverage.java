package dev.holdfast.ledger.audit;

import dev.holdfast.ledger.history.ClockRules;
import dev.holdfast.ledger.tlog.LogAudit;
import dev.holdfast.mcel.checkpoint.BlockHeader;
import dev.holdfast.mcel.checkpoint.Checkpoint;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Counts what a run checks, and puts into words what that did and did not cover. */
final class Coverage {
    private final List<String> covered = new ArrayList<>();
    private final List<String> notCovered = new ArrayList<>();
    private final List<String> notices = new ArrayList<>();
    private final TimesApart timesApart = new TimesApart();
    private final MissingDetails missingDetails = new MissingDetails();
    private long noticeCount;
    private long blocks;
    private long records;
    private long recordsChecked;
    private long firstUnread;
    private long notUnderstood;
    private long detailsChecked;
    private long signatures;
    private long roots;

    void add(BlockCheck.Result result) {
        addBlock(result.block().bundle().unverified(), result.block().records() != null);
        notUnderstood += result.notUnderstood();
        detailsChecked += result.detailsChecked();
        missingDetails.add(result);
        timesApart.addAll(result.timesApart());
        noticeJump(result.block().bundle().unverified().header(), ClockRules.timeAt(result.earliest()));
    }

    private void noticeJump(BlockHeader block, Instant before) {
        Instant time = ClockRules.timeOf(block);
        if (block.sequence() > 1 && ClockRules.hasJumped(before, time)) {
            notice(() -> "Block " + block.sequence() + " is dated " + time
                    + ", more than two years after the block before it (" + before + ").");
        }
    }

    void addBlock(Checkpoint checkpoint, boolean withRecords) {
        long count = Integer.toUnsignedLong(checkpoint.header().recordCount());
        if (!withRecords && recordsChecked == records) {
            firstUnread = checkpoint.number();
        }
        blocks++;
        records += count;
        recordsChecked += withRecords ? count : 0;
    }

    void addSignatures(int count) {
        signatures += count;
    }

    void addRoots(long count) {
        roots += count;
    }

    void notice(Supplier<String> text) {
        if (noticeCount++ < AuditReport.MAX_NOTICES) {
            notices.add(text.get());
        }
    }

    boolean understoodEveryRecord() {
        return recordsChecked == records && notUnderstood == 0;
    }

    AuditReport ofLedger(AuditState state, @Nullable AuditState saved, boolean caughtUp, boolean replayed) {
        boolean fromStart = blocks == state.number();
        covered.add("The genesis and " + count(state.epoch(), "signing key") + ", from the ledger ID.");
        describeBlocks(state, "against their checkpoints and the rules of their kinds");
        if (!fromStart) {
            notCovered.add("Blocks up to " + (state.number() - blocks) + ", which an earlier audit checked.");
        }
        if (!caughtUp) {
            notCovered.add("Blocks after " + state.number() + ", which this run stopped short of.");
        }
        if (blocks > 0) {
            describeRules(fromStart, replayed);
        }
        RootCheck.Progress reached = state.roots();
        boolean rootsLag = replayed && reached != null && reached.block() < state.number();
        describeRoots(replayed, rootsLag ? reached : null);
        if (notUnderstood > 0) {
            notCovered.add("The meaning of " + count(notUnderstood, "record") + " of a kind unknown to this release.");
        }
        if (detailsChecked > 0) {
            covered.add("The details of " + count(detailsChecked, "record") + ".");
        }
        missingDetails.covered().ifPresent(covered::add);
        notCovered.addAll(missingDetails.notCovered());
        missingDetails.notices(fromStart && understoodEveryRecord()).forEach(text -> notice(() -> text));
        describeLog(state.log());
        timesApart.notice().ifPresent(text -> notice(() -> text));
        return report(state, saved, caughtUp && !rootsLag);
    }

    AuditReport ofPlain(AuditState state, @Nullable AuditState saved, long rotations, long unsealed) {
        covered.add("The given key and " + count(rotations, "hand-over") + ".");
        describeBlocks(state, "against their checkpoints");
        if (unsealed > 0) {
            notCovered.add(count(unsealed, "record") + " after the last checkpoint, which nothing vouches for.");
        }
        notCovered.add("Holdfast's own rules: payloads, roles, details and the transparency log.");
        return report(state, saved, true);
    }

    private void describeBlocks(AuditState state, String recordRules) {
        covered.add(
                blocks == 0
                        ? "The head, which is still checkpoint " + state.number() + "."
                        : count(blocks, "signed checkpoint") + " in an unbroken chain up to number " + state.number()
                                + ", with their blocks.");
        if (recordsChecked > 0) {
            covered.add(count(recordsChecked, "record") + ", " + recordRules + ".");
        }
        if (recordsChecked < records) {
            notCovered.add(count(records - recordsChecked, "record") + " that could not be read, from block "
                    + firstUnread + ".");
        }
    }

    private void describeRules(boolean fromStart, boolean replayed) {
        if (replayed) {
            covered.add("Every change of entity, role, fee and policy, each submission's grant, and "
                    + count(signatures, "submitter signature") + ".");
        } else {
            notCovered.add(
                    "Roles, grants and submitters' signatures, from the first block whose records were not read.");
        }
        if (fromStart && understoodEveryRecord()) {
            covered.add("No record is sealed twice, or before one that it names.");
        } else {
            notCovered.add("Repeats of, and references to, records that this run did not read.");
        }
    }

    private void describeRoots(boolean replayed, RootCheck.@Nullable Progress stoppedAt) {
        if (roots > 0) {
            covered.add(count(roots, "state root") + ", recomputed from the records.");
        }
        if (!replayed) {
            notCovered.add("Any state roots, from the first block whose records were not read.");
        } else if (stoppedAt != null) {
            notCovered.add("State roots after block " + stoppedAt.block() + ", which the next run goes on to.");
        }
    }

    private void describeLog(LogAudit.Progress log) {
        if (log.entries() == 0) {
            notCovered.add("A transparency log, since the ledger has published none.");
            return;
        }
        covered.add("The transparency log, which holds the same checkpoints up to number " + log.entries() + ".");
        if (log.rounds() > 0) {
            covered.add(count(log.rounds(), "round") + " of outside anchors, which are for this history.");
            notCovered.add("The outside parties' own signatures, which `holdfast verify` checks in a receipt.");
        }
    }

    private AuditReport report(AuditState state, @Nullable AuditState saved, boolean caughtUp) {
        if (saved == null) {
            notCovered.add("A rollback or a rewriting of the whole ledger, which only a saved state can show.");
        } else {
            covered.add("The history still holds checkpoint " + saved.number() + " of the saved state.");
        }
        return new AuditReport(
                state,
                blocks,
                records,
                recordsChecked,
                caughtUp,
                List.copyOf(covered),
                List.copyOf(notCovered),
                List.copyOf(notices),
                noticeCount);
    }

    static String count(long number, String noun) {
        return number + " " + noun + (number == 1 ? "" : "s");
    }
}
