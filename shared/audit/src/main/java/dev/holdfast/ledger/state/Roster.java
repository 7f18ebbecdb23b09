package dev.holdfast.ledger.state;

import dev.holdfast.ledger.id.Address;
import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.payload.Change;
import dev.holdfast.ledger.payload.EntityChange;
import dev.holdfast.ledger.payload.EntityStatus;
import dev.holdfast.ledger.payload.Role;
import dev.holdfast.ledger.problem.Code;
import dev.holdfast.ledger.problem.Problem;
import dev.holdfast.ledger.store.Item;
import dev.holdfast.mcel.Hash;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Entities and their members, and the rules by which changes move them. The API applies a change to the few items that
 * it has read; an audit and a restore apply the whole history. So all three agree on who could do what, and when.
 */
public final class Roster {
    private final Map<EntityId, Entity> entities = new HashMap<>();
    private final Map<Address, Member> members = new HashMap<>();

    public void add(Entity entity) {
        entities.put(entity.id(), entity);
    }

    public void add(Member member) {
        members.put(member.address(), member);
    }

    public Optional<Entity> entity(EntityId id) {
        return Optional.ofNullable(entities.get(id));
    }

    /** A member of that entity who still holds a role. */
    public Optional<Member> member(EntityId entity, Address address) {
        return Optional.ofNullable(members.get(address))
                .filter(member -> member.entityId().equals(entity) && !member.isRevoked());
    }

    /** Whether the address is a member of that entity, or was one. */
    public boolean hasAdmitted(EntityId entity, Address address) {
        Member member = members.get(address);
        return member != null && member.entityId().equals(entity);
    }

    public List<Item> items() {
        return Stream.concat(
                        entities.values().stream().map(Entity::item),
                        members.values().stream().map(Member::item))
                .toList();
    }

    /** Throws a {@link Problem}, and changes nothing, if the change is not allowed. */
    public void apply(EntityChange record) {
        Entity before = entities.get(record.entityId());
        if (before == null) {
            register(record);
            return;
        }
        if (record.change() instanceof Change.Registration) {
            throw Problem.at("entity_id", Code.ALREADY_EXISTS, "an entity with this ID exists");
        }
        if (!before.lastChange().equals(record.previous())) {
            throw new Problem(Code.INVALID_TRANSITION, "it does not name the entity's change before it");
        }
        authorise(record, before);

        Change.Update update = record.change() instanceof Change.Update given
                ? given
                : new Change.Update(before.status(), before.requireSignatures());
        requireTransition(before.status(), update.status());
        long admins = before.admins();
        if (record.change() instanceof Change.OfMember change) {
            admins = changeMember(record, change, admins);
        }
        add(new Entity(
                before.id(),
                before.registration(),
                before.visibility(),
                update.status(),
                update.requireSignatures(),
                admins,
                record.id(),
                before.version() + 1));
    }

    private void register(EntityChange record) {
        if (!(record.change() instanceof Change.Registration registration)
                || record.actor() != null
                || record.previous() != null) {
            throw new Problem(Code.INVALID_TRANSITION, "an entity starts with the operator's registration");
        }
        add(new Entity(
                record.entityId(),
                record.id(),
                registration.visibility(),
                registration.status(),
                registration.requireSignatures(),
                0,
                record.id(),
                1));
    }

    private void authorise(EntityChange record, Entity entity) {
        Address address = record.actor();
        if (address == null) {
            boolean allowed = switch (record.change()) {
                case Change.Credit _ -> true;
                case Change.Update update -> update.requireSignatures() == entity.requireSignatures();
                case Change.Grant grant -> grant.role() == Role.ADMIN && grant.apiKeyHash() != null;
                default -> false;
            };
            forbidUnless(allowed, "the operator may only credit an entity, set its status or give it a new admin");
            return;
        }
        Member actor = member(entity.id(), address)
                .orElseThrow(() -> new Problem(Code.FORBIDDEN, "the actor holds no role in the entity"));
        switch (record.change()) {
            case Change.Grant _, Change.Revocation _ ->
                forbidUnless(
                        actor.grants().keySet().stream().anyMatch(Role::managesRoles),
                        "only an admin or the board manages roles");
            case Change.OfMember own ->
                forbidUnless(own.address().equals(address), "only the member may change their own keys");
            case Change.Update update -> {
                forbidUnless(actor.holds(Role.ADMIN), "only an admin changes the entity");
                boolean wasSuspended = entity.status() == EntityStatus.SUSPENDED;
                forbidUnless(
                        wasSuspended == (update.status() == EntityStatus.SUSPENDED),
                        "only the operator imposes or lifts a suspension");
            }
            case Change.Credit _, Change.Registration _ ->
                throw new Problem(Code.FORBIDDEN, "only the operator may do this");
        }
    }

    private static void requireTransition(EntityStatus from, EntityStatus to) {
        if (from != to && (from == EntityStatus.DISSOLVED || to == EntityStatus.DRAFT)) {
            throw Problem.at(
                    "status",
                    Code.INVALID_TRANSITION,
                    "an entity that is " + JsonObject.nameOf(from) + " cannot become " + JsonObject.nameOf(to));
        }
    }

    /** Returns the entity's new number of admins. */
    private long changeMember(EntityChange record, Change.OfMember change, long admins) {
        Member before = subjectOf(record, change);
        Map<Role, RecordId> grants = new HashMap<>(before.grants());
        Hash apiKeyHash = before.apiKeyHash();
        RecordId signingKey = before.signingKey();
        switch (change) {
            case Change.Grant grant -> {
                if (grants.putIfAbsent(grant.role(), record.id()) != null) {
                    throw Problem.at("role", Code.ALREADY_EXISTS, "the member holds this role already");
                }
            }
            case Change.Revocation revocation -> {
                if (revocation.roles().isEmpty() || !grants.keySet().containsAll(revocation.roles())) {
                    throw Problem.at("role", Code.NOT_FOUND, "the member does not hold this role");
                }
                revocation.roles().forEach(grants::remove);
            }
            case Change.NewApiKey replacement -> apiKeyHash = replacement.apiKeyHash();
            case Change.NewSigningKey _ -> {
                // Otherwise a stolen API key, or the operator, could swap it and sign as the member.
                if (signingKey != null) {
                    throw Problem.at(
                            "public_key",
                            Code.ALREADY_EXISTS,
                            "an address keeps its signing key for good; a new key needs a new member");
                }
                signingKey = record.id();
            }
        }
        Member after =
                new Member(before.address(), before.entityId(), apiKeyHash, grants, signingKey, before.version() + 1);
        long remaining = admins - (before.holds(Role.ADMIN) ? 1 : 0) + (after.holds(Role.ADMIN) ? 1 : 0);
        if (remaining == 0) {
            throw new Problem(
                    Code.LAST_ADMIN,
                    "an entity cannot be left without an admin; grant the role to another member first");
        }
        add(after);
        return remaining;
    }

    private Member subjectOf(EntityChange record, Change.OfMember change) {
        if (change instanceof Change.Grant grant && grant.apiKeyHash() != null) {
            if (members.containsKey(grant.address())) {
                throw Problem.at("address", Code.ALREADY_EXISTS, "the address is taken");
            }
            return new Member(grant.address(), record.entityId(), grant.apiKeyHash(), Map.of(), null, 0);
        }
        return member(record.entityId(), change.address())
                .orElseThrow(() ->
                        Problem.at("address", Code.REFERENCE_NOT_FOUND, "the entity has no member with this address"));
    }

    private static void forbidUnless(boolean allowed, String rule) {
        if (!allowed) {
            throw new Problem(Code.FORBIDDEN, rule);
        }
    }
}
