package dev.holdfast.ledger.signin;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.ECDSAVerifier;
import com.nimbusds.jose.crypto.RSASSAVerifier;
import com.nimbusds.jose.jwk.ECKey;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.JWKMatcher;
import com.nimbusds.jose.jwk.JWKSelector;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.problem.Code;
import dev.holdfast.ledger.problem.Problem;
import dev.holdfast.ledger.state.Identity;
import dev.holdfast.ledger.telemetry.Telemetry;
import java.text.ParseException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Date;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Checks OpenID Connect ID tokens. A key is never taken from a token, nor from an address in one. Thread-safe. */
final class IdTokens {
    private static final Set<JWSAlgorithm> ALGORITHMS = Set.of(
            JWSAlgorithm.RS256,
            JWSAlgorithm.RS384,
            JWSAlgorithm.RS512,
            JWSAlgorithm.PS256,
            JWSAlgorithm.PS384,
            JWSAlgorithm.PS512,
            JWSAlgorithm.ES256,
            JWSAlgorithm.ES384,
            JWSAlgorithm.ES512);
    private static final int MIN_RSA_BITS = 2048;
    private static final Duration SKEW = Duration.ofMinutes(1);

    /** Each claim costs a look-up. */
    private static final int MAX_CLAIMS = 100;

    /** @param identity without an e-mail address or a telephone number that the issuer has not verified */
    record Verified(Identity identity, boolean hasUnverifiedEmail) {}

    private final Map<String, IssuerKeys> keys;
    private final @Nullable String clientId;
    private final InstantSource clock;

    IdTokens(Issuers issuers, InstantSource clock, Telemetry telemetry) {
        this.keys = issuers.urls().stream()
                .collect(Collectors.toMap(Function.identity(), url -> new IssuerKeys(url, clock, telemetry)));
        this.clientId = issuers.clientId();
        this.clock = clock;
    }

    /** The checks that need no key come first, so that a token which fails them causes no fetch. */
    Verified verify(String text, LedgerId ledger) {
        SignedJWT token;
        JWTClaimsSet claims;
        try {
            token = SignedJWT.parse(text);
            claims = token.getJWTClaimsSet();
        } catch (ParseException | RuntimeException _) {
            throw invalid("is not a signed JSON Web Token");
        }
        requireIdToken(token.getHeader(), claims);
        IssuerKeys issuer = keys.get(claims.getIssuer());
        if (issuer == null) {
            throw invalid("is from an issuer that the ledger does not trust; GET /v1/ledger lists those that it does");
        }
        requireAudience(claims, ledger);
        requireCurrent(claims);
        if (!issuer.pass(set -> isSignedByOneOf(set, token))) {
            throw invalid("is not signed by any of its issuer's keys");
        }
        return vouchedFor(claims);
    }

    private static void requireIdToken(JWSHeader header, JWTClaimsSet claims) {
        if (!ALGORITHMS.contains(header.getAlgorithm())) {
            throw invalid("must be signed with RSA or ECDSA");
        }
        boolean isPlainJwt = header.getType() == null || header.getType().equals(JOSEObjectType.JWT);
        // A logout token has events, and need not have a type.
        if (!isPlainJwt || claims.getClaim("events") != null || claims.getSubject() == null) {
            throw invalid("is another kind of token, or has no sub");
        }
        if (claims.getClaims().size() > MAX_CLAIMS) {
            throw invalid("has more than " + MAX_CLAIMS + " claims");
        }
    }

    private void requireAudience(JWTClaimsSet claims, LedgerId ledger) {
        List<String> audience = claims.getAudience();
        Object party = claims.getClaim("azp");
        boolean isForClient = clientId != null
                && audience.contains(clientId)
                && (party == null ? audience.size() == 1 : party.equals(clientId));
        if (!isForClient && !audience.contains(ledger.toString())) {
            throw invalid("is for another audience; it must be for the ledger's ID or its client");
        }
    }

    private void requireCurrent(JWTClaimsSet claims) {
        Instant now = clock.instant();
        Instant expiry = instant(claims.getExpirationTime()).orElseThrow(() -> invalid("has no exp"));
        Instant issued = instant(claims.getIssueTime()).orElseThrow(() -> invalid("has no iat"));
        Instant start = instant(claims.getNotBeforeTime()).orElse(issued);
        if (!expiry.isAfter(now.minus(SKEW))) {
            throw invalid("has expired; sign in again");
        }
        if (issued.isAfter(now.plus(SKEW)) || start.isAfter(now.plus(SKEW))) {
            throw invalid("is not valid yet; the issuer's clock or the ledger's is wrong");
        }
    }

    private static Optional<Instant> instant(@Nullable Date date) {
        return Optional.ofNullable(date).map(Date::toInstant);
    }

    private static boolean isSignedByOneOf(JWKSet set, SignedJWT token) {
        return new JWKSelector(JWKMatcher.forJWSHeader(token.getHeader()))
                .select(set).stream().anyMatch(key -> isSignedBy(key, token));
    }

    private static boolean isSignedBy(JWK key, SignedJWT token) {
        try {
            return switch (key) {
                case RSAKey rsa ->
                    rsa.toRSAPublicKey().getModulus().bitLength() >= MIN_RSA_BITS
                            && token.verify(new RSASSAVerifier(rsa));
                case ECKey curve -> token.verify(new ECDSAVerifier(curve));
                default -> false;
            };
        } catch (JOSEException _) {
            return false;
        }
    }

    /** A number or a truth value counts as its text. A list or an object matches no binding. */
    private static Verified vouchedFor(JWTClaimsSet token) {
        Map<String, String> claims = new HashMap<>();
        token.getClaims().forEach((name, value) -> {
            if ((value instanceof String || value instanceof Boolean || value instanceof Long)
                    && UTF_8.newEncoder().canEncode(name + " " + value)) {
                claims.put(name, value.toString());
            }
        });
        if (token.getAudience().size() == 1) {
            claims.put("aud", token.getAudience().getFirst());
        }
        boolean hadEmail = claims.containsKey("email");
        for (String name : List.of("email", "phone_number")) {
            if (!"true".equals(claims.get(name + "_verified"))) {
                claims.remove(name);
            }
        }
        return new Verified(new Identity(token.getIssuer(), claims), hadEmail && !claims.containsKey("email"));
    }

    private static Problem invalid(String why) {
        return Problem.at("id_token", Code.INVALID_TOKEN, "the ID token " + why);
    }
}
