package dev.holdfast.ledger.payload;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.ledger.ReleasedCode;
import dev.holdfast.ledger.TestLedger;
import dev.holdfast.ledger.fixtures.Sample;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.signin.TestIssuer;
import dev.holdfast.mcel.record.LedgerRecord;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RecordBodyTest {
    private final List<LedgerRecord> records = Stream.of(new Sample().ledger, upgraded())
            .flatMap(ledger -> ledger.records().stream())
            .toList();

    private static TestLedger upgraded() {
        TestLedger ledger = ReleasedCode.found(TestLedger.memoryStores()).trusting(TestIssuer.NEVER_ASKED);
        ledger.operator.post("/v1/ledger/upgrade", new JsonObject()).expect(202);
        ledger.seal();
        TestLedger.Actor admin = ledger.entity("acme");
        admin.bind("auditor", "pat").expect(201);
        admin.disclose(false).expect(200);
        String anchor = admin.anchor(admin.claim("contract").put("uri", "ipfs://a"));
        admin.post("/v1/records/" + anchor + "/erasure", new JsonObject()).expect(202);
        ledger.seal();
        return ledger;
    }

    /** The compiler cannot tell that a kind lacks its case in {@link RecordBody#read}, or a record in the sample. */
    @Test
    void everyKindIsReadBackFromTheSampleLedger() {
        List<Class<?>> read = records.stream()
                .flatMap(record -> Envelope.of(record).stream())
                .<Class<?>>map(envelope -> envelope.body().getClass())
                .toList();

        assertThat(read).hasSameElementsAs(kindsOf(RecordBody.class).toList());
    }

    @Test
    void aPayloadEncodesToTheBytesThatItWasReadFrom() {
        assertThat(records)
                .filteredOn(record -> Payload.of(record).isPresent())
                .isNotEmpty()
                .allSatisfy(record -> {
                    Payload payload = Payload.of(record).orElseThrow();
                    // The Java API's genesis has no place for the level.
                    byte[] expected = JsonObject.parse(record.payload())
                            .without("format_level")
                            .canonical();
                    assertThat(payload.encode()).isEqualTo(expected);
                    assertThat(Payload.decode(record.payload()).encode()).isEqualTo(expected);
                });
    }

    private static Stream<Class<?>> kindsOf(Class<?> type) {
        return type.isSealed()
                ? Stream.of(type.getPermittedSubclasses()).flatMap(RecordBodyTest::kindsOf)
                : Stream.of(type);
    }
}
