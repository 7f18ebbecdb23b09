package dev.holdfast.ledger.replay;

import dev.holdfast.ledger.history.Authorship;
import dev.holdfast.ledger.id.Address;
import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.json.JsonException;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.payload.Anchor;
import dev.holdfast.ledger.payload.Envelope;
import dev.holdfast.ledger.payload.RecordBody;
import dev.holdfast.ledger.problem.Problem;
import dev.holdfast.ledger.state.Entity;
import dev.holdfast.ledger.state.Keys;
import dev.holdfast.ledger.state.Member;
import dev.holdfast.ledger.state.Roster;
import dev.holdfast.ledger.state.Settings;
import dev.holdfast.ledger.store.Item;
import dev.holdfast.ledger.store.Key;
import dev.holdfast.mcel.VerificationException;
import dev.holdfast.mcel.signature.VerifyingKey;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/**
 * A ledger's administration, rebuilt from its records in order: who could submit, under what fee and policy, and with
 * what balance. Its size follows the number of members, not of anchors.
 */
public final class ReplayState {
    /** The member that a grant or a signing key was given to. */
    record Holder(EntityId entity, Address address) {
        static Holder read(JsonObject json) {
            return new Holder(EntityId.read(json), Address.read(json, "address"));
        }

        boolean made(Authorship submitted) {
            return entity.equals(submitted.entityId()) && address.equals(submitted.submitter());
        }

        JsonObject toJson(RecordId record) {
            return new JsonObject()
                    .put("record_id", record)
                    .put("entity_id", entity)
                    .put("address", address);
        }
    }

    record Signer(Holder holder, VerifyingKey key) {}

    // Each kind's RecordReplay changes these. A revoked grant stays, since a submission in flight may still name it.
    final Roster roster = new Roster();
    final Map<RecordId, Holder> submittingGrants = new HashMap<>();
    final Map<RecordId, Signer> signers = new HashMap<>();
    final Map<EntityId, Long> balances = new HashMap<>();
    final NameChains names = new NameChains();
    final DisclosureChains disclosures = new DisclosureChains();
    Settings settings = Settings.INITIAL;

    private boolean passedOver;

    /**
     * Takes the next record. Its {@link #signatureHolds signature} is checked separately.
     *
     * @return see {@link RecordReplay#apply}
     * @throws VerificationException having changed nothing, if no honest ledger could have accepted the record
     */
    public List<String> apply(RecordBody body, int payloadBytes) {
        try {
            return RecordReplay.of(body).apply(this, payloadBytes);
        } catch (Problem e) {
            throw new VerificationException(String.valueOf(e.getMessage()));
        } catch (ArithmeticException _) {
            throw new VerificationException("it takes a balance out of range");
        }
    }

    /** Whether an anchor is unsigned, or signed by the key that it names. Threads may share this between changes. */
    public boolean signatureHolds(Envelope envelope, LedgerId ledger) {
        return !(envelope.body() instanceof Anchor anchor)
                || new AnchorReplay(anchor).signatureHolds(this, ledger, envelope.details());
    }

    public Roster roster() {
        return roster;
    }

    public Settings settings() {
        return settings;
    }

    /** The items that say which record holds each name. */
    public List<Item> nameItems() {
        return names.items();
    }

    public List<Item> disclosureItems() {
        return disclosures.items();
    }

    /** Credits minus fees, for each entity that has had either. It is negative while a credit is still in flight. */
    public Map<EntityId, Long> balances() {
        return Collections.unmodifiableMap(balances);
    }

    /** Notes a record that this release does not understand. */
    public void passOver() {
        passedOver = true;
    }

    public boolean passedOver() {
        return passedOver;
    }

    static void require(boolean condition, String rule) {
        if (!condition) {
            throw new VerificationException(rule);
        }
    }

    public JsonObject toJson() {
        Stream<Item> items = Stream.concat(
                roster.items().stream(), settings.version() == 0 ? Stream.empty() : Stream.of(settings.item()));
        return new JsonObject()
                .put("items", items.map(ReplayState::toJson).toList())
                .put("grants", list(submittingGrants, (id, holder) -> holder.toJson(id)))
                .put(
                        "signing_keys",
                        list(signers, (id, signer) -> signer.holder.toJson(id).put("public_key", signer.key.encode())))
                // As text, since a sum of credits can pass the largest number that JSON holds.
                .put(
                        "balances",
                        list(
                                balances,
                                (id, sum) ->
                                        new JsonObject().put("entity_id", id).put("sum", sum.toString())))
                .put("names", names.toJson())
                .put("disclosures", disclosures.toJson())
                .put("passed_over", passedOver);
    }

    private static <K, V> List<JsonObject> list(Map<K, V> map, BiFunction<K, V, JsonObject> writer) {
        return map.entrySet().stream()
                .map(entry -> writer.apply(entry.getKey(), entry.getValue()))
                .toList();
    }

    private static JsonObject toJson(Item item) {
        return new JsonObject()
                .put("key", item.key().partition())
                .put("version", item.number())
                .put("data", JsonObject.parse(item.data()));
    }

    public static ReplayState read(JsonObject json) {
        ReplayState state = new ReplayState();
        json.objects("items").forEach(state::readItem);
        for (JsonObject grant : json.objects("grants")) {
            Holder holder = Holder.read(grant);
            require(state.roster.entity(holder.entity).isPresent(), "a grant is of no known entity");
            state.submittingGrants.put(RecordId.read(grant, "record_id"), holder);
        }
        for (JsonObject signer : json.objects("signing_keys")) {
            state.signers.put(
                    RecordId.read(signer, "record_id"),
                    new Signer(Holder.read(signer), VerifyingKey.decode(signer.bytes("public_key"))));
        }
        for (JsonObject balance : json.objects("balances")) {
            try {
                state.balances.put(EntityId.read(balance), Long.parseLong(balance.string("sum")));
            } catch (NumberFormatException _) {
                throw JsonException.at("sum", "must be a whole number");
            }
        }
        state.names.load(json.optionalObject("names").orElseGet(JsonObject::new));
        state.disclosures.load(json.optionalObject("disclosures").orElseGet(JsonObject::new));
        state.passedOver = json.flag("passed_over");
        return state;
    }

    private void readItem(JsonObject json) {
        String key = json.string("key");
        Item item = Item.of(Key.of(key), json.object("data").encode()).withNumber(json.integer("version"));
        if (key.startsWith(Keys.ENTITY)) {
            roster.add(Entity.read(item));
        } else if (key.startsWith(Keys.MEMBER)) {
            roster.add(Member.read(item));
        } else {
            settings = Settings.read(item);
        }
    }
}
