package dev.holdfast.ledger.signin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jose.util.Base64URL;
import dev.holdfast.ledger.TestLedger;
import dev.holdfast.ledger.TestLedger.Actor;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.problem.Code;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.BodyHandlers;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class RealProviderTest {
    private TestProvider provider;
    private TestLedger ledger;
    private Actor admin;

    @BeforeEach
    void bindAnAddress() {
        provider = TestProvider.shared();
        ledger = TestLedger.inMemory().trusting(provider.trusted());
        ledger.clock.advance(
                Duration.between(ledger.clock.instant(), Instant.now().plus(Duration.ofMinutes(2))));
        admin = ledger.entity("acme");
        bind("clerk@example.org");
    }

    private void bind(String email) {
        admin.bind("secretary", provider.issuer(), Map.of("email", email)).expect(201);
    }

    @Test
    void theCodeFlowOpensASessionThatDiesWithItsMember() {
        String token = provider.idToken("clerk");
        Actor clerk = ledger.member(ledger.signIn(token));
        clerk.anchor("minutes");

        admin.revoke(clerk);
        clerk.get("/v1/me").expect(Code.UNAUTHENTICATED);
        ledger.signIn(token).expect(Code.FORBIDDEN);
    }

    @Test
    void soDoesTheDeviceFlow() {
        JsonObject device = post("/device/auth", "scope=openid+email");
        provider.approveDevice(device.string("user_code"), "clerk");
        JsonObject tokens = post(
                "/token",
                "grant_type=urn:ietf:params:oauth:grant-type:device_code&device_code=" + device.string("device_code"));

        ledger.signIn(tokens.string("id_token")).expect(201);
        ledger.signIn(tokens.string("access_token")).expect(Code.INVALID_TOKEN);
    }

    private JsonObject post(String path, String form) {
        HttpRequest request = HttpRequest.newBuilder(URI.create(provider.issuer() + path))
                .version(HttpClient.Version.HTTP_1_1)
                .header("Content-Type", "application/x-www-form-urlencoded")
                .POST(HttpRequest.BodyPublishers.ofString("client_id=" + TestProvider.CLIENT + "&" + form))
                .build();
        try (HttpClient http = HttpClient.newHttpClient()) {
            return JsonObject.parse(
                    http.sendAsync(request, BodyHandlers.ofByteArray()).join().body());
        }
    }

    @Test
    void itsOtherTokensAreRefused() {
        bind("unverified@example.org");
        String good = provider.idToken("clerk");
        String[] clerks = good.split("\\.", -1);
        String visitors = provider.idToken("visitor");
        String header = new String(new Base64URL(clerks[0]).decode(), UTF_8);

        assertThat(ledger.signIn(visitors).expect(Code.FORBIDDEN).string("reason"))
                .isEqualTo("no_member");
        assertThat(ledger.signIn(provider.idToken("unverified"))
                        .expect(Code.FORBIDDEN)
                        .string("reason"))
                .isEqualTo("email_unverified");
        for (String token : List.of(
                provider.idToken("clerk", TestProvider.OTHER_CLIENT),
                clerks[0] + "." + clerks[1] + visitors.substring(visitors.lastIndexOf('.')),
                Base64URL.encode(header.replace("RS256", "PS256")) + "." + clerks[1] + "." + clerks[2],
                Base64URL.encode(header.replace("RS256", "none")) + "." + clerks[1] + ".")) {
            ledger.signIn(token).expect(Code.INVALID_TOKEN);
        }
        try (TestIssuer other = new TestIssuer(ledger.clock)) {
            ledger.trusting(other.trusted()).signIn(good).expect(Code.INVALID_TOKEN);
            Map<String, Object> forged =
                    Map.of("iss", provider.issuer(), "email", "clerk@example.org", "email_verified", true);
            ledger.signIn(other.token(forged)).expect(Code.INVALID_TOKEN);
        }
        ledger.signIn(good).expect(201);
        ledger.clock.advance(Duration.ofMinutes(20));
        assertThat(ledger.signIn(good).expect(Code.INVALID_TOKEN).string("detail"))
                .contains("expired");
    }
}
