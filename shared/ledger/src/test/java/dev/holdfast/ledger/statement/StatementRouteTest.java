package dev.holdfast.ledger.statement;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.ledger.ReleasedCode;
import dev.holdfast.ledger.Reply;
import dev.holdfast.ledger.TestLedger;
import dev.holdfast.ledger.TestLedger.Actor;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.map.MapHashes;
import dev.holdfast.ledger.problem.Code;
import dev.holdfast.ledger.prove.StatementPages;
import dev.holdfast.ledger.statement.Statements.Verified;
import dev.holdfast.ledger.store.MemoryBucket;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.record.LedgerRecord;
import dev.holdfast.mcel.record.RecordHeader;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class StatementRouteTest {
    private final TestLedger ledger = TestLedger.inMemory();
    private final Actor admin = ledger.entity("acme");

    private Verified verified(String query) {
        return Statements.verify(Statements.fetch(admin, query), ledger.id());
    }

    private void sealAndWait() {
        ledger.seal();
        ledger.clock.advance(Duration.ofMinutes(1));
    }

    /** Straight from the bucket, without the map. */
    private static List<LedgerRecord> recordsOf(String entity, TestLedger ledger) {
        return ledger.records().stream()
                .filter(record -> record.header().type() != RecordHeader.TYPE_KEY_ROTATION)
                .filter(record ->
                        JsonObject.parse(record.payload()).value("entity_id").equals(Optional.of(entity)))
                .toList();
    }

    private static List<LedgerRecord> recordsIn(Verified statement) {
        return statement.entries().stream().map(StatementEntry::record).toList();
    }

    @Test
    void everyPeriodHoldsExactlyItsRecordsFromBeforeTheLedgerToAfterIt() {
        Actor rival = ledger.entity("rival");
        List<Instant> times = new ArrayList<>(List.of(Instant.EPOCH));
        for (int block = 0; block < 7; block++) {
            times.add(ledger.clock.instant());
            rival.anchor("before " + block);
            if (block != 3) {
                admin.anchor("first " + block);
                rival.anchor("between " + block);
                admin.anchor("second " + block);
            }
            sealAndWait();
        }
        times.add(ledger.clock.instant());
        times.add(times.get(2).plusMillis(1));
        List<LedgerRecord> all = recordsOf("acme", ledger);

        assertThat(recordsIn(verified(""))).isEqualTo(all).hasSize(14);
        for (Instant since : times) {
            for (Instant until :
                    times.stream().filter(time -> !time.isBefore(since)).toList()) {
                Verified statement = verified("since=" + since + "&until=" + until);

                assertThat(recordsIn(statement))
                        .as("from %s until %s", since, until)
                        .isEqualTo(all.stream()
                                .filter(record -> {
                                    Instant time = Instant.ofEpochSecond(
                                            record.header().timestamp());
                                    return !time.isBefore(since) && time.isBefore(until);
                                })
                                .toList());
                assertThat(statement.head().isOpen())
                        .isEqualTo(until.isAfter(statement.head().asOf()));
            }
        }
    }

    @Test
    void standingsAreAsOfTheCheckpointEvenWhereThatIsAfterThePeriodAndEndsInARotation() {
        String kept = admin.anchor("kept");
        String corrected = admin.anchor("corrected");
        String withdrawn = admin.anchor("withdrawn");
        sealAndWait();
        String period = "until=" + ledger.clock.instant().minusSeconds(1);
        admin.anchor(admin.claim("correction").put("supersedes", corrected));
        admin.withdraw(withdrawn).expect(201);
        ledger.rotate();

        assertThat(verified(period).standings())
                .isEqualTo(Map.of(kept, "current", corrected, "superseded", withdrawn, "withdrawn"));
        assertThat(verified("").standings()).hasSize(4);
    }

    @Test
    void withheldAndErasedDetailsAreAbsent() {
        String erased = admin.anchor(admin.claim("a").put("metadata", Map.of("name", "nightjar")));
        admin.anchor(admin.claim("b").put("metadata", Map.of("name", "heron")));
        ledger.seal();
        assertThat(textOf(Statements.fetch(admin, ""))).contains("nightjar", "heron", "acme Ltd");

        admin.post("/v1/records/" + erased + "/erasure", new JsonObject()).expect(202);
        ledger.seal();

        assertThat(textOf(Statements.fetch(admin, ""))).contains("heron").doesNotContain("nightjar");
        assertThat(textOf(Statements.fetch(admin, "details=false"))).doesNotContain("heron", "acme Ltd");
        assertThat(verified("details=false").ids()).isEqualTo(verified("").ids());
    }

    @Test
    void itHoldsNoByteOfAnotherEntitysIdsHashesOrKeys() {
        Actor rival = ledger.publicEntity("rivalcorp");
        List<String> secrets = new ArrayList<>(List.of("rivalcorp", rival.address.substring(2)));
        for (int i = 0; i < 3; i++) {
            admin.withdraw(admin.anchor("ours " + i)).expect(201);
            String theirs = rival.anchor("theirs " + i);
            rival.withdraw(theirs).expect(201);
            admin.anchor("also ours " + i);
            secrets.addAll(List.of(
                    theirs.substring(4), TestLedger.hashOf("theirs " + i).hex()));
            sealAndWait();
        }
        // Like any receipt, the state record's proof holds the salted commitment of its neighbour in the block.
        admin.anchor("last");
        ledger.seal();
        JsonObject theirs = Statements.fetch(rival, "");
        List<Hash> hashes = new ArrayList<>(List.of(
                MapHashes.entityKey(new EntityId("rivalcorp")),
                theirs.object("list").hash("key"),
                theirs.object("endings").hash("key"),
                theirs.object("endings").hash("root")));
        recordsOf("rivalcorp", ledger)
                .forEach(record -> hashes.addAll(List.of(record.commitment(), record.payloadCommitment())));
        hashes.forEach(hash -> secrets.addAll(List.of(hash.hex(), new String(hash.bytes(), ISO_8859_1))));

        assertThat(textOf(Statements.fetch(admin, ""))).contains(admin.address).doesNotContain(secrets);
    }

    /** Every string, with whatever base64 hides. */
    private static String textOf(Object json) {
        return switch (json) {
            case JsonObject object ->
                textOf(object.names().stream()
                        .flatMap(name -> object.value(name).stream())
                        .toList());
            case List<?> list -> list.stream().map(StatementRouteTest::textOf).collect(Collectors.joining("\n"));
            case String text
            when text.length() % 4 == 0 && text.matches("[A-Za-z0-9+/]+=*") ->
                text + new String(Base64.getDecoder().decode(text), ISO_8859_1);
            default -> json.toString();
        };
    }

    @Test
    @Tag("slow")
    void pagesSplitALargeSegmentAndKeepTheFirstPagesCheckpoint() {
        String first = admin.anchor("first");
        for (int batch = 0; batch < 2; batch++) {
            int from = 1000 * batch;
            admin.batch(IntStream.range(from, from + 1000)
                    .mapToObj(i -> admin.claim("file " + i))
                    .toList());
        }
        String last = admin.anchor("last");
        ledger.seal();
        List<LedgerRecord> sealed = recordsOf("acme", ledger);

        List<Reply> pages = Statements.pages(admin, "", () -> {
            admin.withdraw(first);
            admin.withdraw(last);
            ledger.rotate();
        });

        Verified statement = Statements.verify(Statements.joined(pages), ledger.id());
        assertThat(pages).map(page -> page.json().objects("records").size()).containsExactly(1000, 1000, 4);
        assertThat(recordsIn(statement)).isEqualTo(sealed);
        assertThat(statement.standings()).containsEntry(first, "current").containsEntry(last, "current");
    }

    @Test
    @Tag("slow")
    void aPageIsBoundedInBytesAndInBlocks() {
        Map<String, String> bulky =
                IntStream.range(0, 16).boxed().collect(Collectors.toMap(i -> "k" + i, _ -> "x".repeat(256)));
        admin.batch(IntStream.range(0, 600)
                .mapToObj(i -> admin.claim("bulky " + i).put("metadata", bulky))
                .toList());
        for (int i = 0; i < 40; i++) {
            admin.event("event " + i, new JsonObject().put("payload", new byte[60_000]))
                    .expect(201);
        }
        sealAndWait();
        String later = "since=" + ledger.clock.instant().minusSeconds(1);
        for (int i = 0; i <= StatementPages.MAX_SEGMENTS; i++) {
            admin.anchor("single " + i);
            ledger.seal();
        }

        List<Reply> pages = Statements.pages(admin, "", () -> {});

        assertThat(pages).map(page -> page.body().length).allMatch(bytes -> bytes < 3_001_000);
        assertThat(recordsIn(Statements.verify(Statements.joined(pages), ledger.id())))
                .isEqualTo(recordsOf("acme", ledger));
        assertThat(Statements.pages(admin, later, () -> {}))
                .map(page -> page.json().objects("records").size())
                .containsExactly(StatementPages.MAX_SEGMENTS, 1);
    }

    @Test
    void aPeriodThatCannotBeIsRefusedAndAnUnsealedEntityIsPending() {
        assertThat(admin.get(admin.path("/statement")).expect(202).string("status"))
                .isEqualTo("pending");
        ledger.seal();

        Map.of(
                        "since=2026-03-02&until=2026-03-01", "until",
                        "since=yesterday", "since",
                        "until=9999-12-31T23:59:59.5Z", "until",
                        "details=perhaps", "details",
                        "cursor=abc", "cursor")
                .forEach((query, field) -> assertRefused(admin, query, field));
    }

    @Test
    void damagedRecordsAreNeverGivenOut() {
        admin.anchor("minutes");
        ledger.seal();
        MemoryBucket bucket = (MemoryBucket) ledger.stores.bucket();
        String name = Layout.records(verified("").entries().getLast().block());
        byte[] stored = bucket.read(name).orElseThrow();
        stored[new String(stored, ISO_8859_1).indexOf("sha256:") + 10] ^= 1;
        bucket.overwrite(name, stored);

        admin.get(admin.path("/statement")).expect(Code.INTERNAL_ERROR);
    }

    @Test
    @Tag("slow")
    void aLedgerBegunByTheReleasedCodeGivesItsOldRecordsAfterAnUpgradeAndRefusesForeignCursors() {
        TestLedger old = ReleasedCode.found(TestLedger.memoryStores());
        ReleasedCode released = new ReleasedCode(old.stores, old.clock, 5);
        Actor member = old.sendingTo(released::handle).entity("acme");
        Actor rival = old.entity("rival");
        String draft = member.anchor("draft");
        released.seal(() -> true);
        String correction = member.anchor(member.claim("final").put("supersedes", draft));
        member.batch(IntStream.range(0, 1000)
                .mapToObj(i -> member.claim("file " + i))
                .toList());
        released.seal(() -> true);
        old.sendingTo(old.api::handle);
        member.get(member.path("/statement")).expect(Code.UPGRADE_REQUIRED);

        old.operator.post("/v1/ledger/upgrade", new JsonObject()).expect(202);
        old.seal();

        Verified statement = Statements.verify(Statements.fetch(member, ""), old.id());
        assertThat(recordsIn(statement)).isEqualTo(recordsOf("acme", old));
        assertThat(statement.standings()).containsEntry(draft, "superseded").containsEntry(correction, "current");

        String cursor = member.get(member.path("/statement")).json().string("next_cursor");
        assertRefused(rival, "cursor=" + cursor, "cursor");
        assertRefused(member, "since=2000-01-01&cursor=" + cursor, "cursor");
        Stream.<Consumer<ByteBuffer>>of(
                        edit -> edit.putLong(0, edit.getLong(0) - 1),
                        edit -> edit.putLong(0, edit.getLong(0) + 1),
                        edit -> edit.putLong(0, -1),
                        edit -> edit.putLong(8, -1),
                        edit -> edit.putLong(8, Long.MAX_VALUE),
                        edit -> edit.putInt(16, -1),
                        edit -> edit.putInt(16, Integer.MAX_VALUE))
                .forEach(edit -> {
                    byte[] bytes = Base64.getUrlDecoder().decode(cursor);
                    edit.accept(ByteBuffer.wrap(bytes));
                    assertRefused(
                            member,
                            "cursor="
                                    + new String(
                                            Base64.getUrlEncoder()
                                                    .withoutPadding()
                                                    .encode(bytes),
                                            UTF_8),
                            "cursor");
                });
    }

    private static void assertRefused(Actor member, String query, String field) {
        assertThat(member.get(member.path("/statement?" + query))
                        .expect(Code.INVALID_FIELD)
                        .string("field"))
                .isEqualTo(field);
    }
}
