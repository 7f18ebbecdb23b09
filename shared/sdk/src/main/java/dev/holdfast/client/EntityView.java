package dev.holdfast.client;

import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.payload.EntityStatus;
import dev.holdfast.ledger.payload.Visibility;

/** An organisation in the ledger. */
public final class EntityView extends View {
    private final EntityId id;

    EntityView(JsonObject json) {
        super(json);
        this.id = EntityId.read(json);
    }

    public EntityId id() {
        return id;
    }

    /** The latest name. */
    public String displayName() {
        return json.string("display_name");
    }

    public EntityStatus status() {
        return json.choice("status", EntityStatus.class);
    }

    public Visibility visibility() {
        return json.choice("visibility", Visibility.class);
    }

    /** Whether the holder of a receipt may learn its anchor's standing. */
    public boolean disclosesStanding() {
        return json.flag("disclose_standing");
    }

    public boolean requiresSignatures() {
        return json.flag("require_signatures");
    }
}
