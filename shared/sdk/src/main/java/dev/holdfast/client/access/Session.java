package dev.holdfast.client.access;

import dev.holdfast.ledger.id.ApiKey;
import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.json.JsonObject;
import java.time.Instant;

/** A member's short-lived key, got by signing in. It does not print. */
public final class Session {
    private final ApiKey apiKey;
    private final EntityId entityId;
    private final Instant expiresAt;

    private Session(JsonObject json) {
        this.apiKey = ApiKey.of(json.string("api_key"));
        this.entityId = EntityId.read(json);
        this.expiresAt = json.time("expires_at");
    }

    /** Reads the API's reply. */
    public static Session read(JsonObject json) {
        return new Session(json);
    }

    public ApiKey apiKey() {
        return apiKey;
    }

    public EntityId entityId() {
        return entityId;
    }

    /** By the ledger's clock. The key stops sooner if the session is ended or its member is revoked. */
    public Instant expiresAt() {
        return expiresAt;
    }
}
