package dev.holdfast.ledger.signin;

import dev.holdfast.ledger.id.Address;
import dev.holdfast.ledger.id.ApiKey;
import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.intake.Caller;
import dev.holdfast.ledger.intake.Intake;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.problem.Code;
import dev.holdfast.ledger.problem.Problem;
import dev.holdfast.ledger.state.Bindings;
import dev.holdfast.ledger.state.Keys;
import dev.holdfast.ledger.state.Member;
import dev.holdfast.ledger.state.Pass;
import dev.holdfast.ledger.store.Item;
import dev.holdfast.ledger.store.Key;
import dev.holdfast.ledger.store.StoreException;
import dev.holdfast.ledger.store.Write;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Opens, recognises and ends sessions. A session is an empty item beside its member's, named by its key's hash. It is no
 * ledger record, and a restore drops it. Thread-safe.
 */
public final class Sessions {
    private static final long OPEN = 1;
    private static final long ENDED = 2;

    public record Opened(Member member, Pass pass) {}

    private final Intake intake;
    private final Issuers issuers;
    private @Nullable IdTokens tokens;

    public Sessions(Intake intake, Issuers issuers) {
        this.intake = intake;
        this.issuers = issuers;
    }

    public Issuers issuers() {
        return issuers;
    }

    /** Made at the first sign-in, so that no other request waits for the JOSE library to load. */
    private synchronized IdTokens tokens() {
        if (tokens == null) {
            tokens = new IdTokens(issuers, intake.clock(), intake.telemetry());
        }
        return tokens;
    }

    /** The entity and the address choose among the members whom the token matches. */
    public Opened open(
            String idToken, LedgerId ledger, @Nullable EntityId entity, @Nullable Address address, Duration life) {
        if (issuers.urls().isEmpty()) {
            throw Problem.at("id_token", Code.INVALID_TOKEN, "the ledger's operator has named no issuer to trust");
        }
        IdTokens.Verified token = tokens().verify(idToken, ledger);
        List<Member> members = new Bindings(intake.table()).metBy(token.identity(), entity, address);
        if (members.isEmpty()) {
            throw noMember(token);
        }
        if (members.size() > 1) {
            throw new Problem(
                            Code.AMBIGUOUS_IDENTITY,
                            "several members have this identity; name the entity_id or the address")
                    .with("choices", members.stream().map(Sessions::view).toList());
        }
        Member member = members.getFirst();
        Pass pass = Pass.issue(
                Pass.Kind.SESSION, member.address(), intake.clock().instant().plus(life), intake.random());
        if (!intake.table().commit(List.of(new Write.Create(item(pass, OPEN))))) {
            throw new StoreException("a new session's key was taken");
        }
        intake.telemetry()
                .emit(
                        "signed_in",
                        new JsonObject().put("address", member.address()).put("expires_at", pass.expiresAt()),
                        Map.of());
        return new Opened(member, pass);
    }

    private static Problem noMember(IdTokens.Verified token) {
        String detail = "the token is good, but no member has this identity; ask the entity's admin for a role";
        return token.hasUnverifiedEmail()
                ? new Problem(
                                Code.FORBIDDEN,
                                detail + ". Its e-mail address does not count: the issuer has not verified it")
                        .with("reason", "email_unverified")
                : new Problem(Code.FORBIDDEN, detail).with("reason", "no_member");
    }

    /** Whom a session or an invitation lets in. */
    public static JsonObject view(Member member) {
        return new JsonObject()
                .put("entity_id", member.entityId())
                .put("address", member.address())
                .put("roles", member.grants().keySet());
    }

    /**
     * Empty if the key is not a session's. A session lasts only while its member, its binding and the trust in its issuer
     * do, so all are read afresh.
     */
    public Optional<Caller> callerWith(ApiKey key) {
        return Pass.claimedBy(Pass.Kind.SESSION, key).map(pass -> Caller.inSession(memberIn(pass), pass));
    }

    private Member memberIn(Pass pass) {
        // The table drops expired items at its leisure, so the clock decides.
        if (pass.hasExpired(intake.clock().instant())) {
            throw over();
        }
        Address address = pass.member();
        Map<Key, Item> items =
                intake.table().getAll(List.of(keyOf(pass), Keys.member(address), Bindings.keyOf(address)));
        return Optional.ofNullable(items.get(keyOf(pass)))
                .filter(session -> session.number() == OPEN)
                .flatMap(_ -> Bindings.identityOf(address, items))
                .filter(identity -> issuers.trusts(identity.issuer()))
                .map(_ -> items.get(Keys.member(address)))
                .map(Member::read)
                .filter(member -> !member.isRevoked())
                .orElseThrow(Sessions::over);
    }

    /** Marks the item, since the API may delete none. If the write loses, the session is over already. */
    public void end(Pass pass) {
        intake.table().commit(List.of(new Write.Replace(item(pass, ENDED), OPEN)));
    }

    private static Key keyOf(Pass pass) {
        return new Key(
                Keys.member(pass.member()).partition(),
                "session#" + pass.secret().hash());
    }

    private static Item item(Pass pass, long state) {
        return Item.of(keyOf(pass), new byte[0]).withNumber(state).expiringAt(pass.expiresAt());
    }

    private static Problem over() {
        return new Problem(Code.UNAUTHENTICATED, "this session has expired, or was ended or revoked; sign in again");
    }
}
