package dev.holdfast.ledger.api;

import dev.holdfast.ledger.http.Response;
import dev.holdfast.ledger.id.Address;
import dev.holdfast.ledger.id.ApiKey;
import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.input.FreeText;
import dev.holdfast.ledger.intake.Admissions;
import dev.holdfast.ledger.intake.Intake;
import dev.holdfast.ledger.json.JsonException;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.payload.Binding;
import dev.holdfast.ledger.payload.Role;
import dev.holdfast.ledger.problem.Code;
import dev.holdfast.ledger.problem.Problem;
import dev.holdfast.ledger.signin.Sessions;
import dev.holdfast.ledger.state.Identity;
import dev.holdfast.ledger.state.Pass;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The ways in that need no key from an admin: identities with their sessions, and invitations. */
final class SignInRoutes {
    private static final Duration SHORTEST_LIFE = Duration.ofMinutes(1);
    private static final Duration SESSION_LIFE = Duration.ofHours(1);
    private static final Duration LONGEST_SESSION = Duration.ofHours(12);
    private static final Duration INVITATION_LIFE = Duration.ofDays(7);
    private static final Duration LONGEST_INVITATION = Duration.ofDays(30);

    private final Sessions sessions;
    private final Admissions admissions;
    private final RecordViews records;
    private final Gate gate;
    private final String invitationLink;

    /** @param publicUrl where the public objects are, which is beside the pages */
    SignInRoutes(Intake intake, Gate gate, Sessions sessions, String publicUrl) {
        this.sessions = sessions;
        this.admissions = new Admissions(intake);
        this.records = new RecordViews(intake.table());
        this.gate = gate;
        // A browser sends no fragment to any server, so the secret reaches no log.
        this.invitationLink = publicUrl.replaceFirst("/(public/?)?$", "") + "/app/#invitation=";
    }

    List<Route> routes() {
        return List.of(
                Route.keyless("POST", "/v1/sessions", this::open),
                Route.of("DELETE", "/v1/sessions/current", this::end),
                Route.of("POST", "/v1/entities/{entity_id}/invitations", this::invite),
                Route.keyless("POST", "/v1/invitations/accept", this::accept));
    }

    /** The part of {@code POST …/roles} that takes an identity. */
    Response grant(Call call, Role role, JsonObject json) {
        if (json.has("address")) {
            throw JsonException.at("address", "cannot go with an identity, which always has a member of its own");
        }
        Identity identity = Identity.requested(json);
        List<String> trusted = sessions.issuers().urls();
        if (!trusted.contains(identity.issuer())) {
            throw JsonException.at(
                    "identity.issuer",
                    "must be one that the ledger's operator trusts: "
                            + (trusted.isEmpty() ? "there is none yet" : String.join(", ", trusted)));
        }
        String name = nameIn(json);
        gate.requireLevel(2);
        Admissions.Granted granted = admissions.grant(call.caller(), call.entityId(), role, identity, name);
        return Response.json(
                201,
                new JsonObject()
                        .put("address", granted.member())
                        .put("name", name)
                        .put("role", role)
                        .put("record_id", granted.grant())
                        .put(Identity.FIELD, identity)
                        .put("identity_record", Binding.idFor(granted.member())));
    }

    private Response open(Call call) {
        JsonObject json = call.fields("id_token", "entity_id", "address", "expires_in");
        Sessions.Opened session = sessions.open(
                json.string("id_token").strip(),
                call.ledgerId(),
                json.has("entity_id") ? EntityId.read(json) : null,
                json.has("address") ? Address.read(json, "address") : null,
                lifeIn(json, SESSION_LIFE, LONGEST_SESSION));
        return Response.json(
                201,
                Sessions.view(session.member())
                        .put("api_key", session.pass().secret().reveal())
                        .put("expires_at", session.pass().expiresAt()));
    }

    private Response end(Call call) {
        call.caller().requireKey();
        Pass session = call.caller().session();
        if (session == null) {
            throw new Problem(
                    Code.FORBIDDEN, "this is a permanent key and not a session's; it can be replaced or revoked");
        }
        sessions.end(session);
        return new Response(204, Map.of("Cache-Control", "no-store"), new byte[0]);
    }

    private Response invite(Call call) {
        records.member(call);
        JsonObject json = call.fields("role", "name", "expires_in");
        Role role = json.choice("role", Role.class);
        Duration life = lifeIn(json, INVITATION_LIFE, LONGEST_INVITATION);
        String name = nameIn(json);
        Admissions.Invitation made = admissions.invite(call.caller(), call.entityId(), role, life, name);
        String secret = made.pass().secret().reveal();
        return Response.json(
                201,
                new JsonObject()
                        .put("invitation", secret)
                        .put("url", invitationLink + secret)
                        .put("expires_at", made.pass().expiresAt())
                        .put("address", made.pass().member())
                        .put("name", name)
                        .put("role", role)
                        .put("record_id", made.grant()));
    }

    private Response accept(Call call) {
        Admissions.Joined joined =
                admissions.accept(ApiKey.of(call.fields("invitation").string("invitation")));
        return Response.json(
                201,
                Sessions.view(joined.member())
                        .put("api_key", joined.apiKey().reveal())
                        .put("record_id", joined.record()));
    }

    private @Nullable String nameIn(JsonObject json) {
        if (!json.has("name")) {
            return null;
        }
        String name = FreeText.name("name", json.string("name"));
        gate.requireLevel(2);
        return name;
    }

    private static Duration lifeIn(JsonObject json, Duration usual, Duration longest) {
        long seconds = json.optionalInteger("expires_in").orElse(usual.toSeconds());
        if (seconds < SHORTEST_LIFE.toSeconds() || seconds > longest.toSeconds()) {
            throw JsonException.at(
                    "expires_in",
                    "must be from " + SHORTEST_LIFE.toSeconds() + " to " + longest.toSeconds() + " seconds");
        }
        return Duration.ofSeconds(seconds);
    }
}
