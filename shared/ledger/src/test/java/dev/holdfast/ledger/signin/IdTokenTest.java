package dev.holdfast.ledger.signin;

import static dev.holdfast.ledger.signin.TestIssuer.ABSENT;
import static dev.holdfast.ledger.signin.TestIssuer.CLIENT;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.ECDSASigner;
import com.nimbusds.jose.crypto.MACSigner;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.crypto.opts.AllowWeakRSAKey;
import com.nimbusds.jose.jwk.ECKey;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.nimbusds.jose.util.Base64URL;
import dev.holdfast.ledger.Reply;
import dev.holdfast.ledger.problem.Code;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class IdTokenTest extends SignInFixture {
    private static void assertInvalid(Reply reply, String why) {
        assertThat(reply.expect(Code.INVALID_TOKEN).string("detail")).contains(why);
    }

    @Test
    void theAudienceIsTheLedgerOrItsClient() {
        signIn(Map.of("aud", ledger.id().toString())).expect(201);
        signIn(Map.of("aud", List.of(CLIENT))).expect(201);
        signIn(Map.of("aud", List.of(CLIENT, "other"), "azp", CLIENT)).expect(201);

        for (Object audience : List.of("other", "0".repeat(64), List.of(), List.of(CLIENT, "other"), ABSENT)) {
            assertInvalid(signIn(Map.of("aud", audience)), "audience");
        }
        assertInvalid(signIn(Map.of("azp", "other")), "audience");
        assertInvalid(ledger.trusting(new Issuers(List.of(issuer.url()), null)).signIn(issuer.token(PAT)), "audience");
    }

    @Test
    void itsTimesHoldWithinAMinute() {
        long now = ledger.clock.instant().getEpochSecond();
        signIn(Map.of("exp", now - 50)).expect(201);
        signIn(Map.of("iat", now + 50, "nbf", now + 50)).expect(201);

        assertInvalid(signIn(Map.of("exp", now - 70)), "expired");
        assertInvalid(signIn(Map.of("nbf", now + 70)), "not valid yet");
        assertInvalid(signIn(Map.of("iat", now + 70)), "not valid yet");
        assertInvalid(signIn(Map.of("exp", ABSENT)), "no exp");
        assertInvalid(signIn(Map.of("iat", ABSENT)), "no iat");
        assertInvalid(signIn(Map.of("exp", "never")), "not a signed");
    }

    @Test
    void noOtherIssuerIsBelievedOrAsked() throws JOSEException {
        try (TestIssuer other = new TestIssuer(ledger.clock)) {
            assertInvalid(ledger.signIn(other.token(PAT)), "does not trust");
            assertInvalid(signIn(Map.of("iss", issuer.url() + "/")), "does not trust");
            assertInvalid(signIn(Map.of("iss", ABSENT)), "does not trust");
            JWSHeader.Builder bringingItsKey = new JWSHeader.Builder(JWSAlgorithm.ES256)
                    .jwk(other.key.toPublicJWK())
                    .jwkURL(URI.create(other.url() + "/keys"));
            assertInvalid(
                    ledger.signIn(issuer.signed(bringingItsKey, new ECDSASigner(other.key), PAT)), "not signed by");

            assertThat(other.requests).hasValue(0);
        }
    }

    @Test
    void oneTrustedIssuerCannotSpeakForAnother() {
        try (TestIssuer other = new TestIssuer(ledger.clock)) {
            var both = ledger.trusting(new Issuers(List.of(issuer.url(), other.url()), CLIENT));

            both.signIn(other.token(PAT)).expect(Code.FORBIDDEN);
            assertInvalid(both.signIn(issuer.signedBy(other.key, PAT)), "not signed by");
            both.signIn(issuer.token(PAT)).expect(201);
        }
    }

    @Test
    void anotherKeyOrAlgorithmIsRefused() throws JOSEException {
        ECKey impostor = new ECKey.Builder(TestIssuer.newKey())
                .keyID(issuer.key.getKeyID())
                .build();
        MACSigner publicKeyAsSecret =
                new MACSigner(issuer.key.toPublicJWK().toString().getBytes(UTF_8));
        String[] good = issuer.token(PAT).split("\\.", -1);
        String none = Base64URL.encode("{\"alg\":\"none\"}") + "." + good[1] + ".";

        assertInvalid(ledger.signIn(issuer.signedBy(impostor, PAT)), "not signed by");
        assertInvalid(
                ledger.signIn(issuer.signed(new JWSHeader.Builder(JWSAlgorithm.HS256), publicKeyAsSecret, PAT)),
                "RSA or ECDSA");
        assertInvalid(ledger.signIn(none), "not a signed");
        assertInvalid(ledger.signIn(none + good[2]), "not a signed");
        assertInvalid(ledger.signIn(good[0] + "." + good[1] + "." + Base64URL.encode(new byte[64])), "not signed by");
    }

    @Test
    void aShortRsaKeyIsRefusedEvenIfTheIssuerPublishesIt() throws JOSEException {
        RSAKey weak = new RSAKeyGenerator(1024, true).generate();
        String configuration = TestIssuer.configuration(issuer.url(), issuer.url() + "/keys");
        issuer.standIn = exchange -> TestIssuer.send(
                exchange,
                200,
                exchange.getRequestURI().getPath().equals("/keys") ? new JWKSet(weak).toString() : configuration);
        RSASSASigner signer = new RSASSASigner(weak.toPrivateKey(), Set.of(AllowWeakRSAKey.getInstance()));

        assertInvalid(
                ledger.signIn(issuer.signed(new JWSHeader.Builder(JWSAlgorithm.RS256), signer, PAT)), "not signed by");
    }

    @Test
    void otherKindsOfTokenAreRefused() throws JOSEException {
        ECDSASigner signer = new ECDSASigner(issuer.key);
        JWSHeader.Builder header = new JWSHeader.Builder(JWSAlgorithm.ES256);
        ledger.signIn(issuer.signed(header.type(JOSEObjectType.JWT), signer, PAT))
                .expect(201);

        assertInvalid(
                ledger.signIn(issuer.signed(header.type(new JOSEObjectType("at+jwt")), signer, PAT)), "another kind");
        assertInvalid(signIn(Map.of("events", Map.of())), "another kind");
        assertInvalid(signIn(Map.of("sub", ABSENT)), "no sub");
        assertInvalid(
                signIn(IntStream.range(0, 100).boxed().collect(Collectors.toMap(i -> "c" + i, i -> i))),
                "more than 100");
    }

    @Test
    void aDamagedTokenIsRefusedAndNeverLogged() {
        String good = issuer.token(PAT);
        Random random = new Random(1);
        for (int i = 0; i < 200; i++) {
            StringBuilder damaged = new StringBuilder(good);
            int at = random.nextInt(good.lastIndexOf('.') + 1);
            damaged.setCharAt(at, (char) (good.charAt(at) ^ (1 << random.nextInt(7))));
            ledger.signIn(damaged.toString()).expect(Code.INVALID_TOKEN);
        }
        String deep = Base64URL.encode("{\"alg\":\"ES256\",\"x\":" + "[".repeat(10_000)) + ".e30.AA";
        for (String text : List.of("x", "..", "a.b.c.d.e", "bnVsbA.bnVsbA.AA", deep)) {
            ledger.signIn(text).expect(Code.INVALID_TOKEN);
        }
        ledger.signIn("x".repeat(40_000)).expect(Code.TOO_LARGE);
        String key = session().key;

        assertThat(ledger.log.toString()).contains("signed_in").doesNotContain("eyJ", key, "pat\"");
    }
}
