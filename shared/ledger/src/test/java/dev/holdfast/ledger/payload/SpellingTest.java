package dev.holdfast.ledger.payload;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.ledger.fixtures.Sample;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.MalformedException;
import dev.holdfast.mcel.record.LedgerRecord;
import dev.holdfast.mcel.record.RecordHeader;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** What the API forgives in a request is damage in a record, in every member of every kind. */
class SpellingTest {
    private static final List<LedgerRecord> RECORDS = new Sample()
            .ledger.records().stream()
                    .filter(record -> !StateRecord.closesBlock(record))
                    .toList();

    /** Any other text in these is another value, not another spelling. */
    private static final Set<String> FREE = Set.of("kind", "salt", "batch");

    private static final Set<String> CASE_MATTERS = Set.of(
            "record_id",
            "anchor_id",
            "event_id",
            "previous",
            "follows",
            "replaces",
            "withdraws",
            "grant",
            "supersedes",
            "signing_key",
            "signature",
            "public_key",
            "payload");

    @Test
    void aSpaceOrAnotherCaseIsRefusedByName() {
        for (LedgerRecord record : RECORDS) {
            JsonObject json = JsonObject.parse(record.payload());
            assertThat(read(record, json)).isPresent();
            for (String name : json.names()) {
                if (!FREE.contains(name) && json.value(name).orElseThrow() instanceof String text) {
                    assertRefused(record, name, " " + text);
                    if (!CASE_MATTERS.contains(name)) {
                        String upper = text.toUpperCase(Locale.ROOT);
                        assertRefused(record, name, upper.equals(text) ? text.toLowerCase(Locale.ROOT) : upper);
                    }
                }
            }
        }
    }

    @Test
    void soIsAWordInAListOrAHashInAnObject() {
        assertRefused(first("revocation"), "roles", List.of("Treasurer"));
        assertRefused(first("policy"), "allowed_kinds", List.of("anchor", " event"));
        JsonObject predecessor = new JsonObject()
                .put("ledger_id", "ab".repeat(32))
                .put("checkpoint", 1)
                .put("commitment", "AB".repeat(32));
        assertThatThrownBy(() -> readWith(first("genesis"), "predecessor", predecessor))
                .hasMessageContaining("commitment is not spelt");
    }

    @Test
    void aDefaultMayBeWrittenOutAListReorderedAndAMemberAdded() {
        assertThat(readWith(first("anchor"), "fee", 0)).isEqualTo(Envelope.of(first("anchor")));
        assertThat(readWith(first("anchor"), "later", " X")).isEqualTo(Envelope.of(first("anchor")));
        assertThat(readWith(first("policy"), "allowed_kinds", List.of("event", "anchor")))
                .isEqualTo(Envelope.of(first("policy")));
    }

    private static LedgerRecord first(String kind) {
        return RECORDS.stream()
                .filter(record ->
                        JsonObject.parse(record.payload()).string("kind").equals(kind))
                .findFirst()
                .orElseThrow();
    }

    private static void assertRefused(LedgerRecord record, String name, Object value) {
        assertThatThrownBy(() -> readWith(record, name, value), "%s as %s", name, value)
                .isInstanceOf(MalformedException.class)
                .hasMessageContaining(name);
    }

    private static Optional<Envelope> readWith(LedgerRecord record, String name, Object value) {
        return read(record, JsonObject.parse(record.payload()).put(name, value));
    }

    private static Optional<Envelope> read(LedgerRecord like, JsonObject json) {
        byte[] payload = json.canonical();
        return Envelope.of(LedgerRecord.of(
                new RecordHeader(1, 0, payload.length, like.header().type(), 0, Hash.ZERO), payload));
    }
}
