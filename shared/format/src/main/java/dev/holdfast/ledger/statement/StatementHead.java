package dev.holdfast.ledger.statement;

import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.json.JsonException;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.json.JsonValue;
import dev.holdfast.ledger.map.ListProof;
import dev.holdfast.ledger.map.MapEntry;
import dev.holdfast.ledger.map.MapHashes;
import dev.holdfast.ledger.map.Period;
import dev.holdfast.ledger.map.SignedState;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.VerificationException;
import java.time.Instant;

/**
 * All of a statement but its records. One exists only if the signed state gives the entity these endings. The list is
 * proved once the records have been joined to it.
 *
 * @param period in whole seconds
 * @param endings where the map holds the entity's endings
 */
public record StatementHead(
        EntityId entity, Period period, SignedState state, ListProof list, MapEntry endings, Hash endingsRoot)
        implements JsonValue {
    public StatementHead {
        if (!endings.holds(MapHashes.endingsValue(entity, endingsRoot), state.root())) {
            throw new VerificationException("its endings are not those that the ledger signed for this entity");
        }
    }

    static StatementHead verify(JsonObject json, LedgerId trusted) {
        SignedState state = SignedState.verify(json, trusted);
        Period period = periodOf(json);
        if (!json.hash("checksum").equals(checksum(json, state))) {
            throw new VerificationException("its entity, period or checkpoint was changed after it was made");
        }
        JsonObject endings = json.object("endings");
        return new StatementHead(
                EntityId.read(json),
                period,
                state,
                ListProof.read(json.object("list")),
                MapEntry.read(endings),
                endings.hash("root"));
    }

    private static Period periodOf(JsonObject json) {
        Instant since = json.has("since") ? Period.readSecond(json, "since") : null;
        Instant until = json.has("until") ? Period.readSecond(json, "until") : null;
        if (since != null && until != null && until.isBefore(since)) {
            throw JsonException.at("until", "is before since");
        }
        return new Period(since, until);
    }

    /** Anyone can compute it, so it guards against accidents only. */
    private static Hash checksum(JsonObject json, SignedState state) {
        return MapHashes.sha256(new JsonObject()
                .put("checkpoint", state.checkpoint().commitment())
                .put("entity_id", json.string("entity_id"))
                .put("since", json.optionalString("since"))
                .put("until", json.optionalString("until"))
                .canonical());
    }

    /** The time of the checkpoint, by the operator's clock. */
    public Instant asOf() {
        return Instant.ofEpochSecond(state.checkpoint().header().timestamp());
    }

    /** Whether a later block could still add records to the period. */
    public boolean isOpen() {
        return !period.isOverAt(asOf().getEpochSecond());
    }

    @Override
    public JsonObject toJson() {
        JsonObject json = new JsonObject()
                .put("format", StatementFile.FORMAT)
                .put("entity_id", entity)
                .put("since", period.since())
                .put("until", period.until());
        return json.put("checksum", checksum(json, state))
                .put("list", list)
                .put("endings", endings.toJson().put("root", endingsRoot))
                .putAll(state.members());
    }
}
