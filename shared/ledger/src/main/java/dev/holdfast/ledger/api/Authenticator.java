package dev.holdfast.ledger.api;

import dev.holdfast.ledger.http.Request;
import dev.holdfast.ledger.id.ApiKey;
import dev.holdfast.ledger.intake.Caller;
import dev.holdfast.ledger.problem.Code;
import dev.holdfast.ledger.problem.Problem;
import dev.holdfast.ledger.signin.Sessions;
import dev.holdfast.ledger.state.Keys;
import dev.holdfast.ledger.state.Member;
import dev.holdfast.ledger.store.Table;
import dev.holdfast.mcel.Hash;
import java.util.Optional;
import java.util.function.Supplier;

/** Finds whose key a request carries. A member is read afresh every time. */
record Authenticator(Table table, Supplier<Hash> operatorKeyHash, Sessions sessions) {
    private static final String SCHEME = "Bearer ";

    /** An invalid key is refused even on a route that needs no key, so that its holder never takes it for a valid one. */
    Caller callerOf(Request request, Gate.State ledger) {
        String header = request.headers().getOrDefault("authorization", "").strip();
        if (header.isEmpty()) {
            return Caller.STRANGER;
        }
        if (!header.regionMatches(true, 0, SCHEME, 0, SCHEME.length())) {
            throw new Problem(Code.UNAUTHENTICATED, "the header must read Authorization: Bearer <key>");
        }
        ApiKey key = ApiKey.of(header.substring(SCHEME.length()));
        // Members come first, so that their requests never wait for the operator's key to be read.
        Optional<Caller> member = ledger.knowsMembers()
                ? memberWith(key).map(Caller::of).or(() -> sessions.callerWith(key))
                : Optional.empty();
        if (member.isPresent()) {
            return member.get();
        }
        if (key.matches(operatorKeyHash.get())) {
            return Caller.OPERATOR;
        }
        if (ledger.knowsMembers()) {
            throw Caller.invalidKey();
        }
        return Caller.STRANGER;
    }

    private Optional<Member> memberWith(ApiKey key) {
        return key.claimedAddress()
                .flatMap(address -> table.get(Keys.member(address)))
                .map(Member::read)
                .filter(member -> key.matches(member.apiKeyHash()) && !member.isRevoked());
    }
}
