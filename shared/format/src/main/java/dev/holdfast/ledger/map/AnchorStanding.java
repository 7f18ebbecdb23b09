package dev.holdfast.ledger.map;

import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.json.JsonException;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.json.JsonValue;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.VerificationException;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Where a search for an anchor ends among its entity's endings. It proves nothing until {@link #endingsRoot} is found in
 * a signed state.
 *
 * @param ending null if the anchor is current
 * @param neighbour the leaf that the search for a current anchor finds instead, unless the entity has no endings
 */
public record AnchorStanding(
        @Nullable Ending ending, MapPath path, @Nullable Neighbour neighbour) implements JsonValue {
    public static final List<String> MEMBERS = List.of("standing", "ended_at", "path", "neighbour");

    /** @param value the hash of its value */
    public record Neighbour(Hash key, Hash value) implements JsonValue {
        @Override
        public JsonObject toJson() {
            return new JsonObject().put("key", key).put("value", value);
        }
    }

    public static AnchorStanding read(JsonObject json) {
        Standing standing = json.choice("standing", Standing.class);
        if (!JsonObject.nameOf(standing).equals(json.string("standing"))) {
            throw JsonException.at("standing", "must be spelt " + JsonObject.nameOf(standing));
        }
        MapPath path = MapPath.read(json);
        Neighbour neighbour = json.optionalObject("neighbour")
                .map(leaf -> new Neighbour(leaf.hash("key"), leaf.hash("value")))
                .orElse(null);
        if (standing == Standing.CURRENT) {
            if (json.has("ended_at") || (neighbour == null && !path.steps().isEmpty())) {
                throw JsonException.at("standing", "is current, so it has no ended_at, and a path needs a neighbour");
            }
            return new AnchorStanding(null, path, neighbour);
        }
        Instant endedAt = Period.readSecond(json, "ended_at");
        if (neighbour != null) {
            throw JsonException.at("standing", "has ended, so it has no neighbour");
        }
        return new AnchorStanding(new Ending(standing, endedAt.getEpochSecond()), path, null);
    }

    public Standing standing() {
        return ending == null ? Standing.CURRENT : ending.standing();
    }

    /** The root of the only endings in which the anchor has this standing by this path. */
    public Hash endingsRoot(RecordId anchor) {
        Hash key = MapHashes.anchorKey(anchor);
        if (ending != null) {
            return path.rootAbove(key, MapHashes.leaf(key, MapHashes.sha256(MapHashes.endingValue(anchor, ending))));
        }
        if (neighbour == null) {
            return Hash.ZERO;
        }
        if (neighbour.key.equals(key)) {
            throw new VerificationException("it calls the anchor current, but shows the anchor's own ending");
        }
        return path.rootAbove(key, MapHashes.leaf(neighbour.key, neighbour.value));
    }

    @Override
    public JsonObject toJson() {
        return new JsonObject()
                .put("standing", standing())
                .put("ended_at", ending == null ? null : ending.at())
                .putAll(path.toJson())
                .put("neighbour", neighbour);
    }
}
