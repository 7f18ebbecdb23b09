package dev.holdfast.ledger.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.ledger.Reply;
import dev.holdfast.ledger.TestLedger;
import dev.holdfast.ledger.TestLedger.Actor;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.problem.Code;
import dev.holdfast.ledger.restore.Restore;
import dev.holdfast.ledger.state.Keys;
import dev.holdfast.ledger.store.Index;
import dev.holdfast.ledger.store.Item;
import dev.holdfast.ledger.store.Key;
import dev.holdfast.ledger.store.MemoryTable;
import dev.holdfast.ledger.store.StoreException;
import dev.holdfast.ledger.store.Table;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class QuotaTest extends ApiFixture {
    private static final JsonObject EVENT = json("payload", new byte[1]);

    private Reply setQuota(Object quota) {
        return operator.send("PUT", admin.path("/quota"), json("daily_quota", quota));
    }

    private JsonObject usage(Actor reader, String query) {
        return OpenApi.check("GET /v1/entities/{entity_id}/usage", reader.get(admin.path("/usage" + query)))
                .expect(200);
    }

    private void pass(Duration time) {
        ledger.seal();
        ledger.clock.advance(time);
    }

    /** Another process, which tells the watcher the name of each call to the table before it makes it. */
    private TestLedger watched(Consumer<String> watcher) {
        return over((Table) Proxy.newProxyInstance(
                Table.class.getClassLoader(), new Class<?>[] {Table.class}, (_, called, arguments) -> {
                    watcher.accept(called.getName());
                    return called.invoke(table(), arguments);
                }));
    }

    @Test
    void usageCountsEachDaysAnchorsAndEventsWithoutAQuota() {
        String first = admin.anchor("first");
        admin.anchor(admin.claim("second").put("supersedes", first));
        admin.submit(admin.claim("first")).expect(200);
        admin.event("1", EVENT).expect(201);
        admin.grant("auditor");
        ledger.entity("other").anchor("theirs");
        pass(Duration.ofDays(1));
        admin.anchor("third");

        assertThat(usage(operator, "?day=2026-03-01"))
                .isEqualTo(json("entity_id", "acme", "day", "2026-03-01", "anchors", 2, "events", 1, "complete", true)
                        .putOrNull("daily_quota", null));
        assertThat(usage(admin, "").string("day")).isEqualTo("2026-03-02");
        assertThat(usage(admin, "").integer("anchors")).isEqualTo(1);
        assertThat(usage(admin, "?day=0001-01-01").integer("anchors")).isZero();
        assertThat(usage(admin, "?day=9999-12-31").integer("anchors")).isZero();
    }

    @Test
    void pastItsQuotaAnEntityWaitsForTheNextDay() {
        setQuota(2).expect(200);
        admin.anchor("first");
        admin.event("1", EVENT).expect(201);
        List<Item> before = List.copyOf(table().items());

        Reply refused = OpenApi.check("POST /v1/anchors", admin.submit(admin.claim("second")));

        JsonObject problem = refused.expect(Code.QUOTA_EXCEEDED);
        assertThat(problem.time("resets_at")).isEqualTo(Instant.parse("2026-03-02T00:00:00Z"));
        assertThat(problem.integer("daily_quota")).isEqualTo(2);
        assertThat(refused.headers()).containsEntry("Retry-After", "54000");
        OpenApi.check("POST /v1/events", admin.event("2", EVENT)).expect(Code.QUOTA_EXCEEDED);
        assertThat(table().items()).as("a refusal writes nothing").containsExactlyElementsOf(before);

        pass(Duration.ofSeconds(53_990));
        admin.submit(admin.claim("second")).expect(Code.QUOTA_EXCEEDED);
        pass(Duration.ofSeconds(10));
        admin.anchor("second");
        assertThat(auditedAnchors()).hasSize(2);
    }

    @Test
    void allButNewRecordsGoesOnPastTheQuota() {
        Actor other = ledger.entity("other");
        String anchor = admin.anchor(admin.claim("first").put("uri", "https://example.org/1"));
        admin.event("1", EVENT).expect(201);
        setQuota(0).expect(200);
        admin.submit(admin.claim("second")).expect(Code.QUOTA_EXCEEDED);

        admin.submit(admin.claim("first").put("uri", "https://example.org/1")).expect(200);
        admin.event("1", EVENT).expect(200);
        admin.revoke(admin.grant("treasurer"));
        admin.withdraw(anchor).expect(201);
        admin.post("/v1/records/" + anchor + "/erasure", json()).expect(202);
        other.anchor("theirs");
        assertThat(auditedAnchors()).hasSize(2);
    }

    @Test
    void aBatchIsAcceptedUpToTheQuotaAndChargedForNoMore() {
        setFee(1).expect(200);
        credit(10).expect(201);
        admin.anchor("file 4");
        setQuota(3).expect(200);
        List<JsonObject> claims = new ArrayList<>(claims(5));
        claims.addFirst(admin.claim("bad").put("reference_id", ABSENT_ANCHOR));
        claims.add(admin.claim("file 0"));

        assertThat(statuses(admin.batch(claims))).containsExactly(422L, 201L, 201L, 429L, 429L, 200L, 200L);
        assertThat(balance()).isEqualTo(7);
    }

    @Test
    void aFailedWriteUsesNoneOfTheQuota() {
        setQuota(1).expect(200);
        AtomicBoolean isDown = new AtomicBoolean(true);
        Actor there = admin.at(watched(call -> {
            if (isDown.get() && call.startsWith("commit")) {
                throw new StoreException("no answer");
            }
        }));
        there.submit(admin.claim("first")).expect(Code.UNAVAILABLE);
        there.event("1", EVENT).expect(Code.UNAVAILABLE);

        isDown.set(false);

        there.anchor("first");
        there.submit(admin.claim("second")).expect(Code.QUOTA_EXCEEDED);
    }

    @Test
    void anotherProcessFollowsAChangedQuotaWithinFiveSeconds() {
        Actor there = admin.at(over(table()));
        there.anchor("first");
        setQuota(2).expect(200);
        admin.anchor("second");

        pass(Duration.ofSeconds(5));
        there.submit(admin.claim("third")).expect(Code.QUOTA_EXCEEDED);

        operator.delete(admin.path("/quota")).expect(204);
        admin.anchor("third");
        pass(Duration.ofSeconds(5));
        there.anchor("fourth");
        assertThat(logged("quota_set")).hasSize(2);
    }

    @Test
    void manyProcessesPassTheQuotaByLessThanTenSecondsOfSubmissions() {
        int eachSecond = 40;
        setQuota(1000).expect(200);
        List<Actor> processes =
                IntStream.range(0, 4).mapToObj(_ -> admin.at(over(table()))).toList();
        List<JsonObject> claims = claims(40 * eachSecond);

        long accepted = 0;
        for (int i = 0; i < claims.size(); i += 10) {
            accepted += statuses(processes.get(i / 10 % 4).batch(claims.subList(i, i + 10))).stream()
                    .filter(status -> status == 201)
                    .count();
            ledger.clock.advance(Duration.ofMillis(250));
        }

        assertThat(accepted).isBetween(1000L, 1000L + 10L * eachSecond);
        assertThat(usage(operator, "").integer("anchors")).isEqualTo(accepted);
    }

    @Test
    void aNewProcessDoesNotTrustASavedCount() {
        setQuota(151).expect(200);
        anchorAll(claims(150));
        admin.at(over(table())).anchor("saves the count of 150, and then adds one");

        admin.at(over(table())).submit(admin.claim("one too many")).expect(Code.QUOTA_EXCEEDED);
    }

    @Test
    void betweenReadingsAQuotaCostsNoCallToTheTable() {
        List<String> calls = new ArrayList<>();
        TestLedger process = watched(calls::add);
        Actor free = ledger.entity("other").at(process);
        Actor limited = admin.at(process);
        setQuota(10).expect(200);
        free.anchor("first");
        limited.anchor("first");

        calls.clear();
        free.anchor("second");
        limited.anchor("second");

        assertThat(calls).containsExactly("get", "getAll", "commitAll", "get", "getAll", "commitAll");
    }

    @Test
    void aReadingWritesOnlyToSaveALargeCountWhichOtherProcessesThenUse() {
        List<String> calls = new ArrayList<>();
        TestLedger process = watched(calls::add);
        Actor free = ledger.entity("other").at(process);
        Actor limited = admin.at(process);
        setQuota(1000).expect(200);
        Function<Runnable, List<String>> extraCallsOf = submission -> {
            calls.clear();
            submission.run();
            return List.copyOf(calls.subList(calls.lastIndexOf("getAll") + 1, calls.lastIndexOf("commitAll")));
        };

        assertThat(extraCallsOf.apply(() -> free.anchor("1"))).containsExactly("get");
        assertThat(extraCallsOf.apply(() -> limited.anchor("1"))).containsExactly("get", "get", "search", "search");
        anchorAll(claims(100));
        pass(Duration.ofSeconds(5));
        assertThat(extraCallsOf.apply(() -> limited.anchor("2")))
                .containsExactly("get", "get", "search", "search", "commit");
        pass(Duration.ofSeconds(5));
        admin.anchor("counts first");
        assertThat(extraCallsOf.apply(() -> limited.anchor("3"))).containsExactly("get", "get");
    }

    @Test
    void aVeryBusyDayIsCountedInSteps() {
        Instant start = ledger.clock.instant();
        table().putAll(IntStream.range(0, 25_000)
                .mapToObj(i -> Item.of(Key.of("row#" + i), new byte[0])
                        .indexedAt(Index.BY_ENTITY, new Key("anchors#acme", Keys.sortable(start) + i)))
                .toList());
        pass(Duration.ofMinutes(1));

        assertThat(usage(operator, "").flag("complete")).isFalse();
        JsonObject second = usage(operator, "");

        assertThat(second.flag("complete")).isTrue();
        assertThat(second.integer("anchors")).isEqualTo(25_000);
    }

    @Test
    void aDamagedCountIsMadeAgainAndADamagedQuotaRefusesUntilItIsSetAgain() {
        anchorAll(claims(120));
        byte[] damage = "{".getBytes(UTF_8);
        table().putAll(List.of(
                Item.of(new Key("quota#acme", "2026-03-01"), damage).withNumber(1),
                Item.of(Key.of("quota#acme"), damage).withNumber(1)));
        pass(Duration.ofMinutes(1));

        admin.submit(admin.claim("next")).expect(Code.INTERNAL_ERROR);
        admin.submit(admin.claim("next")).expect(Code.INTERNAL_ERROR);
        setQuota(121).expect(200);

        admin.anchor("next");
        assertThat(usage(operator, "").integer("anchors")).isEqualTo(121);
    }

    @Test
    void aRestoreKeepsAQuotaOnlyWithItsTableAndAlwaysKeepsTheUsage() {
        setQuota(1).expect(200);
        admin.anchor("first");
        ledger.seal();
        TestLedger onCopy = over(table().copy());
        TestLedger onEmpty = over(new MemoryTable());

        Restore.run(onCopy.stores, ledger.id(), Duration.ZERO);
        Restore.run(onEmpty.stores, ledger.id(), Duration.ZERO);

        admin.at(onCopy).submit(admin.claim("second")).expect(Code.QUOTA_EXCEEDED);
        JsonObject rebuilt = usage(operator.at(onEmpty), "");
        assertThat(rebuilt.integer("anchors")).isEqualTo(1);
        assertThat(rebuilt.optionalInteger("daily_quota")).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"yesterday", "2026-02-30", "2026-3-1", "%2B999999999-12-31", "2026-03-01T00:00:00Z"})
    void aDayMustBeADate(String day) {
        assertInvalid(admin.get(admin.path("/usage?day=" + day)), "day");
    }

    @Test
    void aQuotaMustBeAWholeNumber() {
        assertInvalid(setQuota(-1), "daily_quota");
        assertInvalid(setQuota("many"), "daily_quota");
        assertInvalid(operator.send("PUT", admin.path("/quota"), json()), "daily_quota");
    }
}
