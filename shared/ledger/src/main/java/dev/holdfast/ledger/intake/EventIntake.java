package dev.holdfast.ledger.intake;

import dev.holdfast.ledger.accept.IdempotencyKey;
import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.id.EventType;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.input.Base64Field;
import dev.holdfast.ledger.json.JsonException;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.payload.Envelope;
import dev.holdfast.ledger.payload.Event;
import dev.holdfast.ledger.problem.Code;
import dev.holdfast.ledger.problem.Problem;
import dev.holdfast.ledger.state.Accepted;
import dev.holdfast.ledger.state.Entity;
import dev.holdfast.ledger.state.Keys;
import dev.holdfast.ledger.state.Member;
import dev.holdfast.ledger.state.Settings;
import dev.holdfast.ledger.store.Item;
import dev.holdfast.ledger.store.Key;
import dev.holdfast.ledger.usage.Quotas;
import dev.holdfast.mcel.MalformedException;
import dev.holdfast.mcel.McelException;
import dev.holdfast.mcel.cipher.PayloadCipher;
import dev.holdfast.mcel.passphrase.KeyDerivation;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** Accepts an entity's opaque events. */
public final class EventIntake {
    private static final List<String> FIELDS = List.of("entity_id", "event_type", "payload", "encryption");
    private static final int MAX_ATTEMPTS = 5;

    private final Intake intake;
    private final Quotas quotas;

    public EventIntake(Intake intake, Quotas quotas) {
        this.intake = intake;
        this.quotas = quotas;
    }

    public Acceptance.Stored append(Caller caller, LedgerId ledger, IdempotencyKey key, JsonObject body) {
        JsonObject json = body.only(FIELDS).withoutBlanks();
        EntityId entityId = EntityId.read(json);
        EventType type = EventType.read(json, "event_type");
        byte[] content = Base64Field.read(json, "payload");
        if (content.length > Event.MAX_CONTENT_BYTES) {
            throw Problem.at(
                    "payload", Code.TOO_LARGE, "payload holds more than " + Event.MAX_CONTENT_BYTES + " bytes");
        }
        JsonObject encryption = json.optionalObject("encryption")
                .map(given -> encryption(given, content))
                .orElse(null);

        Map<Key, Item> items = intake.table().getAll(List.of(Keys.entity(entityId), Keys.SETTINGS));
        Entity entity = caller.requireKnown(items.get(Keys.entity(entityId)));
        Member member = caller.requireMemberOf(entity);
        RecordId id = RecordId.derive("evt", List.of(ledger, entityId, member.address(), key.value()));
        Event event = new Event(id, entityId, type, content, encryption, member.address(), member.submittingGrant());

        for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
            Optional<Accepted> original = intake.table().get(Keys.record(id)).map(Accepted::read);
            if (original.isPresent()) {
                if (!isRepeat(event, (Event) original.get().body())) {
                    throw Intake.keyReused("event_id", id);
                }
                return new Acceptance.Stored(original.get(), false);
            }
            entity.requireActive();
            Envelope envelope = Envelope.salted(event, intake.clock().instant(), null, intake.random());
            Accepted record = Intake.record(envelope, null, entity);
            Settings.read(items.get(Keys.SETTINGS)).requireAllowed(event, record.encoded().length);
            try (Quotas.Reservation room = quotas.reserve()) {
                room.take(entityId);
                if (intake.commit(List.of(record), List.of())) {
                    room.stored(1);
                    return new Acceptance.Stored(record, true);
                }
            }
        }
        throw Intake.contended();
    }

    private static boolean isRepeat(Event event, Event original) {
        return event.type().equals(original.type())
                && Arrays.equals(event.content(), original.content())
                && Objects.equals(event.encryption(), original.encryption());
    }

    /** Rebuilt from what was understood, so that no free text reaches the record by this way. */
    private static JsonObject encryption(JsonObject given, byte[] content) {
        try {
            JsonObject json = given.only(List.of("cipher", "kdf")).withoutBlanks();
            PayloadCipher cipher = PayloadCipher.named(json.string("cipher"));
            if (content.length < cipher.overhead()) {
                throw new MalformedException("the payload is too short to hold the cipher's nonce and tag");
            }
            return new JsonObject()
                    .put("cipher", cipher.toString())
                    .put(
                            "kdf",
                            json.optionalString("kdf")
                                    .map(KeyDerivation::decode)
                                    .map(KeyDerivation::encode));
        } catch (JsonException | McelException e) {
            throw JsonException.at("encryption", "is not valid: " + e.getMessage());
        }
    }
}
