package dev.holdfast.ledger.intake;

import dev.holdfast.ledger.accept.IdempotencyKey;
import dev.holdfast.ledger.id.Address;
import dev.holdfast.ledger.id.ApiKey;
import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.input.Base64Field;
import dev.holdfast.ledger.input.FreeText;
import dev.holdfast.ledger.json.JsonException;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.json.JsonValue;
import dev.holdfast.ledger.payload.Change;
import dev.holdfast.ledger.payload.Details;
import dev.holdfast.ledger.payload.EntityChange;
import dev.holdfast.ledger.payload.EntityStatus;
import dev.holdfast.ledger.payload.EntityType;
import dev.holdfast.ledger.payload.Envelope;
import dev.holdfast.ledger.payload.LedgerChange;
import dev.holdfast.ledger.payload.Payload;
import dev.holdfast.ledger.payload.Role;
import dev.holdfast.ledger.payload.Setting;
import dev.holdfast.ledger.payload.Upgrade;
import dev.holdfast.ledger.payload.Visibility;
import dev.holdfast.ledger.problem.Code;
import dev.holdfast.ledger.problem.Problem;
import dev.holdfast.ledger.state.Accepted;
import dev.holdfast.ledger.state.Entity;
import dev.holdfast.ledger.state.Keys;
import dev.holdfast.ledger.state.Member;
import dev.holdfast.ledger.state.QueueEntry;
import dev.holdfast.ledger.state.Roster;
import dev.holdfast.ledger.state.Settings;
import dev.holdfast.ledger.store.Item;
import dev.holdfast.ledger.store.Key;
import dev.holdfast.ledger.store.Write;
import dev.holdfast.mcel.McelException;
import dev.holdfast.mcel.signature.VerifyingKey;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Changes entities and their members. A change and its ledger record are one transaction, which also replaces the
 * entity's item, so two changes to one entity cannot both rest on the same reading, and no race can remove the last admin.
 */
public final class Administration {
    private static final List<String> ENTITY_FIELDS = List.of(
            "entity_id",
            "display_name",
            "entity_type",
            "jurisdiction_code",
            "visibility",
            "status",
            "require_signatures");
    private static final int MAX_NAME = 200;
    private static final int MAX_JURISDICTION = 32;

    /** An attempt fails only when another request succeeds, so this many requests can race without a refusal. */
    private static final int MAX_ATTEMPTS = 100;

    private final Intake intake;

    /** A new member. This is the only time that the key is known to the ledger. */
    public record Credentials(Address address, ApiKey apiKey) implements JsonValue {
        public static Credentials fresh(Address address, RandomGenerator random) {
            return new Credentials(address, ApiKey.forMember(address, random));
        }

        public Change.Grant granting(Role role) {
            return new Change.Grant(address, role, apiKey.hash());
        }

        @Override
        public JsonObject toJson() {
            return new JsonObject().put("address", address).put("api_key", apiKey.reveal());
        }
    }

    public record Registered(Entity entity, Accepted registration) {}

    /** Picks a change in the light of the entity as it stands, and of the member concerned if there is one. */
    public interface Intent {
        Change of(Entity entity, Optional<Member> subject);
    }

    /** Further writes that must land with a change. */
    interface Rider {
        Rider NONE = (_, _, _) -> List.of();

        List<Write> writes(EntityChange record, Entity entity, Instant acceptedAt);
    }

    public Administration(Intake intake) {
        this.intake = intake;
    }

    public Credentials newMember() {
        return Credentials.fresh(Address.random(intake.random()), intake.random());
    }

    /** Registers the entity that the body describes, with its first admin. */
    public Registered register(JsonObject body, Credentials admin) {
        JsonObject json = body.only(ENTITY_FIELDS).withoutBlanks();
        EntityId id = EntityId.read(json);
        JsonObject names = new JsonObject()
                .put(
                        "display_name",
                        FreeText.limited(
                                "display_name", json.string("display_name").strip(), MAX_NAME))
                .put(
                        "jurisdiction_code",
                        json.optionalString("jurisdiction_code")
                                .map(code -> FreeText.limited("jurisdiction_code", code.strip(), MAX_JURISDICTION)));
        EntityChange registration =
                new EntityChange(RecordId.random(intake.random()), id, null, null, registration(json));
        EntityChange grant = new EntityChange(
                RecordId.random(intake.random()), id, null, registration.id(), admin.granting(Role.ADMIN));
        Roster roster = new Roster();
        roster.apply(registration);
        roster.apply(grant);
        Entity entity = roster.entity(id).orElseThrow();

        Instant now = intake.clock().instant();
        String token = QueueEntry.token(now, intake.random().nextLong());
        Details details = Details.of(names, Payload.newSalt(intake.random()));
        List<Accepted> records = List.of(
                Intake.record(
                        Envelope.salted(registration, now, details, intake.random())
                                .inBatch(token),
                        details,
                        entity),
                Intake.record(
                        Envelope.salted(grant, now.plus(1, ChronoUnit.MICROS), null, intake.random())
                                .inBatch(token),
                        null,
                        entity));
        if (!intake.commit(
                records, roster.items().stream().<Write>map(Write.Create::new).toList())) {
            throw Problem.at("entity_id", Code.ALREADY_EXISTS, "an entity with this ID exists");
        }
        return new Registered(entity, records.getFirst());
    }

    private static Change.Registration registration(JsonObject json) {
        EntityStatus status = json.optionalChoice("status", EntityStatus.class).orElse(EntityStatus.ACTIVE);
        if (status != EntityStatus.ACTIVE && status != EntityStatus.DRAFT) {
            throw JsonException.at("status", "of a new entity must be active or draft");
        }
        return new Change.Registration(
                json.optionalChoice("entity_type", EntityType.class).orElse(EntityType.OTHER),
                json.optionalChoice("visibility", Visibility.class).orElse(Visibility.PRIVATE),
                status,
                json.flag("require_signatures"));
    }

    /** The ML-DSA key that a member asks to register. */
    public static VerifyingKey publicKeyIn(JsonObject body) {
        try {
            return VerifyingKey.decode(Base64Field.read(body, "public_key"));
        } catch (McelException e) {
            throw JsonException.at("public_key", "must be a raw ML-DSA-44, -65 or -87 public key");
        }
    }

    /** Applies a change under the rules of {@link Roster}, and returns its record. */
    public EntityChange change(Caller caller, EntityId id, @Nullable Address subject, Intent intent) {
        return change(caller, id, subject, intent, null);
    }

    /** As the other, and gives a name in the same transaction. */
    public EntityChange change(
            Caller caller, EntityId id, @Nullable Address subject, Intent intent, @Nullable NewName name) {
        return change(caller, id, subject, intent, name, Rider.NONE);
    }

    EntityChange change(
            Caller caller, EntityId id, @Nullable Address subject, Intent intent, @Nullable NewName name, Rider rider) {
        for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
            EntityChange record = attempt(caller, id, subject, RecordId.random(intake.random()), intent, name, rider);
            if (record != null) {
                return record;
            }
        }
        throw Intake.contended();
    }

    /** Gives a name, unless it is the present one, and returns the record that holds it. */
    public RecordId name(Caller caller, EntityId id, NewName name) {
        for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
            RosterReading reading = new RosterReading(intake.table(), caller, id, name.member());
            NewName.Draft draft = name.draft(intake, reading, intake.clock().instant());
            if (draft.writes().isEmpty()) {
                return draft.record();
            }
            List<Write> writes = reading.writes();
            writes.addAll(draft.writes());
            if (intake.table().commit(writes)) {
                intake.count(1);
                return draft.record();
            }
        }
        throw Intake.contended();
    }

    /** Adds to the entity's balance. A repeat with the same idempotency key adds nothing. */
    public RecordId credit(LedgerId ledger, EntityId id, long amount, @Nullable IdempotencyKey key) {
        RecordId recordId = key == null
                ? RecordId.random(intake.random())
                : RecordId.derive("rec", List.of(ledger, id, "credit", key.value()));
        Change credit = new Change.Credit(amount);
        for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
            Map<Key, Item> items = intake.table().getAll(List.of(Keys.record(recordId), Keys.balance(id)));
            Item original = items.get(Keys.record(recordId));
            if (original != null) {
                if (!((EntityChange) Accepted.read(original).body()).change().equals(credit)) {
                    throw Intake.keyReused("record_id", recordId);
                }
                return recordId;
            }
            Item funds = items.get(Keys.balance(id));
            if (amount < 1 || amount > JsonObject.MAX_INTEGER / 2 - (funds == null ? 0 : funds.number())) {
                throw JsonException.at("amount", "must be at least 1, and leave the balance below 2^52");
            }
            if (attempt(Caller.OPERATOR, id, null, recordId, (_, _) -> credit, null, Rider.NONE) != null) {
                return recordId;
            }
        }
        throw Intake.contended();
    }

    /** Null if another change came first. */
    private @Nullable EntityChange attempt(
            Caller caller,
            EntityId id,
            @Nullable Address subject,
            RecordId recordId,
            Intent intent,
            @Nullable NewName name,
            Rider rider) {
        RosterReading reading = new RosterReading(intake.table(), caller, id, subject);
        Entity entity = reading.entity;
        Change change =
                intent.of(entity, Optional.ofNullable(subject).flatMap(address -> reading.roster.member(id, address)));
        EntityChange record = new EntityChange(recordId, id, reading.actor, entity.lastChange(), change);
        reading.roster.apply(record);

        List<Write> writes = reading.writes();
        if (change instanceof Change.Credit credit) {
            writes.add(new Write.Add(Keys.balance(id), credit.amount()));
        }
        Instant now = intake.clock().instant();
        List<Write> naming = name == null
                ? List.of()
                : name.draft(intake, reading, now.plus(1, ChronoUnit.MICROS)).writes();
        writes.addAll(naming);
        writes.addAll(rider.writes(record, entity, now.plus(2, ChronoUnit.MICROS)));
        Envelope envelope = Envelope.salted(record, now, null, intake.random());
        if (!intake.commit(List.of(Intake.record(envelope, null, entity)), writes)) {
            return null;
        }
        intake.count(naming.isEmpty() ? 0 : 1);
        return record;
    }

    /** Asks for the latest format level, unless that was done before. The sealer finds the record by its ID. */
    public Upgrade requestUpgrade(LedgerId ledger) {
        Upgrade upgrade = Upgrade.toLatest(ledger);
        Envelope envelope = Envelope.salted(upgrade, intake.clock().instant(), null, intake.random());
        List<Write> writes = Intake.record(envelope, null, null).items().stream()
                .<Write>map(Write.Create::new)
                .toList();
        intake.count(intake.table().commit(writes) ? 1 : 0);
        return upgrade;
    }

    /** Sets the fee or the policy for what is accepted from now on, and returns the record's ID. */
    public RecordId set(Setting setting) {
        for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
            Settings before = Settings.read(intake.table().get(Keys.SETTINGS).orElse(null));
            LedgerChange change = new LedgerChange(RecordId.random(intake.random()), before.lastChange(), setting);
            Envelope envelope = Envelope.salted(change, intake.clock().instant(), null, intake.random());
            if (intake.commit(
                    List.of(Intake.record(envelope, null, null)),
                    List.of(Write.advance(before.after(change).item(), before.version())))) {
                return change.id();
            }
        }
        throw Intake.contended();
    }
}
