package dev.holdfast.ledger.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.holdfast.ledger.Reply;
import dev.holdfast.ledger.TestClock;
import dev.holdfast.ledger.TestLedger;
import dev.holdfast.ledger.audit.Audit;
import dev.holdfast.ledger.audit.AuditState;
import dev.holdfast.ledger.fixtures.Forge;
import dev.holdfast.ledger.fixtures.Sample;
import dev.holdfast.ledger.history.BlockDetails;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.json.JsonException;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.payload.Change;
import dev.holdfast.ledger.payload.Details;
import dev.holdfast.ledger.payload.Payload;
import dev.holdfast.ledger.payload.Setting;
import dev.holdfast.ledger.receipt.CheckFailedException;
import dev.holdfast.ledger.receipt.Receipt;
import dev.holdfast.ledger.receipt.ReceiptArchive;
import dev.holdfast.ledger.seal.GenesisOptions;
import dev.holdfast.ledger.state.Accepted;
import dev.holdfast.ledger.state.Entity;
import dev.holdfast.ledger.state.Keys;
import dev.holdfast.ledger.state.LatestName;
import dev.holdfast.ledger.state.Mark;
import dev.holdfast.ledger.state.Member;
import dev.holdfast.ledger.state.QueueEntry;
import dev.holdfast.ledger.state.Settings;
import dev.holdfast.ledger.store.Item;
import dev.holdfast.ledger.store.Key;
import dev.holdfast.ledger.store.Stores;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.McelException;
import dev.holdfast.mcel.record.LedgerRecord;
import dev.holdfast.mcel.record.RecordHeader;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.MethodSource;

/** An input's first byte chooses a parser. Whatever the rest is, it is read soundly or refused with a typed error. */
class LedgerFuzz {
    private static final Sample SAMPLE = new Sample();
    private static final List<Item> ITEMS = SAMPLE.table.items();
    private static final Forge SMALL = new Forge(1);

    private static final List<Target> OWN_TARGETS = List.of(
            new Target(
                    LedgerFuzz::json,
                    List.of("{\"a\":[1,-2.5,null,{\"\\u00e9\":true}],\"b\":\"\\n\"}".getBytes(UTF_8))),
            new Target(
                    LedgerFuzz::payload,
                    SAMPLE.ledger.records().stream()
                            .map(LedgerRecord::payload)
                            .filter(payload -> payload.length < 1000)
                            .toList()),
            new Target(LedgerFuzz::receipt, List.of(smallReceipt().toJson().encode())),
            new Target(LedgerFuzz::archive, List.of(smallArchive())),
            new Target(LedgerFuzz::state, List.of(smallState())),
            new Target(
                    input -> BlockDetails.decode(input).values().forEach(Details::fields),
                    List.of(SAMPLE.bucket.read(Layout.details(5)).orElseThrow())),
            item(Keys.RECORD, Accepted::read),
            item(Keys.ENTITY, Key.SOLE, Entity::read),
            item(Keys.MEMBER, Key.SOLE, Member::read),
            item(Keys.SETTINGS.partition(), Settings::read),
            item(Keys.MARK.partition(), Mark::read),
            new Target(
                    input -> QueueEntry.read(Item.of(QueueEntry.key("0"), input)),
                    List.of(new QueueEntry("0", Map.of(new RecordId("a"), Hash.ZERO), 1)
                            .item()
                            .data())),
            new Target(LedgerFuzz::request, requests()),
            item(Keys.MEMBER, "name", LatestName::read));

    private static final List<Target> TARGETS = Stream.concat(OWN_TARGETS.stream(), StateTargets.all(SAMPLE).stream())
            .toList();

    static Stream<byte[]> validInputs() {
        return IntStream.range(0, TARGETS.size())
                .boxed()
                .flatMap(i -> TARGETS.get(i).validInputs().stream()
                        .map(valid -> ByteBuffer.allocate(1 + valid.length)
                                .put(i.byteValue())
                                .put(valid)
                                .array()));
    }

    @MethodSource("validInputs")
    @FuzzTest
    void anyInputIsReadSoundlyOrRefused(byte[] input) {
        if (input.length > 0) {
            Target target = TARGETS.get(Math.floorMod(input[0], TARGETS.size()));
            byte[] rest = Arrays.copyOfRange(input, 1, input.length);
            try {
                target.parser().accept(rest);
            } catch (JsonException | McelException | CheckFailedException refusal) {
                assertThat(refusal.getMessage()).isNotBlank();
                assertThat(target.validInputs())
                        .as("refused: %s", refusal)
                        .noneMatch(valid -> Arrays.equals(valid, rest));
            }
        }
    }

    private static void json(byte[] input) {
        JsonObject json = JsonObject.parseSaved(input);
        assertThat(JsonObject.parse(json.encode())).isEqualTo(json);
        assertThat(JsonObject.parse(json.pretty().getBytes(UTF_8))).isEqualTo(json);
    }

    private static void payload(byte[] input) {
        int type = new String(input, ISO_8859_1).matches(".*\"kind\":\"(genesis|policy)\".*") ? 4 : 2;
        Payload.of(LedgerRecord.of(new RecordHeader(1, 0, input.length, type, 0, Hash.ZERO), input))
                .ifPresent(payload ->
                        assertThat(Payload.decode(payload.encode()).encode()).isEqualTo(payload.encode()));
    }

    private static Receipt smallReceipt() {
        return Receipt.of(SMALL.proof(1), SMALL.keys(), List.of());
    }

    /** The ledger has one record, so a receipt that verifies is of that one. */
    private static void requireGenuine(Receipt receipt) {
        assertThat(receipt.verify(SMALL.id()).record()).isEqualTo(SMALL.proof(1).record());
    }

    private static void receipt(byte[] input) {
        requireGenuine(Receipt.parse(input));
    }

    private static byte[] smallArchive() {
        ReceiptArchive archive = new ReceiptArchive();
        archive.add(smallReceipt());
        return archive.toJson().encode();
    }

    private static void archive(byte[] input) {
        ReceiptArchive.read(JsonObject.parseSaved(input)).receipts().forEach(LedgerFuzz::requireGenuine);
    }

    private static byte[] smallState() {
        Forge ledger = new Forge(1);
        ledger.register("acme").change(null, new Change.Credit(1));
        ledger.set(new Setting.Fee(1));
        ledger.seal();
        return JsonObject.parse(Audit.ledger(ledger.bucket, ledger.id(), Audit.Options.DEFAULT)
                        .state()
                        .encode())
                .put("keys", List.of())
                .encode();
    }

    /** With the checksum put right, so that what lies behind it is reached. */
    private static void state(byte[] input) {
        JsonObject json = JsonObject.parse(input).without("checksum");
        AuditState state = AuditState.decode(
                json.put("checksum", Hash.sha3(json.canonical())).encode());
        assertThat(AuditState.decode(state.encode()).encode()).isEqualTo(state.encode());
    }

    private static Target item(String prefix, Consumer<Item> reader) {
        return item(prefix, "", reader);
    }

    private static Target item(String prefix, String sortPrefix, Consumer<Item> reader) {
        return new Target(
                input -> reader.accept(Item.of(Key.of(prefix), input)),
                ITEMS.stream()
                        .filter(item -> item.key().partition().startsWith(prefix) && item.data().length < 1000)
                        .filter(item -> item.key().sort().startsWith(sortPrefix))
                        .map(Item::data)
                        .limit(3)
                        .toList());
    }

    /** Each is who sends it, the method, the target and the body, on a line of its own. */
    private static List<byte[]> requests() {
        TestLedger.Actor acme = SAMPLE.acme;
        JsonObject claim = acme.claim("fuzzed").put("uri", "urn:a").put("metadata", Map.of("a", "b"));
        return Stream.of(
                        "m\nPOST\n/v1/anchors\n" + claim,
                        "m\nPOST\n/v1/anchors/batch\n" + new JsonObject().put("anchors", List.of(claim)),
                        "m\nPOST\n/v1/events\n{\"entity_id\":\"acme\",\"event_type\":\"a\",\"payload\":\"AA==\"}",
                        "m\nPOST\n/v1/entities/acme/roles\n{\"role\":\"auditor\"}",
                        "m\nPOST\n/v1/anchors/" + SAMPLE.original + "/withdrawal\n{\"reason\":\"a\"}",
                        "m\nPOST\n/v1/records/" + SAMPLE.original + "/erasure\n{}",
                        "m\nPOST\n/v1/entities/acme/anchors/lookup\n{\"hashes\":[\"" + TestLedger.hashOf("a") + "\"]}",
                        "m\nPOST\n/v1/entities/acme/roles\n{\"role\":\"auditor\",\"identity\":{\"issuer\":\"a\",\"claims\":{\"sub\":\"b\"}}}",
                        "m\nPOST\n/v1/entities/acme/invitations\n{\"role\":\"auditor\",\"expires_in\":60}",
                        "s\nPOST\n/v1/invitations/accept\n{\"invitation\":\"hfi_" + "0".repeat(40) + "_9999999999_"
                                + "0".repeat(64) + "\"}",
                        "m\nPOST\n/v1/receipts\n{\"ids\":[\"" + SAMPLE.original + "\"]}",
                        "m\nGET\n/v1/entities/acme/anchors?limit=1&order=asc&since=2026-01-01T00:00:00Z&cursor=AA\n",
                        "m\nGET\n/v1/anchors/" + SAMPLE.original + "/history?limit=1\n",
                        "s\nGET\n/v1/anchors?hash=" + TestLedger.hashOf("report 1") + "\n",
                        "o\nPOST\n/v1/entities\n{\"entity_id\":\"cedar\",\"display_name\":\"Cedar\",\"visibility\":\"public\"}",
                        "o\nPOST\n/v1/entities/acme/credits\n{\"amount\":5}",
                        "o\nPUT\n/v1/ledger/policy\n{\"max_payload_bytes\":9000,\"allowed_kinds\":[\"anchor\"]}")
                .map(request -> request.getBytes(UTF_8))
                .toList();
    }

    /** On a copy of the table, so that a finding needs no earlier input. */
    private static void request(byte[] input) {
        String[] parts = new String(input, ISO_8859_1).split("\n", 4);
        if (parts.length == 4) {
            Stores stores =
                    new Stores(SAMPLE.table.copyKeepingIdentity(), SAMPLE.bucket, SAMPLE.ledger.stores.keyWrapper());
            TestLedger ledger = new TestLedger(stores, GenesisOptions.DEFAULT, new TestClock(), 2);
            TestLedger.Actor actor = switch (parts[0]) {
                case "m" -> SAMPLE.acme.at(ledger);
                case "o" -> ledger.operator;
                default -> ledger.stranger;
            };
            Reply reply =
                    actor.send(parts[1], parts[2], Map.of("idempotency-key", "fuzzed"), parts[3].getBytes(ISO_8859_1));
            assertThat(reply.status()).as(() -> reply + " " + ledger.log).isLessThan(500);
        }
    }
}
