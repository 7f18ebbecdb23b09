package dev.holdfast.ledger.statement;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.ledger.TestLedger;
import dev.holdfast.ledger.TestLedger.Actor;
import dev.holdfast.ledger.fixtures.Forge;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.map.MapHashes;
import dev.holdfast.ledger.receipt.Receipt;
import dev.holdfast.mcel.UnsupportedException;
import dev.holdfast.mcel.VerificationException;
import dev.holdfast.mcel.checkpoint.Bundle;
import dev.holdfast.mcel.record.LedgerRecord;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** What someone without the ledger's key can do to a statement. Its period has four blocks, with others on each side. */
class EditedStatementTest {
    private static final TestLedger LEDGER = TestLedger.inMemory();
    private static final Actor ADMIN = LEDGER.entity("acme");
    private static final Actor RIVAL = LEDGER.entity("rival");
    private static final List<Instant> STARTS = new ArrayList<>();
    private static final JsonObject EARLIER;
    private static final JsonObject GOOD;

    static {
        String period = fill();
        EARLIER = Statements.fetch(ADMIN, period);
        RIVAL.anchor("one more block");
        LEDGER.seal();
        GOOD = Statements.fetch(ADMIN, period);
    }

    /** Returns the query for the period. */
    private static String fill() {
        String previous = ADMIN.anchor("version 0");
        for (int block = 0; block < 8; block++) {
            STARTS.add(LEDGER.clock.instant());
            previous = ADMIN.anchor(ADMIN.claim("new version " + block).put("supersedes", previous));
            RIVAL.anchor("theirs " + block);
            ADMIN.anchor(ADMIN.claim("kept " + block).put("metadata", Map.of("number", "n" + block)));
            ADMIN.rename("Acme " + block).expect(200);
            LEDGER.seal();
            LEDGER.clock.advance(Duration.ofMinutes(1));
        }
        return "since=" + STARTS.get(2).minusSeconds(5) + "&until="
                + STARTS.get(6).minusSeconds(5);
    }

    private static JsonObject with(String name, Object value) {
        return GOOD.without(name).put(name, value);
    }

    private static JsonObject withRecords(Consumer<List<JsonObject>> edit) {
        List<JsonObject> records = new ArrayList<>(GOOD.objects("records"));
        edit.accept(records);
        return with("records", records);
    }

    private static JsonObject withMember(int index, String name, Object value) {
        return withRecords(
                records -> records.set(index, records.get(index).without(name).put(name, value)));
    }

    /** Anyone can, so no check but that of the checksum may rely on it. */
    private static JsonObject withNewChecksum(JsonObject statement) {
        JsonObject summed = new JsonObject()
                .put(
                        "checkpoint",
                        Bundle.decode(statement.object("state").bytes("checkpoint"))
                                .unverified()
                                .commitment());
        List.of("entity_id", "since", "until").forEach(name -> summed.put(name, statement.value(name)));
        return statement.without().put("checksum", MapHashes.sha256(summed.canonical()));
    }

    private static void assertFails(JsonObject statement, String fault) {
        assertFails(statement.encode(), fault);
    }

    private static void assertFails(byte[] saved, String fault) {
        assertThatThrownBy(() -> Statements.verify(saved, LEDGER.id()))
                .isInstanceOf(VerificationException.class)
                .hasMessageContaining(fault);
    }

    @Test
    void theOrderOfMembersTheSpacingAndTheEncodingMeanNothing() {
        List<String> ids = Statements.verify(GOOD, LEDGER.id()).ids();
        JsonObject reversed = new JsonObject().put("remark", "unknown");
        new ArrayList<>(GOOD.names()).reversed().forEach(name -> reversed.put(name, GOOD.value(name)));

        assertThat(ids).hasSize(12);
        assertThat(withNewChecksum(GOOD)).isEqualTo(GOOD);
        for (byte[] saved : List.of(
                reversed.encode(),
                GOOD.canonical(),
                ("\ufeff" + GOOD.pretty().replace("\n", "\r\n")).getBytes(UTF_8),
                ("\ufeff" + GOOD.pretty()).getBytes(UTF_16LE))) {
            assertThat(Statements.verify(saved, LEDGER.id()).ids()).isEqualTo(ids);
        }
    }

    @Test
    void droppingRepeatingOrReorderingAnyRecordsFails() {
        int count = GOOD.objects("records").size();
        for (int i = 0; i < count; i++) {
            int at = i;
            assertFails(withRecords(records -> records.remove(at)), "not the records that the ledger signed");
            assertFails(withRecords(records -> records.subList(at, count).clear()), "");
            assertFails(withRecords(records -> records.subList(0, at + 1).clear()), "");
            assertFails(withRecords(records -> records.add(at, records.get(at))), "repeated or out of order");
            assertFails(withRecords(records -> Collections.swap(records, at, (at + 1) % count)), "out of order");
        }
        assertFails(GOOD.without("records"), "records is required");
    }

    @Test
    void addingAGenuineRecordOfAnotherPeriodOrEntityFails() {
        List<JsonObject> all = Statements.fetch(ADMIN, "").objects("records");
        int first = all.indexOf(GOOD.objects("records").getFirst());
        JsonObject theirs = Statements.fetch(RIVAL, "since=" + STARTS.get(3).minusSeconds(5))
                .objects("records")
                .getFirst();

        assertFails(withRecords(records -> records.addFirst(all.get(first - 1))), "outside the period");
        assertFails(withRecords(records -> records.add(all.get(first + records.size()))), "outside the period");
        assertFails(withRecords(records -> records.add(4, theirs)), "not one of this entity's");
    }

    @Test
    void alteringAnyRecordItsBlockItsDetailsOrItsStandingFails() {
        List<JsonObject> records = GOOD.objects("records");
        JsonObject current = records.stream()
                .filter(record -> record.has("neighbour"))
                .findFirst()
                .orElseThrow();
        for (int i = 0; i < records.size(); i++) {
            JsonObject entry = records.get(i);
            LedgerRecord record = LedgerRecord.decode(entry.bytes("record"));
            JsonObject payload = JsonObject.parse(record.payload()).put("accepted_at", Instant.EPOCH);
            byte[] flipped = record.encode();
            flipped[flipped.length - 20] ^= 1;

            assertFails(withMember(i, "record", flipped), "does not match its commitment");
            assertFails(
                    withMember(
                            i,
                            "record",
                            LedgerRecord.of(record.header(), payload.canonical())
                                    .encode()),
                    "not the records that the ledger signed");
            assertFails(withMember(i, "block", entry.integer("block") + 1), "");
            assertFails(withMember(i, "details", "{\"salt\":\"\",\"uri\":\"x:y\"}".getBytes(UTF_8)), "other details");
            assertFails(withMember(i, "standing", "withdrawn"), "");
            if (entry.has("standing")) {
                assertFails(withMember(i, "standing", null), "standing is required");
                assertFails(withMember(i, "path", null), "standing that the ledger signed");
            }
            if (entry.has("ended_at")) {
                int at = i;
                JsonObject revived = entry.without("ended_at")
                        .put("standing", "current")
                        .put("path", current.string("path"))
                        .put("neighbour", current.object("neighbour"));
                assertFails(withRecords(edited -> edited.set(at, revived)), "");
                assertFails(withMember(i, "ended_at", entry.time("ended_at").plusSeconds(1)), "standing that the");
            }
        }
    }

    @Test
    void hidingEveryEndingFails() {
        JsonObject allCurrent = withRecords(records -> records.replaceAll(record -> record.has("standing")
                ? record.without("ended_at", "path", "neighbour").put("standing", "current")
                : record));

        assertFails(allCurrent, "standing that the ledger signed");
        assertFails(
                allCurrent.put("endings", GOOD.object("endings").without().put("root", "0".repeat(64))),
                "its endings are not those");
    }

    @Test
    void changingTheEntityThePeriodOrTheCheckpointFails() {
        JsonObject stillTrue = with("until", GOOD.time("until").plusSeconds(1));
        assertFails(stillTrue, "was changed after it was made");
        assertThat(Statements.verify(withNewChecksum(stillTrue), LEDGER.id()).ids())
                .hasSize(12);

        for (JsonObject edited : List.of(
                with("entity_id", "rival"),
                with("since", null),
                with("until", null),
                with("since", GOOD.time("since").minusSeconds(60)),
                with("since", GOOD.time("since").plusSeconds(60)),
                with("until", GOOD.time("until").minusSeconds(60)),
                with("until", GOOD.time("until").plusSeconds(60)),
                with("state", EARLIER.object("state")))) {
            assertFails(edited, "was changed after it was made");
            assertThatThrownBy(() -> Statements.verify(withNewChecksum(edited), LEDGER.id()))
                    .isInstanceOf(VerificationException.class)
                    .hasMessageNotContaining("was changed");
        }
        assertFails(with("since", GOOD.time("until").plusSeconds(1)), "until is before since");
        assertFails(with("since", GOOD.time("since").plusMillis(1)), "whole second");
        assertThatThrownBy(() -> Statements.verify(GOOD, new Forge(9).id())).hasMessageContaining("is from ledger");
    }

    @Test
    void textThatIsCutShortAmbiguousOrTooLargeIsRefused() {
        String text = GOOD.toString();
        byte[] whole = GOOD.encode();
        for (int length = 0; length < whole.length; length += 997) {
            assertFails(Arrays.copyOf(whole, length), "");
        }
        assertFails(Arrays.copyOf(whole, whole.length - 1), "cut short");
        assertFails((text + text).getBytes(UTF_8), "more text");
        assertFails(("{\"records\":[]," + text.substring(1)).getBytes(UTF_8), "records appears twice");
        assertFails(text.replace("\"record\":", "\"record\":1,\"record\":").getBytes(UTF_8), "appears twice");
        assertFails(with("records", List.of(1)), "wrong type");
        assertFails(new byte[] {'{', '"', (byte) 0xe9, '"'}, "not valid Unicode");
        assertFails(withMember(0, "remark", "x".repeat(Receipt.MAX_BYTES + 100_000)), "larger than 16 MiB");
        assertThatThrownBy(() -> Statements.verify(with("format", "holdfast-statement/2"), LEDGER.id()))
                .isInstanceOf(UnsupportedException.class);
    }
}
