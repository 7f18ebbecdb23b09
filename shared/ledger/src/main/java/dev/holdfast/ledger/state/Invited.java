package dev.holdfast.ledger.state;

import dev.holdfast.ledger.id.Address;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.store.Item;
import dev.holdfast.ledger.store.Key;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;

/** A note beside a member that lets lists say who has yet to accept. It decides nothing, and a restore drops it. */
public final class Invited {
    private Invited() {}

    public static Key keyOf(Address member) {
        return new Key(Keys.member(member).partition(), "invited");
    }

    public static Item item(Pass invitation) {
        JsonObject json =
                new JsonObject().put("hash", invitation.secret().hash()).put("until", invitation.expiresAt());
        return Item.of(keyOf(invitation.member()), json.encode());
    }

    /** When the member's invitation expires or expired, unless it was accepted. */
    public static Optional<Instant> until(Member member, Map<Key, Item> items) {
        return Optional.ofNullable(items.get(keyOf(member.address())))
                .flatMap(item -> StoredJson.read(
                        item,
                        json -> json.hash("hash").equals(member.apiKeyHash())
                                ? Optional.of(json.time("until"))
                                : Optional.<Instant>empty()));
    }
}
