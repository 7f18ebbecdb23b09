package dev.holdfast.ledger.api;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.ledger.Reply;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.problem.Code;
import dev.holdfast.mcel.record.RecordHeader;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class PolicyRoutesTest extends ApiFixture {
    private static final Object[] NOTHING_PASSES = {
        "max_payload_bytes", 1, "allowed_kinds", List.of(), "require_encryption", true
    };

    private Reply plainEvent(String key) {
        return admin.event(key, json("payload", new byte[300]));
    }

    private Reply encryptedEvent(String key, int size) {
        return admin.event(key, json("payload", new byte[size], "encryption", json("cipher", "aes-256-gcm")));
    }

    @Test
    void everyEnabledRuleIsApplied() {
        setPolicy("max_payload_bytes", 1000, "allowed_kinds", List.of("event"), "require_encryption", true)
                .expect(200);

        admin.submit(admin.claim("x")).expect(Code.RECORD_TYPE_DENIED);
        assertRefused(plainEvent("1"), Code.PLAINTEXT_DENIED, "encryption");
        encryptedEvent("1", 1000).expect(Code.PAYLOAD_TOO_LARGE);
        encryptedEvent("1", 100).expect(201);
    }

    @Test
    void aRuleThatIsLeftOutIsOff() {
        setPolicy(NOTHING_PASSES).expect(200);
        setPolicy("allowed_kinds", List.of("anchor"), "require_encryption", true)
                .expect(200);

        admin.anchor("x");
        encryptedEvent("1", 100).expect(Code.RECORD_TYPE_DENIED);
        setPolicy().expect(200);
        plainEvent("1").expect(201);
    }

    @Test
    void theSizeRuleCountsTheSealedPayload() {
        plainEvent("1").expect(201);
        ledger.seal();
        int size = ledger.lastAccepted().payload().length;

        setPolicy("max_payload_bytes", size).expect(200);
        plainEvent("2").expect(201);
        setPolicy("max_payload_bytes", size - 1).expect(200);
        plainEvent("3").expect(Code.PAYLOAD_TOO_LARGE);
    }

    @Test
    void itNeverStrandsWhatWasAccepted() {
        String anchor = admin.anchor("minutes");
        String event = plainEvent("1").expect(201).string("event_id");

        setPolicy(NOTHING_PASSES).expect(200);

        assertThat(auditedAnchors()).containsExactly(anchor);
        admin.receipt(event).verify(ledger.id());
        admin.submit(admin.claim("minutes")).expect(200);
        plainEvent("1").expect(200);
    }

    @Test
    void itNeverBlocksAdministrationOrRotation() {
        String policy = setPolicy(NOTHING_PASSES).expect(200).string("record_id");

        ledger.entity("another");
        admin.revoke(admin.grant("secretary"));
        admin.registerSigningKey();
        update(admin, "require_signatures", true).expect(200);
        operator.post(admin.path("/recover"), json()).expect(201);
        setFee(1).expect(200);
        credit(1).expect(201);
        ledger.rotate();
        auditedAnchors();

        JsonObject state = stranger.get("/v1/ledger").expect(200);
        assertThat(state.integer("epoch")).isEqualTo(2);
        assertThat(state.object("policy")).isEqualTo(json(NOTHING_PASSES));
        assertThat(stranger.receipt(policy)
                        .verify(ledger.id())
                        .record()
                        .header()
                        .type())
                .isEqualTo(RecordHeader.TYPE_POLICY);
        assertInvalid(setPolicy("allowed_kinds", List.of("grant")), "allowed_kinds");
    }

    @Test
    void aRetriedRotationRotatesOnce() {
        List<String> answers = new ArrayList<>();
        for (int retry = 0; retry < 2; retry++) {
            answers.add(operator.post("/v1/ledger/rotate-key", json("epoch", 2))
                    .expect(202)
                    .string("status"));
            ledger.seal();
        }

        assertThat(answers).containsExactly("pending", "sealed");
        assertThat(stranger.get("/v1/ledger").json().integer("epoch")).isEqualTo(2);
        assertRefused(operator.post("/v1/ledger/rotate-key", json("epoch", 4)), Code.INVALID_TRANSITION, "epoch");
    }
}
