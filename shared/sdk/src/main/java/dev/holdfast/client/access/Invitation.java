package dev.holdfast.client.access;

import dev.holdfast.ledger.id.Address;
import dev.holdfast.ledger.json.JsonObject;
import java.time.Instant;

/** A link that gives whoever uses it first a new member's key. It does not print. */
public final class Invitation {
    private final String link;
    private final Address address;
    private final Instant expiresAt;

    private Invitation(JsonObject json) {
        this.link = json.string("url");
        this.address = Address.read(json, "address");
        this.expiresAt = json.time("expires_at");
    }

    /** Reads the API's reply. */
    public static Invitation read(JsonObject json) {
        return new Invitation(json);
    }

    /** A secret, which the ledger shows only once. */
    public String link() {
        return link;
    }

    /** The new member. Revoke it to cancel the invitation. */
    public Address address() {
        return address;
    }

    public Instant expiresAt() {
        return expiresAt;
    }
}
