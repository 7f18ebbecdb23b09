package dev.holdfast.ledger.replay;

import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.payload.Binding;
import dev.holdfast.ledger.payload.Role;
import dev.holdfast.ledger.state.Roster;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An identity is bound by someone who manages roles, and only as its member is admitted. */
record BindingReplay(Binding binding) implements RecordReplay {
    @Override
    public List<String> apply(ReplayState state, int payloadBytes) {
        Roster roster = state.roster;
        EntityId entity = binding.entityId();
        ReplayState.require(
                roster.hasAdmitted(entity, binding.actor()) && roster.hasAdmitted(entity, binding.member()),
                "it concerns someone who is not of its entity");
        ReplayState.require(binding.id().equals(Binding.idFor(binding.member())), "its ID is not its member's");
        boolean allowed = roster.member(entity, binding.actor())
                .filter(actor -> actor.grants().keySet().stream().anyMatch(Role::managesRoles))
                .isPresent();
        // A binding is outside the chain of changes, so a change that came after it can be sealed first.
        if (!roster.entity(entity).orElseThrow().lastChange().equals(binding.follows())) {
            return allowed ? List.of() : List.of("while its actor held no role that may bind an identity");
        }
        ReplayState.require(allowed, "its actor holds no role that may bind an identity");
        ReplayState.require(
                roster.member(entity, binding.member())
                        .filter(member ->
                                member.version() == 1 && member.grants().containsValue(binding.follows()))
                        .isPresent(),
                "it does not follow the grant that admitted its member");
        return List.of();
    }

    @Override
    public Links links() {
        return new Links(null, binding.follows(), null, false);
    }

    @Override
    public @Nullable Terms terms() {
        return null;
    }
}
