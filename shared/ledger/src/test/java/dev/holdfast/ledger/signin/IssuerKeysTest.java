package dev.holdfast.ledger.signin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.sun.net.httpserver.HttpHandler;
import dev.holdfast.ledger.Reply;
import dev.holdfast.ledger.TestLedger;
import dev.holdfast.ledger.TestLedger.Actor;
import dev.holdfast.ledger.problem.Code;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class IssuerKeysTest extends SignInFixture {
    private static void assertOutage(Reply reply) {
        assertThat(reply.expect(Code.UNAVAILABLE).string("reason")).isEqualTo("issuer");
        assertThat(reply.headers()).containsKey("Retry-After");
    }

    @Test
    void aNewKeyIsFollowedAtOnceAndAWithdrawnOneDropped() {
        String old = issuer.token(PAT);
        session();
        session();
        assertThat(issuer.requests).hasValue(2);

        issuer.key = TestIssuer.newKey();
        session();
        ledger.signIn(old).expect(Code.INVALID_TOKEN);
    }

    @Test
    void aWithdrawnKeyIsDroppedWithinTenMinutesThoughNoNewOneIsUsed() {
        String old = issuer.token(Map.of("sub", "pat", "exp", Integer.MAX_VALUE));
        ledger.signIn(old).expect(201);
        issuer.key = TestIssuer.newKey();

        ledger.clock.advance(Duration.ofMinutes(10));
        ledger.signIn(old).expect(Code.INVALID_TOKEN);
    }

    @Test
    void unknownKeysCauseFewFetches() {
        for (int i = 0; i < 20; i++) {
            ledger.signIn(issuer.signedBy(TestIssuer.newKey(), PAT)).expect(Code.INVALID_TOKEN);
        }
        session();
        assertThat(issuer.requests).hasValue(3 * 2);

        for (Duration step : List.of(Duration.ofSeconds(10), Duration.ofMinutes(-5))) {
            issuer.key = TestIssuer.newKey();
            ledger.clock.advance(step);
            session();
        }
        assertThat(issuer.requests).hasValue(5 * 2);
    }

    @Test
    void anOutageIs503AndLeavesKeysAndSessionsWorking() {
        Actor open = session();
        issuer.standIn = exchange -> TestIssuer.send(exchange, 500, "down");
        session();

        ledger.clock.advance(Duration.ofMinutes(10));
        for (int i = 0; i < 20; i++) {
            assertOutage(signIn(Map.of()));
        }
        assertThat(issuer.requests).hasValue(2 + 3);
        admin.anchor("minutes");
        open.anchor("agenda");

        issuer.standIn = null;
        ledger.clock.advance(Duration.ofSeconds(10));
        session();
    }

    @Test
    void aMisbehavingIssuerIsAnOutageAndTheLogSaysWhy() {
        try (TestIssuer other = new TestIssuer()) {
            String own = TestIssuer.configuration(issuer.url(), issuer.url() + "/keys");
            Map<String, HttpHandler> faults = Map.of(
                    "got 302",
                    exchange -> {
                        exchange.getResponseHeaders().add("Location", other.url() + TestIssuer.CONFIGURATION);
                        TestIssuer.send(exchange, 302, "moved");
                    },
                    "another issuer",
                    answering(TestIssuer.configuration(other.url(), other.url() + "/keys")),
                    "jwks_uri",
                    answering(TestIssuer.configuration(issuer.url(), other.url().replace("http:", "ftp:"))),
                    "more than",
                    answering(own + " ".repeat(300_000)),
                    "malformed",
                    answering("<html>"),
                    "keys are malformed",
                    answering(own));
            faults.forEach((words, fault) -> {
                issuer.standIn = fault;
                TestLedger fresh = ledger.trusting(issuer.trusted());

                assertOutage(fresh.signIn(issuer.token(PAT)));
                assertThat(fresh.log.element().fields().string("message")).contains(words);
            });
            assertThat(other.requests).hasValue(0);
        }
    }

    private static HttpHandler answering(String body) {
        return exchange -> TestIssuer.send(exchange, 200, body);
    }

    @Test
    @Tag("slow")
    void aStalledIssuerHoldsFewRequestsAndNotForEver() throws InterruptedException, ExecutionException {
        CompletableFuture<Void> released = new CompletableFuture<>();
        issuer.standIn = exchange -> {
            exchange.sendResponseHeaders(200, 1000);
            exchange.getResponseBody().flush();
            released.join();
        };
        String token = issuer.token(PAT);
        try (ExecutorService threads = Executors.newCachedThreadPool()) {
            CompletionService<Reply> replies = new ExecutorCompletionService<>(threads);
            for (int i = 0; i < 17; i++) {
                var _ = replies.submit(() -> ledger.signIn(token));
            }
            assertOutage(replies.take().get());
            assertThat(ledger.log).as("one is refused before the fetch ends").noneMatch(IssuerKeysTest::isFailedFetch);
            admin.anchor("minutes");

            for (int i = 0; i < 16; i++) {
                assertOutage(replies.take().get());
            }
            assertThat(ledger.log).filteredOn(IssuerKeysTest::isFailedFetch).hasSize(1);
        } finally {
            released.complete(null);
        }
    }

    private static boolean isFailedFetch(TestLedger.Logged line) {
        return line.event().equals("issuer_failed");
    }

    /** Nothing is fetched here. */
    @Test
    void anIssuerIsHttpsExceptOnLoopback() {
        assertThat(Issuers.parse(" https://id.example/a/ ,http://localhost:1,http://[::1]:1,", " ")
                        .urls())
                .containsExactly("https://id.example/a/", "http://localhost:1", "http://[::1]:1");
        assertThat(Issuers.parse("", "")).isEqualTo(Issuers.NONE);
        for (String url : List.of(
                "http://id.example",
                "http://127.0.0.1.example",
                "http://localhost@id.example",
                "https://a:b@id.example",
                "https://id.example?x",
                "https://id.example#x",
                "id.example",
                "https://")) {
            assertThatIllegalArgumentException().as(url).isThrownBy(() -> Issuers.parse(url, ""));
        }
        assertThatIllegalArgumentException().isThrownBy(() -> Issuers.parse("", "client"));
    }
}
