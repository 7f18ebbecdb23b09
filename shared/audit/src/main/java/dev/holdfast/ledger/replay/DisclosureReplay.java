package dev.holdfast.ledger.replay;

import dev.holdfast.ledger.payload.Disclosure;
import dev.holdfast.ledger.state.LatestDisclosure;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A disclosure is an admin's, and replaces the one before it. */
record DisclosureReplay(Disclosure disclosure) implements RecordReplay {
    @Override
    public List<String> apply(ReplayState state, int payloadBytes) {
        ReplayState.require(
                state.roster.hasAdmitted(disclosure.entityId(), disclosure.actor()), "its actor is not of its entity");
        boolean allowed = LatestDisclosure.isAllowed(state.roster, disclosure);
        // It is outside the chain of changes, so a revocation that came after it can be sealed first.
        boolean overtaken = !state.roster
                .entity(disclosure.entityId())
                .orElseThrow()
                .lastChange()
                .equals(disclosure.follows());
        ReplayState.require(allowed || overtaken, "its actor is no admin");
        state.disclosures.append(disclosure);
        return allowed ? List.of() : List.of("while its actor was no admin");
    }

    @Override
    public Links links() {
        return new Links(null, disclosure.follows(), null, false);
    }

    @Override
    public @Nullable Terms terms() {
        return null;
    }
}
