package dev.holdfast.cli.statement;

import dev.holdfast.cli.terminal.Tally;
import dev.holdfast.cli.terminal.Text;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.map.AnchorStanding;
import dev.holdfast.ledger.map.Period;
import dev.holdfast.ledger.map.Standing;
import dev.holdfast.ledger.payload.Envelope;
import dev.holdfast.ledger.statement.StatementEntry;
import dev.holdfast.ledger.statement.StatementHead;

/** Counts a statement's records, and says what the statement covers. */
final class Summary {
    private final Tally<Standing> standings = new Tally<>(Standing.class);
    private long records;
    private long anchors;
    private long withoutDetails;
    private long notUnderstood;

    void add(StatementEntry entry) {
        records++;
        Envelope envelope = entry.envelope();
        if (envelope == null) {
            notUnderstood++;
        } else if (envelope.details() != null && entry.details() == null) {
            withoutDetails++;
        }
        AnchorStanding standing = entry.standing();
        if (standing != null) {
            anchors++;
            standings.add(standing.standing());
        }
    }

    boolean understoodAll() {
        return notUnderstood == 0;
    }

    JsonObject toJson(StatementHead head) {
        return new JsonObject()
                .put("ledger_id", head.state().keys().ledgerId())
                .put("entity_id", head.entity())
                .putOrNull("since", head.period().since())
                .putOrNull("until", head.period().until())
                .put("checkpoint", head.state().checkpoint().number())
                .put("as_of", head.asOf())
                .put("period_open", head.isOpen())
                .put("record_count", records)
                .put("anchors", standings.toJson())
                .put("details_absent", withoutDetails)
                .put("not_understood", notUnderstood);
    }

    /** @param trust follows the ledger's ID */
    JsonObject inWords(StatementHead head, String trust) {
        return new JsonObject()
                .put("ledger", head.state().keys().ledgerId() + trust)
                .put("entity", head.entity())
                .put("period", inWords(head.period()))
                .put("as of", "checkpoint " + head.state().checkpoint().number() + ", sealed " + head.asOf())
                .put("open", head.isOpen() ? "the period was still open then, so it may have more records now" : null)
                .put(
                        "records",
                        Text.number(records)
                                + (notUnderstood == 0
                                        ? ""
                                        : ", of which this release does not understand " + Text.number(notUnderstood)))
                .put("anchors", anchors == 0 ? "none" : standings.inWords())
                .put(
                        "details",
                        withoutDetails == 0 ? null : "withheld or erased in " + Text.count(withoutDetails, "record"));
    }

    private static String inWords(Period period) {
        return "from " + (period.since() == null ? "the start of the ledger" : period.since())
                + (period.until() == null ? ", with no end" : " until before " + period.until());
    }
}
