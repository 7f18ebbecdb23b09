package dev.holdfast.ledger.map;

import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.json.JsonValue;
import dev.holdfast.mcel.Hash;

/** Where the state map holds one of an entity's two values. The value names the entity, so the key need not. */
public record MapEntry(Hash key, MapPath path) implements JsonValue {
    public static MapEntry read(JsonObject json) {
        return new MapEntry(json.hash("key"), MapPath.read(json));
    }

    /** Whether the map with this root holds the value here. */
    public boolean holds(byte[] value, Hash root) {
        return path.rootAbove(key, MapHashes.leaf(key, MapHashes.sha256(value))).equals(root);
    }

    @Override
    public JsonObject toJson() {
        return new JsonObject().put("key", key).putAll(path.toJson());
    }
}
