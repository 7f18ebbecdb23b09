package dev.holdfast.cli.signin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.cli.Cli;
import dev.holdfast.cli.terminal.Output;
import dev.holdfast.ledger.http.Request;
import dev.holdfast.ledger.http.Response;
import dev.holdfast.ledger.json.JsonObject;
import java.io.OutputStream;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a provider may answer, with a stand-in. Pauses are noted rather than taken. */
class ProviderTest {
    private final Deque<Response> polls = new ArrayDeque<>();
    private final List<Duration> pauses = new ArrayList<>();
    private final StandIn server = new StandIn(this::answer);

    @AfterEach
    void stop() {
        server.close();
    }

    private Response answer(Request request) {
        return switch (request.path()) {
            case "/device" ->
                Response.json(
                        200,
                        new JsonObject()
                                .put("device_code", "secret")
                                .put("user_code", "ABCD")
                                .put("verification_uri", server.url())
                                .put("interval", 2)
                                .put("expires_in", 60));
            case "/token" -> Objects.requireNonNullElse(polls.poll(), error("authorization_pending"));
            default ->
                Response.json(
                        200,
                        new JsonObject()
                                .put("issuer", server.url())
                                .put("device_authorization_endpoint", server.url() + "/device")
                                .put("token_endpoint", server.url() + "/token"));
        };
    }

    private static Response error(String code) {
        return Response.json(400, new JsonObject().put("error", code));
    }

    private static Response token(String issuer, String audience) {
        String claims = new JsonObject().put("iss", issuer).put("aud", audience).toString();
        String encoded = Base64.getUrlEncoder().withoutPadding().encodeToString(claims.getBytes(UTF_8));
        return Response.json(200, new JsonObject().put("id_token", "e30." + encoded + ".c2ln"));
    }

    private IdToken signIn() {
        OutputStream nowhere = OutputStream.nullOutputStream();
        Output out = new Output(new Cli(Path.of("unused")).environment(nowhere, nowhere), false);
        return DeviceFlow.run(Provider.discover(server.url(), "holdfast", URI.create(server.url())), out, pauses::add);
    }

    @Test
    void pollingKeepsToTheProvidersPace() {
        polls.addAll(List.of(
                error("authorization_pending"),
                error("slow_down"),
                Response.json(503, new JsonObject()),
                token(server.url(), "holdfast")));

        assertThat(signIn().isOnlyFor("holdfast")).isTrue();
        assertThat(pauses).extracting(Duration::toSeconds).containsExactly(2L, 7L, 12L);
    }

    @Test
    void pollingEndsWithARefusalOrWithTheCodesLife() {
        polls.add(error("access_denied"));
        assertThatThrownBy(this::signIn).hasMessageEndingWith("access_denied");

        assertThatThrownBy(this::signIn).hasMessageContaining("not entered in time");
        assertThat(pauses).hasSize(29);
    }

    @Test
    void aTokenOfAnotherIssuerOrAudienceIsDropped() {
        polls.addAll(List.of(token(server.url() + "/other", "holdfast"), token(server.url(), "payroll")));

        assertThatThrownBy(this::signIn).hasMessageContaining("was not sent");
        assertThatThrownBy(this::signIn).hasMessageContaining("was not sent");
    }

    @Test
    void aProviderMustBeTheOneNamedAndALedgerElsewhereCannotPointHere() {
        assertThatThrownBy(() -> Provider.discover(server.url(), "holdfast", URI.create("https://ledger.invalid")))
                .hasMessageContaining("not safe to ask");
        assertThat(server.requests).isEmpty();

        assertThatThrownBy(() -> Provider.discover(server.url() + "/other", "holdfast", URI.create(server.url())))
                .hasMessageContaining("did not describe itself");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "http://id.invalid",
                "http://localhost.invalid",
                "https://user:word@id.invalid",
                "https://id.invalid:99999",
                "file:///keys",
                "not a URL"
            })
    void onlyHttpsOrLoopbackMayCarryASecret(String url) {
        assertThat(Web.confidential(url, true)).isEmpty();
        assertThat(Web.confidential("https://id.invalid/realm", false)).isPresent();
    }
}
