package dev.holdfast.ledger.intake;

import dev.holdfast.ledger.id.Address;
import dev.holdfast.ledger.id.ApiKey;
import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.payload.Binding;
import dev.holdfast.ledger.payload.Change;
import dev.holdfast.ledger.payload.Details;
import dev.holdfast.ledger.payload.EntityChange;
import dev.holdfast.ledger.payload.Envelope;
import dev.holdfast.ledger.payload.Payload;
import dev.holdfast.ledger.payload.Role;
import dev.holdfast.ledger.problem.Code;
import dev.holdfast.ledger.problem.Problem;
import dev.holdfast.ledger.state.Bindings;
import dev.holdfast.ledger.state.Entity;
import dev.holdfast.ledger.state.Identity;
import dev.holdfast.ledger.state.Invited;
import dev.holdfast.ledger.state.Keys;
import dev.holdfast.ledger.state.Member;
import dev.holdfast.ledger.state.Pass;
import dev.holdfast.ledger.store.Write;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Admits a member without handing the admin a key: by an identity, or by an invitation. Both always make a new address,
 * since either would otherwise let an admin act as an existing member.
 */
public final class Admissions {
    public record Granted(Address member, RecordId grant) {}

    public record Invitation(Pass pass, RecordId grant) {}

    public record Joined(Member member, ApiKey apiKey, RecordId record) {}

    private final Intake intake;
    private final Administration administration;
    private final Bindings bindings;

    public Admissions(Intake intake) {
        this.intake = intake;
        this.administration = new Administration(intake);
        this.bindings = new Bindings(intake.table());
    }

    /** Grants the role to the member who has exactly this identity, and admits one if there is none. */
    public Granted grant(Caller caller, EntityId entity, Role role, Identity identity, @Nullable String name) {
        Optional<Address> holder = bindings.holderOf(identity, entity).map(Member::address);
        if (holder.isPresent()) {
            Address member = holder.get();
            Change grant = new Change.Grant(member, role, null);
            EntityChange record = administration.change(caller, entity, member, (_, _) -> grant, named(member, name));
            return new Granted(member, record.id());
        }
        // Nobody ever sees this key, so the member can only sign in.
        Administration.Credentials fresh = administration.newMember();
        Address member = fresh.address();
        Administration.Intent admit = (_, _) -> {
            if (bindings.holderOf(identity, entity).isPresent()) {
                throw Problem.at(
                        Identity.FIELD, Code.ALREADY_EXISTS, "another request has just admitted this identity");
            }
            return fresh.granting(role);
        };
        EntityChange record = administration.change(
                caller,
                entity,
                null,
                admit,
                named(member, name),
                (grant, owner, at) -> binding(member, identity, grant, owner, at));
        intake.count(1);
        return new Granted(member, record.id());
    }

    private List<Write> binding(Address member, Identity identity, EntityChange grant, Entity owner, Instant at) {
        Binding binding = new Binding(
                Binding.idFor(member), owner.id(), member, Objects.requireNonNull(grant.actor()), grant.id());
        Details details = Details.of(new JsonObject().put(Identity.FIELD, identity), Payload.newSalt(intake.random()));
        Envelope envelope = Envelope.salted(binding, at, details, intake.random());
        return Intake.writesFor(List.of(Intake.record(envelope, details, owner)));
    }

    /** Admits a member whose grant holds the invitation's hash in place of a key's. */
    public Invitation invite(Caller caller, EntityId entity, Role role, Duration life, @Nullable String name) {
        Address member = Address.random(intake.random());
        Pass pass = Pass.issue(
                Pass.Kind.INVITATION, member, intake.clock().instant().plus(life), intake.random());
        Change grant = new Change.Grant(member, role, pass.secret().hash());
        EntityChange record = administration.change(
                caller,
                entity,
                null,
                (_, _) -> grant,
                named(member, name),
                (_, _, _) -> List.of(new Write.Create(Invited.item(pass))));
        return new Invitation(pass, record.id());
    }

    /** Replaces the invitation's hash with a key's. That is a change of keys like any other, so only one request wins. */
    public Joined accept(ApiKey secret) {
        Member member = Pass.claimedBy(Pass.Kind.INVITATION, secret)
                .filter(pass -> !pass.hasExpired(intake.clock().instant()))
                .flatMap(pass -> intake.table().get(Keys.member(pass.member())))
                .map(Member::read)
                .filter(invited -> secret.matches(invited.apiKeyHash()))
                .orElseThrow(Admissions::invalidInvitation);
        ApiKey key = ApiKey.forMember(member.address(), intake.random());
        try {
            EntityChange record =
                    administration.change(Caller.of(member), member.entityId(), member.address(), (_, present) -> {
                        if (present.isEmpty()) {
                            throw invalidInvitation();
                        }
                        return new Change.NewApiKey(member.address(), key.hash());
                    });
            return new Joined(member, key, record.id());
        } catch (Problem e) {
            throw e.code() == Code.UNAUTHENTICATED ? invalidInvitation() : e;
        }
    }

    private static @Nullable NewName named(Address member, @Nullable String name) {
        return name == null ? null : new NewName(member, name);
    }

    private static Problem invalidInvitation() {
        return new Problem(
                Code.INVALID_INVITATION,
                "this invitation is unknown, used, cancelled or expired; ask the entity's admin for a new one");
    }
}
