package dev.holdfast.ledger.state;

import dev.holdfast.ledger.input.FreeText;
import dev.holdfast.ledger.json.JsonException;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.json.JsonValue;
import dev.holdfast.ledger.payload.Details;
import dev.holdfast.mcel.Hash;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** An issuer and some of its claims: those that a binding asks for, or those that an ID token vouches for. */
public record Identity(String issuer, Map<String, String> claims) implements JsonValue {
    /** The member of a request, a view and a binding's details that holds one. */
    public static final String FIELD = "identity";

    private static final int MAX_CLAIMS = 16;
    private static final int MAX_NAME = 128;
    private static final int MAX_VALUE = 512;

    /** The claims that fewest people share, best first. */
    private static final List<String> SHARPEST =
            List.of("sub", "oid", "email", "repository_id", "repository", "project_id", "project_path");

    /** Claims that a whole organisation shares, under which its bindings would crowd. */
    private static final Set<String> BROAD = Set.of(
            "enterprise",
            "enterprise_id",
            "hd",
            "namespace_id",
            "namespace_path",
            "org_id",
            "repository_owner",
            "repository_owner_id");

    /**
     * Claims that describe the token or its issuer, that users choose themselves, or that a stranger's CI job can have.
     * They can narrow a binding, but alone they would let strangers in.
     */
    private static final Set<String> COMMON = Set.of("""
            acr amr at_hash aud auth_time azp c_hash client_id exp iat idp iss jti nbf nonce s_hash scope sid tid token_use typ ver
            birthdate email_verified family_name gender given_name locale middle_name name nickname phone_number_verified
            picture preferred_username profile updated_at website zoneinfo
            base_ref environment event_name head_ref job_workflow_ref job_workflow_sha ref ref_protected ref_type
            repository_visibility run_attempt run_number runner_environment sha workflow workflow_sha
            ci_config_ref_uri ci_config_sha deployment_tier environment_action environment_protected job_source
            pipeline_source project_visibility ref_path runner_id user_access_level
            actor actor_id check_run_id environment_node_id issuer_scope run_id job_id pipeline_id user_email user_id user_login
            source_namespace_id source_namespace_path source_project_id source_project_path""".split("\\s+"));

    public Identity {
        claims = Collections.unmodifiableMap(new TreeMap<>(claims));
    }

    /** The identity that an admin asks to bind. */
    public static Identity requested(JsonObject request) {
        JsonObject json = request.object(FIELD);
        if (!Set.of("issuer", "claims").containsAll(json.names())
                || !(json.value("issuer").orElse(null) instanceof String issuer)
                || !(json.value("claims").orElse(null) instanceof JsonObject given)) {
            throw JsonException.at(FIELD, "must be {\"issuer\": URL, \"claims\": {NAME: VALUE}}");
        }
        if (given.names().size() > MAX_CLAIMS) {
            throw JsonException.at("identity.claims", "holds at most " + MAX_CLAIMS + " claims");
        }
        Map<String, String> claims = new TreeMap<>();
        given.names().forEach(name -> claims.put(name, requestedValue(given, name)));
        Identity identity = new Identity(issuer.strip(), claims);
        if (CiJobs.areAllThatComeFrom(identity.issuer) && !CiJobs.namesOwner(claims)) {
            throw JsonException.at(
                    "identity.claims", "would match strangers' jobs too; add repository_id or repository_owner_id");
        }
        if (identity.listings().isEmpty()) {
            throw JsonException.at(
                    "identity.claims",
                    "would match strangers too; add a claim that singles someone out, such as sub or email, or for"
                            + " a CI job repository_id or project_id");
        }
        return identity;
    }

    /** A blank claim is refused and never dropped, since the rest would match more people than was meant. */
    private static String requestedValue(JsonObject given, String name) {
        if (name.isBlank() || name.length() > MAX_NAME || name.chars().anyMatch(Character::isISOControl)) {
            throw JsonException.at("identity.claims", "has a name that is blank, too long or not on one line");
        }
        String field = "identity.claims." + name;
        if (!(given.value(name).orElse(null) instanceof String value) || value.isBlank()) {
            throw JsonException.at(field, "must be a string that is not blank");
        }
        if (name.equals("user_email")) {
            throw JsonException.at(field, "cannot be bound, since no token says that it is verified; use user_id");
        }
        if (value.startsWith("*") || value.endsWith("*")) {
            throw JsonException.at(field, "must be the whole value, since * is no wildcard here");
        }
        if (value.chars().anyMatch(Character::isISOControl)) {
            throw JsonException.at(field, "must not hold a line break or another control character");
        }
        return FreeText.limited(field, value, MAX_VALUE);
    }

    /** Empty if a binding's details are damaged. */
    static Optional<Identity> in(Details details) {
        try {
            JsonObject json = details.fields().object(FIELD);
            JsonObject stored = json.object("claims");
            Map<String, String> claims = new TreeMap<>();
            stored.names().forEach(name -> claims.put(name, stored.string(name)));
            return Optional.of(new Identity(json.string("issuer"), claims));
        } catch (JsonException _) {
            return Optional.empty();
        }
    }

    /** Whether the token has every claim of this binding. A job's token also needs a binding that says whose job. */
    public boolean isMetBy(Identity token) {
        return issuer.equals(token.issuer)
                && !claims.isEmpty()
                && (!CiJobs.isJob(token.claims) || CiJobs.namesOwner(claims))
                && token.claims.entrySet().containsAll(claims.entrySet());
    }

    /** One index partition for each claim that can single someone out. A binding is listed in its first. */
    List<String> listings() {
        return Stream.concat(SHARPEST.stream().filter(claims::containsKey), claims.keySet().stream())
                .distinct()
                .filter(name -> !COMMON.contains(name))
                .sorted(Comparator.comparing(BROAD::contains))
                .map(name ->
                        new JsonObject().put("issuer", issuer).put("name", name).put("value", claims.get(name)))
                .map(claim -> "identity#" + Hash.sha3(claim.canonical()))
                .toList();
    }

    @Override
    public JsonObject toJson() {
        return new JsonObject().put("issuer", issuer).put("claims", claims);
    }
}
