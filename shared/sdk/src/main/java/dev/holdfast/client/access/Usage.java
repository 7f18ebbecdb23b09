package dev.holdfast.client.access;

import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.json.JsonValue;
import java.util.Optional;

/** What the ledger accepted from one entity on one day in UTC. */
public final class Usage implements JsonValue {
    private final JsonObject json;
    private final long anchors;
    private final long events;
    private final Optional<Long> dailyQuota;

    private Usage(JsonObject json) {
        this.json = json;
        this.anchors = json.integer("anchors");
        this.events = json.integer("events");
        this.dailyQuota = json.optionalInteger("daily_quota");
    }

    /** Reads the API's reply. */
    public static Usage read(JsonObject json) {
        return new Usage(json.without());
    }

    public long anchors() {
        return anchors;
    }

    public long events() {
        return events;
    }

    /** The quota that holds now, whichever day was asked for. It limits anchors and events together. */
    public Optional<Long> dailyQuota() {
        return dailyQuota;
    }

    @Override
    public JsonObject toJson() {
        return json.without();
    }
}
