package dev.holdfast.ledger.audit;

import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.json.JsonValue;
import dev.holdfast.mcel.checkpoint.Checkpoint;
import java.util.List;

/**
 * What a passed audit covered. The counts are those of this run.
 *
 * @param state what to give the next audit
 * @param records how many the checkpoints count
 * @param recordsChecked how many of those could be read
 * @param caughtUp whether the run reached the head that it found when it began, with the state roots too
 * @param notices the first {@value #MAX_NOTICES} of {@code noticeCount} things that break no rule but deserve a look
 */
public record AuditReport(
        AuditState state,
        long blocks,
        long records,
        long recordsChecked,
        boolean caughtUp,
        List<String> covered,
        List<String> notCovered,
        List<String> notices,
        long noticeCount)
        implements JsonValue {

    static final int MAX_NOTICES = 100;

    /** The last checkpoint that was verified. */
    public Checkpoint head() {
        return state.checkpoint().unverified();
    }

    @Override
    public JsonObject toJson() {
        return new JsonObject()
                .put("ledger_id", state.ledgerId())
                .put("checkpoint", head().number())
                .put("commitment", head().commitment())
                .put("blocks", blocks)
                .put("records", records)
                .put("records_checked", recordsChecked)
                .put("caught_up", caughtUp)
                .put("covered", covered)
                .put("not_covered", notCovered)
                .put("notices", notices)
                .put("notice_count", noticeCount);
    }
}
