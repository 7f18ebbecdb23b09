package dev.holdfast.cli.signin;

import dev.holdfast.cli.terminal.Failure;
import dev.holdfast.client.LedgerClient;
import dev.holdfast.client.RefusedException;
import dev.holdfast.client.UnavailableException;
import dev.holdfast.client.access.Session;
import dev.holdfast.ledger.id.Address;
import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.json.JsonException;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.problem.Code;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * An OpenID Connect ID token. It does not print. Its claims are read only to see where it may be sent; checking its
 * signature is the ledger's job.
 */
public final class IdToken {
    private static final int MAX_LENGTH = 64 << 10;

    private final String text;
    private final JsonObject claims;

    private IdToken(String text, JsonObject claims) {
        this.text = text;
        this.claims = claims;
    }

    /** @param source where it came from, for a message */
    static IdToken parse(String text, String source) {
        try {
            if (text.length() <= MAX_LENGTH && text.matches("[\\w-]+\\.[\\w-]+\\.[\\w-]+")) {
                return new IdToken(text, JsonObject.parse(Base64.getUrlDecoder().decode(text.split("\\.", -1)[1])));
            }
        } catch (JsonException | IllegalArgumentException _) {
            // Refused below, since these messages could quote the token.
        }
        throw Failure.failed(source + " is not a signed ID token", "");
    }

    boolean has(String claim, String value) {
        return claims.value(claim).equals(Optional.of(value));
    }

    /** A token with a further audience would let the ledger's server act there too. */
    boolean isOnlyFor(String audience) {
        return has("aud", audience) || claims.value("aud").equals(Optional.of(List.of(audience)));
    }

    /** Buys a session. No failure quotes the token, even if the server's reply does. */
    public Session exchange(
            LedgerClient ledger, @Nullable EntityId entity, @Nullable Address member, Duration lifetime) {
        try {
            return ledger.signIn(text, entity, member, lifetime);
        } catch (RefusedException e) {
            throw Failure.failed("the ledger refused the sign-in: " + redact(e.getMessage()), redact(adviceOn(e)))
                    .with("code", redact(e.code()));
        } catch (UnavailableException e) {
            throw Failure.unchecked(
                    "could not sign in: " + redact(String.valueOf(e.getMessage())),
                    "Run it again later. If it goes on, tell the ledger's operator.");
        } catch (IllegalArgumentException e) {
            throw Failure.usage(String.valueOf(e.getMessage()), "");
        }
    }

    private String redact(String said) {
        return said.replace(text, "(the token)").replace(text.substring(text.lastIndexOf('.') + 1), "(the token)");
    }

    private String adviceOn(RefusedException refusal) {
        if (refusal.code().equals("ambiguous_identity")) {
            return "Choose with --entity, or in holdfast login with --member: "
                    + refusal.toJson().objects("choices").stream()
                            .map(choice -> choice.string("entity_id") + " " + choice.string("address"))
                            .collect(Collectors.joining(", "));
        }
        if (!refusal.is(Code.FORBIDDEN)) {
            return "Check this computer's clock, and ask the ledger's operator which issuers it trusts.";
        }
        if (refusal.toJson().value("reason").equals(Optional.of("email_unverified"))) {
            return "Verify your e-mail address with the provider, and sign in again.";
        }
        return "Ask an admin of the entity for a role. The token's issuer is "
                + claims.value("iss").orElse("missing") + ", and its sub is "
                + claims.value("sub").orElse("missing");
    }
}
