package dev.holdfast.ledger.statement;

import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.json.JsonException;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.json.JsonValue;
import dev.holdfast.ledger.map.AnchorStanding;
import dev.holdfast.ledger.map.Ending;
import dev.holdfast.ledger.payload.Anchor;
import dev.holdfast.ledger.payload.Details;
import dev.holdfast.ledger.payload.Envelope;
import dev.holdfast.ledger.payload.RecordBody;
import dev.holdfast.ledger.payload.Submitted;
import dev.holdfast.mcel.VerificationException;
import dev.holdfast.mcel.record.LedgerRecord;
import dev.holdfast.mcel.record.RecordHeader;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One record of a statement.
 *
 * @param envelope null if this release does not understand the record, which then has neither details nor a standing
 * @param details null if it has none, or they are withheld or erased
 * @param standing null unless it is an anchor
 */
public record StatementEntry(
        long block,
        LedgerRecord record,
        @Nullable Envelope envelope,
        @Nullable Details details,
        @Nullable AnchorStanding standing)
        implements JsonValue {

    static StatementEntry read(JsonObject json) {
        long block = json.integer("block");
        LedgerRecord record = LedgerRecord.decode(json.bytes("record"));
        Envelope envelope = Envelope.of(record).orElse(null);
        if (envelope == null) {
            return new StatementEntry(block, record, null, null, null);
        }
        boolean isAnchor = envelope.body() instanceof Anchor;
        if (!isAnchor && AnchorStanding.MEMBERS.stream().anyMatch(json::has)) {
            throw JsonException.at("standing", "belongs to anchors only");
        }
        return new StatementEntry(
                block,
                record,
                envelope,
                json.optionalBytes("details").map(Details::decode).orElse(null),
                isAnchor ? AnchorStanding.read(json) : null);
    }

    /** Null if this release does not understand the record. */
    public @Nullable RecordBody body() {
        return envelope == null ? null : envelope.body();
    }

    /** Makes every check that needs no other record. */
    public void requireFits(StatementHead head) {
        require(
                head.state().covers(record)
                        && block >= 1
                        && block <= head.state().checkpoint().number(),
                "is not under the statement's checkpoint");
        require(head.period().contains(record.header().timestamp()), "was sealed outside the period");
        require(belongsTo(head.entity()), "is not one of this entity's");
        if (details != null) {
            require(envelope != null && details.commitment().equals(envelope.details()), "has other details");
            details.fields();
        }
        if (body() instanceof Anchor anchor) {
            require(
                    standing != null && standing.endingsRoot(anchor.id()).equals(head.endingsRoot()),
                    "does not have the standing that the ledger signed");
        }
    }

    boolean belongsTo(EntityId entity) {
        if (body() instanceof Submitted submitted) {
            return submitted.entityId().equals(entity);
        }
        return record.header().type() == RecordHeader.TYPE_EVENT
                && JsonObject.parse(record.payload()).value("entity_id").equals(Optional.of(entity.value()));
    }

    /** The anchor that this record corrects or withdraws, and the ending that it gives it. */
    Optional<Map.Entry<RecordId, Ending>> ends() {
        return Ending.causedBy(body(), record.header().timestamp());
    }

    private void require(boolean holds, String fault) {
        if (!holds) {
            throw new VerificationException(record + " " + fault);
        }
    }

    @Override
    public JsonObject toJson() {
        JsonObject json = new JsonObject()
                .put("block", block)
                .put("record", record.encode())
                .put("details", details == null ? null : details.encode());
        return standing == null ? json : json.putAll(standing.toJson());
    }
}
