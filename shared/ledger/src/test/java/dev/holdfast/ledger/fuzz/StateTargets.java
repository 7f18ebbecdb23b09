package dev.holdfast.ledger.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.ledger.Reply;
import dev.holdfast.ledger.fixtures.Sample;
import dev.holdfast.ledger.fixtures.StateCases;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.json.JsonException;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.json.LongJson;
import dev.holdfast.ledger.map.AnchorStanding;
import dev.holdfast.ledger.map.MapHashes;
import dev.holdfast.ledger.map.Standing;
import dev.holdfast.ledger.mapstore.SmallMap;
import dev.holdfast.ledger.payload.StateRecord;
import dev.holdfast.ledger.receipt.ProvenStanding;
import dev.holdfast.ledger.receipt.Receipt;
import dev.holdfast.ledger.receipt.ReceiptArchive;
import dev.holdfast.ledger.receipt.ReceiptVerifier;
import dev.holdfast.ledger.statement.StatementEntry;
import dev.holdfast.ledger.statement.StatementFile;
import dev.holdfast.ledger.statement.StatementHead;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.checkpoint.Bundle;
import dev.holdfast.mcel.record.LedgerRecord;
import dev.holdfast.mcel.record.RecordHeader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * The parsers of the state map and its proofs. A proof's input leaves out {@code keys} and {@code state}, which would
 * take nearly every mutation, and gets the true ones unless it brings its own. What then verifies must be true.
 */
final class StateTargets {
    private static final JsonObject WHOLE_HISTORY = StateCases.named("statement", "good-all-of-history");
    private static final LedgerId LEDGER = LedgerId.read(WHOLE_HISTORY, "ledger");
    private static final JsonObject SIGNED = new JsonObject()
            .put("keys", WHOLE_HISTORY.object("statement").objects("keys"))
            .put("state", WHOLE_HISTORY.object("statement").object("state"));
    private static final Hash CHECKPOINT = Bundle.decode(SIGNED.object("state").bytes("checkpoint"))
            .unverified()
            .commitment();
    private static final ReceiptVerifier VERIFIER = new ReceiptVerifier(LEDGER);
    private static final LongJson LONG_JSON = new LongJson(StatementFile.RECORDS, 1 << 20);

    private StateTargets() {}

    static List<Target> all(Sample sample) {
        SmallMap map = new SmallMap();
        return List.of(
                stapled("good-superseded", Standing.SUPERSEDED),
                stapled("good-current", Standing.CURRENT),
                archived(),
                statement(),
                new Target(
                        StateTargets::longJson,
                        List.of(bytes("{\"a\":[1],\"records\":[{\"b\":{}},{}],\"c\":\"\\n\"}"))),
                new Target(
                        StateTargets::stateRecord,
                        List.of(StateRecord.of(CHECKPOINT, 1, 0, Hash.ZERO).payload())),
                new Target(SmallMap::decodeNode, map.nodes()),
                new Target(map::readWith, map.objects()),
                standingRequest(sample),
                cursor(sample));
    }

    private static Target stapled(String name, Standing truth) {
        JsonObject receipt = shared("receipt", name);
        Receipt bare = Receipt.parse(receipt.without("standing").encode());
        return new Target(
                input -> {
                    JsonObject members = new JsonObject().put("standing", signed(input));
                    Receipt stapled = new Receipt(bare.proof(), bare.keys(), List.of(), List.of(), members);
                    assertThat(VERIFIER.standing(stapled).map(ProvenStanding::standing))
                            .contains(truth);
                },
                List.of(unsigned(receipt.object("standing"))));
    }

    private static Target archived() {
        JsonObject archive = shared("archive", "archive-good");
        return new Target(
                input -> ReceiptArchive.read(archive.without("standing").put("standing", List.of(signed(input))))
                        .receipts()
                        .forEach(receipt -> VERIFIER.standing(receipt)
                                .ifPresent(
                                        proven -> assertThat(proven.standing()).isEqualTo(Standing.WITHDRAWN))),
                List.of(unsigned(archive.objects("standing").getFirst())));
    }

    private static Target statement() {
        JsonObject ofBirch = shared("statement", "good-no-endings");
        Map<String, List<StatementEntry>> truth = Map.of(
                "acme", entriesOf(WHOLE_HISTORY.object("statement")),
                "birch", entriesOf(ofBirch));
        return new Target(
                input -> {
                    List<StatementEntry> entries = new ArrayList<>();
                    StatementHead head = verify(withChecksum(signed(input)), entries::add);
                    assertThat(entries.stream().map(StateTargets::claimOf))
                            .isEqualTo(truth.get(head.entity().value()).stream()
                                    .filter(entry -> head.period()
                                            .contains(entry.record().header().timestamp()))
                                    .map(StateTargets::claimOf)
                                    .toList());
                },
                Stream.of("good-ended-in-its-own-block", "good-empty-in-the-middle", "good-from-the-start")
                        .map(name -> unsigned(shared("statement", name).without("checksum")))
                        .toList());
    }

    private static List<Object> claimOf(StatementEntry entry) {
        return List.of(
                entry.block(),
                entry.record(),
                Optional.ofNullable(entry.standing()).map(AnchorStanding::ending));
    }

    private static List<StatementEntry> entriesOf(JsonObject statement) {
        List<StatementEntry> entries = new ArrayList<>();
        verify(statement, entries::add);
        return entries;
    }

    private static StatementHead verify(JsonObject statement, Consumer<StatementEntry> each) {
        byte[] saved = statement.encode();
        try {
            return StatementFile.open(() -> new ByteArrayInputStream(saved)).verify(LEDGER, each);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Put right, as anyone can, so that other entities and periods are reached. */
    private static JsonObject withChecksum(JsonObject statement) {
        JsonObject covered = new JsonObject().put("checkpoint", CHECKPOINT);
        Stream.of("entity_id", "since", "until").forEach(name -> covered.put(name, statement.optionalString(name)));
        return statement.put("checksum", MapHashes.sha256(covered.canonical()));
    }

    /** A statement's reader must take nothing that the ordinary reader refuses, and read it the same. */
    private static void longJson(byte[] input) {
        List<JsonObject> elements = new ArrayList<>();
        JsonObject pieced;
        try {
            pieced = LONG_JSON.outline(new ByteArrayInputStream(input));
            LONG_JSON.elements(new ByteArrayInputStream(input), elements::add);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        if (!elements.isEmpty()) {
            pieced.put(StatementFile.RECORDS, elements);
        }
        try {
            assertThat(pieced).isEqualTo(JsonObject.parseSaved(input));
        } catch (JsonException e) {
            throw new AssertionError("only the ordinary reader refused it", e);
        }
    }

    private static void stateRecord(byte[] input) {
        LedgerRecord record =
                LedgerRecord.of(new RecordHeader(1, 0, input.length, RecordHeader.TYPE_EVENT, 0, Hash.ZERO), input);
        StateRecord.rootIn(record)
                .ifPresent(root ->
                        assertThat(StateRecord.of(root, 1, 0, Hash.ZERO)).isEqualTo(record));
    }

    /** The input is a record's header and payload. The payload's hash is put right, so that what lies behind it is reached. */
    private static Target standingRequest(Sample sample) {
        LedgerRecord anchor = sample.acme.receipt(sample.original).proof().record();
        byte[] stored = anchor.encode();
        int header = LedgerRecord.OVERHEAD - Hash.SIZE;
        byte[] valid = ByteBuffer.allocate(stored.length - Hash.SIZE)
                .put(stored, 0, header)
                .put(anchor.payload())
                .array();
        return new Target(
                input -> {
                    byte[] record = input;
                    if (input.length > header) {
                        byte[] payload = Arrays.copyOfRange(input, header, input.length);
                        record = LedgerRecord.of(new RecordHeader(1, 0, payload.length, 2, 0, Hash.ZERO), payload)
                                .encode();
                        System.arraycopy(input, 0, record, 0, header);
                    }
                    Reply reply = sample.ledger.stranger.post("/v1/standing", new JsonObject().put("record", record));
                    assertThat(reply.status()).as(reply::toString).isLessThan(500);
                    assertThat(reply.status() == 200).isEqualTo(Arrays.equals(record, stored));
                },
                List.of(valid));
    }

    /** The input is a cursor before it is spelt in base64: a block, a segment, a record, and eight bytes that bind it. */
    private static Target cursor(Sample sample) {
        String path = sample.acme.path("/statement");
        JsonObject whole = sample.acme.get(path).expect(200);
        Bundle bundle = Bundle.decode(whole.object("state").bytes("checkpoint"));
        byte[] scope = Hash.sha3(bytes("acme null null " + bundle.unverified().commitment()))
                .bytes();
        byte[] valid = ByteBuffer.allocate(28)
                .putLong(bundle.unverified().number())
                .putLong(0)
                .putInt(1)
                .put(scope, 0, Long.BYTES)
                .array();
        List<JsonObject> records = whole.objects(StatementFile.RECORDS);
        return new Target(
                input -> {
                    String cursor = Base64.getUrlEncoder().withoutPadding().encodeToString(input);
                    Reply reply = sample.acme.get(path + "?cursor=" + cursor);
                    assertThat(reply.status()).as(reply::toString).isLessThan(Arrays.equals(input, valid) ? 201 : 500);
                    if (reply.status() == 200) {
                        List<JsonObject> rest = reply.json().objects(StatementFile.RECORDS);
                        assertThat(rest).isEqualTo(records.subList(records.size() - rest.size(), records.size()));
                    }
                },
                List.of(valid));
    }

    private static JsonObject shared(String kind, String name) {
        return StateCases.named(kind, name).object(kind);
    }

    private static byte[] unsigned(JsonObject proof) {
        return proof.without("keys", "state").encode();
    }

    private static JsonObject signed(byte[] input) {
        return new JsonObject().putAll(SIGNED).putAll(JsonObject.parse(input));
    }

    private static byte[] bytes(String text) {
        return text.getBytes(UTF_8);
    }
}
