package dev.holdfast.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.ledger.TestLedger;
import dev.holdfast.ledger.accept.IdempotencyKey;
import dev.holdfast.ledger.accept.Submission;
import dev.holdfast.ledger.http.Request;
import dev.holdfast.ledger.http.Response;
import dev.holdfast.ledger.id.ApiKey;
import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.id.EventType;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.payload.Role;
import dev.holdfast.ledger.problem.Code;
import dev.holdfast.ledger.problem.Problem;
import java.io.IOException;
import java.net.ConnectException;
import java.net.http.HttpTimeoutException;
import java.time.Duration;
import java.time.LocalDate;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What is sent again, and when. Pauses are noted rather than taken. */
class RetriesTest {
    private static final EntityId ACME = new EntityId("acme");

    private final TestLedger ledger = TestLedger.inMemory();
    private final TestLedger.Actor founder = ledger.entity("acme");
    private final Deque<Transport> mishaps = new ArrayDeque<>();
    private final List<Duration> pauses = new ArrayList<>();
    private final Transport network = request ->
            mishaps.isEmpty() ? ledger.api.handle(request) : mishaps.remove().send(request);
    private final LedgerClient admin = LedgerClient.over(network, new Retries(Duration.ofMinutes(2), pauses::add))
            .withKey(ApiKey.of(founder.key));
    private final LedgerClient operator = admin.withKey(ApiKey.of(TestLedger.OPERATOR_KEY));

    private Response loseTheReply(Request request) throws IOException {
        ledger.api.handle(request);
        throw new IOException("connection reset");
    }

    private static Transport reply(int status, Map<String, String> headers, String body) {
        return _ -> new Response(status, headers, body.getBytes(UTF_8));
    }

    private static Transport problem(Code code) {
        return _ -> Response.of(new Problem(code, "not now"));
    }

    @Test
    void aLostReplyIsAskedForAgainWhereTheLedgerRecognisesARepeat() {
        mishaps.add(this::loseTheReply);
        admin.submit(Submission.parse(founder.claim("minutes")));
        mishaps.add(this::loseTheReply);
        admin.entity(ACME).append(new EventType("note"), new byte[1], null, new IdempotencyKey("k"));
        mishaps.add(this::loseTheReply);
        operator.entity(ACME).credit(5, new IdempotencyKey("k"));

        assertThat(admin.entity(ACME).anchors(Filter.NONE)).hasSize(1);
        assertThat(admin.entity(ACME).events(Filter.NONE)).hasSize(1);
        assertThat(admin.entity(ACME).balance()).isEqualTo(5);
    }

    @Test
    void aQuotaIsARefusalEvenJustBeforeMidnight() {
        mishaps.add(this::loseTheReply);
        operator.entity(ACME).setQuota(0);
        pauses.clear();
        ledger.seal();
        ledger.clock.advance(Duration.ofHours(15).minusSeconds(30));
        Submission minutes = Submission.parse(founder.claim("minutes"));

        assertThatThrownBy(() -> admin.submit(minutes))
                .isInstanceOfSatisfying(
                        RefusedException.class,
                        refusal -> assertThat(refusal.toJson().integer("retry_after"))
                                .isBetween(1L, 30L));
        assertThat(admin.submitAll(List.of(minutes))).singleElement().isInstanceOf(Outcome.Refused.class);
        assertThat(pauses).isEmpty();

        operator.entity(ACME).removeQuota();
        admin.submit(minutes);
        assertThat(admin.entity(ACME).usage(null).anchors()).isEqualTo(1);
    }

    @Test
    void anIncompleteCountIsAskedForAgainButNotForEver() {
        founder.anchor("minutes");
        Transport incomplete = reply(200, Map.of(), "{\"anchors\": 0, \"events\": 0, \"complete\": false}");

        mishaps.add(incomplete);
        assertThat(admin.entity(ACME).usage(LocalDate.parse("2026-03-01")).anchors())
                .isEqualTo(1);

        mishaps.addAll(Collections.nCopies(1000, incomplete));
        assertThatThrownBy(() -> admin.entity(ACME).usage(null)).hasMessageContaining("still counting");
    }

    @Test
    void aRotationThatWasSealedMeanwhileIsNotMadeTwice() {
        mishaps.add(ledger.api::handle);
        mishaps.add(request -> {
            ledger.api.handle(request);
            ledger.seal();
            throw new IOException("connection reset");
        });

        operator.rotateKey();
        ledger.seal();

        assertThat(operator.ledger().epoch()).isEqualTo(2);
    }

    @Test
    void aChangeThatMayHaveHappenedIsNotRepeated() {
        for (Transport mishap :
                List.<Transport>of(this::loseTheReply, problem(Code.UNAVAILABLE), reply(504, Map.of(), ""))) {
            mishaps.add(mishap);
            assertThatThrownBy(() -> admin.entity(ACME).admit(Role.AUDITOR))
                    .isInstanceOf(UnavailableException.class)
                    .hasMessageContaining("may have taken effect");
        }
        assertThat(admin.entity(ACME).members()).hasSize(2);
        assertThat(pauses).isEmpty();
    }

    @Test
    void aChangeThatCertainlyDidNotHappenIsRepeatedAfterThePauseAskedFor() {
        mishaps.add(_ -> {
            throw new ConnectException();
        });
        mishaps.add(reply(429, Map.of("retry-after", "7"), "slow down"));
        mishaps.add(problem(Code.NOT_READY));
        mishaps.add(problem(Code.OVERLOADED));
        mishaps.add(reply(
                429,
                Map.of("Date", "Mon, 01 Mar 2027 12:00:00 GMT", "Retry-After", "Mon, 01 Mar 2027 12:00:09 GMT"),
                ""));

        admin.entity(ACME).admit(Role.AUDITOR);

        assertThat(pauses).map(Duration::toSeconds).containsExactly(0L, 7L, 60L, 1L, 9L);
    }

    @Test
    void faultsGetFiveTriesWithGrowingPauses() {
        mishaps.addAll(Collections.nCopies(6, problem(Code.INTERNAL_ERROR)));

        assertThatThrownBy(admin::ledger)
                .isInstanceOf(UnavailableException.class)
                .hasMessageContaining("500");

        assertThat(mishaps).hasSize(1);
        assertThat(pauses).hasSize(4).isSorted();
    }

    @ParameterizedTest
    @ValueSource(ints = {500, 502, 503, 504})
    void aGatewaysOwnErrorIsWaitedOutLikeThrottling(int status) {
        Transport throttled = reply(status, Map.of("Retry-After", "soon"), "{\"message\":\"Service Unavailable\"}");
        mishaps.addAll(Collections.nCopies(10, throttled));

        admin.submit(Submission.parse(founder.claim("minutes")));

        assertThat(pauses).hasSize(10);
        assertThat(admin.entity(ACME).anchors(Filter.NONE)).hasSize(1);

        pauses.clear();
        mishaps.addAll(Collections.nCopies(100, throttled));
        assertThatThrownBy(admin::ledger).hasMessageContaining("answered " + status);
        assertThat(pauses.stream().reduce(Duration.ZERO, Duration::plus))
                .isBetween(Duration.ofSeconds(105), Duration.ofMinutes(2));
    }

    @Test
    void aBusyLedgerIsWaitedForOnlyAsLongAsPatienceLasts() {
        mishaps.addAll(Collections.nCopies(9, problem(Code.BACKLOG)));

        assertThatThrownBy(admin::ledger).hasMessageContaining("not now");

        assertThat(pauses).containsExactly(Duration.ofMinutes(1), Duration.ofMinutes(1));
    }

    @Test
    void aHaltOrARefusalIsFinal() {
        mishaps.add(problem(Code.HALTED));
        assertThatThrownBy(admin::me).isInstanceOf(UnavailableException.class);
        mishaps.add(problem(Code.FORBIDDEN));
        assertThatThrownBy(admin::me).isInstanceOf(RefusedException.class);

        assertThat(pauses).isEmpty();
    }

    @Test
    void onlyTheAnchorsThatFoundTheLedgerBusyAreSentAgain() {
        JsonObject busy = new JsonObject().put("status", 503).put("problem", new Problem(Code.UNAVAILABLE, "busy"));
        JsonObject denied = new JsonObject().put("status", 403).put("problem", new Problem(Code.FORBIDDEN, "no"));
        mishaps.add(reply(
                200,
                Map.of(),
                new JsonObject().put("results", List.of(denied, busy)).toString()));

        List<Outcome> outcomes = admin.submitAll(
                Stream.of("a", "b").map(founder::claim).map(Submission::parse).toList());

        assertThat(outcomes).hasExactlyElementsOfTypes(Outcome.Refused.class, Outcome.Stored.class);
        assertThat(admin.entity(ACME)
                        .anchors(Filter.NONE)
                        .map(anchor -> anchor.claim().hash()))
                .containsExactly(TestLedger.hashOf("b"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "<html>", "{}", "{\"results\": [], \"items\": [1]}"})
    void aReplyThatNoLedgerGivesIsNeverAResult(String body) {
        List<Runnable> calls = List.of(
                admin::ledger,
                admin::me,
                admin::entities,
                () -> admin.submitAll(List.of(Submission.parse(founder.claim("a")))));
        for (int status : new int[] {200, 404}) {
            for (Runnable call : calls) {
                mishaps.add(reply(status, Map.of(), body));
                assertThatThrownBy(call::run)
                        .isInstanceOf(UnavailableException.class)
                        .hasMessageContaining("check the URL");
            }
        }
    }

    @Test
    void aListThatStandsStillEnds() {
        mishaps.addAll(Collections.nCopies(2, reply(200, Map.of(), "{\"items\": [], \"next_cursor\": \"x\"}")));

        assertThatThrownBy(() -> admin.entities().toList()).hasMessageContaining("does not advance");
    }

    @Test
    void aListThatGoesRoundOrStaysEmptyEnds() {
        Stream.of("a", "b", "a").forEach(cursor -> mishaps.add(page("", cursor)));
        assertThatThrownBy(() -> admin.entities().toList()).hasMessageContaining("does not advance");

        IntStream.range(0, 5001).forEach(i -> mishaps.add(page("", "c" + i)));
        assertThatThrownBy(() -> admin.entities().toList())
                .isInstanceOf(UnavailableException.class)
                .hasMessageContaining("5000 empty pages");
        assertThat(mishaps).hasSize(1);
    }

    @Test
    void emptyPagesCountOnlyInARow() {
        IntStream.range(0, 6000).forEach(i -> mishaps.add(page(i == 3000 ? "{}" : "", i == 5999 ? null : "c" + i)));

        assertThat(admin.entity(ACME).failures(Filter.NONE).toList()).hasSize(1);
    }

    private static Transport page(String items, String cursor) {
        return reply(
                200,
                Map.of(),
                "{\"items\": [%s], \"next_cursor\": %s}".formatted(items, cursor == null ? null : '"' + cursor + '"'));
    }

    @Test
    void aServerThatStallsIsTriedOnlyTwice() {
        mishaps.addAll(Collections.nCopies(5, _ -> {
            throw new HttpTimeoutException("nothing came for 60 s");
        }));

        assertThatThrownBy(admin::ledger)
                .isInstanceOf(UnavailableException.class)
                .hasMessageContaining("nothing came");
        assertThat(mishaps).hasSize(3);
    }
}
