package dev.holdfast.client;

import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.payload.Setting;
import dev.holdfast.mcel.checkpoint.Bundle;
import java.util.List;
import java.util.Optional;

/** A ledger's account of itself. */
public final class LedgerView extends View {
    private final LedgerId id;

    LedgerView(JsonObject json) {
        super(json);
        this.id = LedgerId.read(json, "ledger_id");
    }

    /** Any server can claim any ID, so verify receipts against one that you have confirmed in another way. */
    public LedgerId id() {
        return id;
    }

    public String publicUrl() {
        return json.string("public_url");
    }

    /** The latest checkpoint, not yet verified. A halted ledger shows none. */
    public Optional<Bundle> head() {
        return json.optionalObject("head").map(head -> Bundle.decode(head.bytes("checkpoint")));
    }

    /** The number of the signing key in use, from 1. */
    public long epoch() {
        return json.integer("epoch");
    }

    /** Which kinds of record the ledger may hold, from 1. {@link LedgerClient#upgrade} raises it. */
    public long formatLevel() {
        return json.optionalInteger("format_level").orElse(1L);
    }

    /** The OpenID providers whose tokens the ledger says that it takes. Empty if it offers no sign-in. */
    public List<String> issuers() {
        return json.optionalObject("sign_in")
                .map(signIn -> signIn.list("issuers", String.class))
                .orElse(List.of());
    }

    /** The client as which people sign in at those providers. */
    public Optional<String> signInClient() {
        return json.optionalObject("sign_in").flatMap(signIn -> signIn.optionalString("client_id"));
    }

    public boolean isHalted() {
        return json.string("status").equals("halted");
    }

    public long fee() {
        return Setting.Fee.read(json).amount();
    }

    public Setting.Rules policy() {
        return Setting.Rules.read(json.object("policy"));
    }
}
