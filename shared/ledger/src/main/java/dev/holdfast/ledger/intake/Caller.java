package dev.holdfast.ledger.intake;

import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.payload.Visibility;
import dev.holdfast.ledger.problem.Code;
import dev.holdfast.ledger.problem.Problem;
import dev.holdfast.ledger.state.Accepted;
import dev.holdfast.ledger.state.Entity;
import dev.holdfast.ledger.state.Member;
import dev.holdfast.ledger.state.Pass;
import dev.holdfast.ledger.store.Item;
import org.jspecify.annotations.Nullable;

/**
 * Whoever sent a request: the operator, a member of one entity, or a stranger with no key.
 *
 * @param member as read for this request, so that a revocation holds from the next
 * @param session null unless the member came with a session's key
 */
public record Caller(
        boolean isOperator,
        @Nullable Member member,
        @Nullable Pass session) {
    public static final Caller STRANGER = new Caller(false, null, null);
    public static final Caller OPERATOR = new Caller(true, null, null);

    public static Caller of(Member member) {
        return new Caller(false, member, null);
    }

    public static Caller inSession(Member member, Pass session) {
        return new Caller(false, member, session);
    }

    public static Problem invalidKey() {
        return new Problem(Code.UNAUTHENTICATED, "this API key is unknown, replaced or revoked");
    }

    /** Refuses a member whose key was replaced after this request had been authenticated with it. */
    void requireSameKey(Member now) {
        if (member != null
                && member.address().equals(now.address())
                && !member.apiKeyHash().equals(now.apiKeyHash())) {
            throw invalidKey();
        }
    }

    public boolean belongsTo(EntityId entity) {
        return member != null && member.entityId().equals(entity);
    }

    /** The operator may read no more of an entity's records than a stranger may. */
    public boolean mayRead(Accepted record) {
        EntityId owner = record.kind().owner();
        return record.visibility() == Visibility.PUBLIC || owner == null || belongsTo(owner);
    }

    /** Returns the entity if this caller may know that it exists. */
    public Entity requireKnown(@Nullable Item stored) {
        Entity entity = stored == null ? null : Entity.read(stored);
        if (entity == null || !(isOperator || belongsTo(entity.id()) || entity.visibility() == Visibility.PUBLIC)) {
            throw Problem.notFound().with("field", "entity_id");
        }
        return entity;
    }

    public void requireKey() {
        if (!isOperator && member == null) {
            throw new Problem(Code.UNAUTHENTICATED, "send an API key, in the header Authorization: Bearer <key>");
        }
    }

    /** Refuses a session that would give its member a key which outlives it. */
    public void requirePermanentKey() {
        if (session != null) {
            throw new Problem(
                    Code.FORBIDDEN, "a member who signs in has no keys of their own; a session cannot make one");
        }
    }

    public void requireOperator() {
        requireKey();
        if (!isOperator) {
            throw new Problem(Code.FORBIDDEN, "only the ledger's operator may do this");
        }
    }

    /** As {@link #requireOperator}, for an entity that {@link #requireKnown} returned. */
    public void requireOperatorOver(Entity entity) {
        if (!isOperator) {
            requireMemberOf(entity);
            requireOperator();
        }
    }

    /** The entity must be one that {@link #requireKnown} returned, since the refusal admits that it exists. */
    public Member requireMemberOf(Entity entity) {
        requireKey();
        if (member == null || !belongsTo(entity.id())) {
            throw Problem.outsider(
                    isOperator
                            ? "the operator's key cannot act for an entity; use a member's key"
                            : "this API key belongs to another entity");
        }
        return member;
    }
}
