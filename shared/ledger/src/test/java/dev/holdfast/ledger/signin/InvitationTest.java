package dev.holdfast.ledger.signin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.ledger.TestLedger;
import dev.holdfast.ledger.TestLedger.Actor;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.problem.Code;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class InvitationTest {
    private final TestLedger ledger = TestLedger.inMemory();
    private final Actor admin = ledger.entity("acme");
    private final JsonObject made = admin.post(
                    admin.path("/invitations"),
                    new JsonObject().put("role", "secretary").put("name", "The Clerk"))
            .expect(201);
    private final String secret = made.string("invitation");

    private Optional<String> invitedUntil() {
        return admin.get(admin.path("/roles")).items().stream()
                .flatMap(member -> member.optionalString("invited_until").stream())
                .findFirst();
    }

    @Test
    void itGivesAPermanentKeyOnce() {
        assertThat(made.string("url")).isEqualTo("/app/#invitation=" + secret);
        assertThat(invitedUntil()).contains(made.string("expires_at"));

        Actor clerk = ledger.member(ledger.accept(secret));
        ledger.accept(secret).expect(Code.INVALID_INVITATION);
        ledger.clock.advance(Duration.ofDays(400));
        ledger.seal();

        clerk.anchor("minutes");
        assertThat(clerk.get("/v1/me").expect(200).string("name")).isEqualTo("The Clerk");
        assertThat(invitedUntil()).isEmpty();
    }

    @Test
    void itExpiresAndCannotBeExtended() {
        String expiry = secret.split("_", -1)[2];
        String later = admin.post(
                        admin.path("/invitations"),
                        new JsonObject().put("role", "auditor").put("expires_in", 8 * 86_400))
                .expect(201)
                .string("invitation");
        ledger.clock.advance(Duration.ofDays(7));

        ledger.accept(secret).expect(Code.INVALID_INVITATION);
        ledger.accept(secret.replace(expiry, "9" + expiry)).expect(Code.INVALID_INVITATION);
        ledger.accept(later).expect(201);
    }

    @Test
    void revokingItsMemberCancelsIt() {
        admin.delete(admin.path("/roles/" + made.string("address"))).expect(204);

        ledger.accept(secret).expect(Code.INVALID_INVITATION);
    }

    @Test
    void itIsNoKeyAndNoKeyIsAnInvitation() {
        for (String key : List.of(secret, secret.replace("hfi_", "hf_"), secret.replace("hfi_", "hfs_"))) {
            ledger.new Actor(key, "acme", null).get("/v1/me").expect(Code.UNAUTHENTICATED);
        }
        ledger.accept(admin.key).expect(Code.INVALID_INVITATION);
    }

    @Test
    void itsSecretIsNeitherLoggedNorStored() {
        String random = secret.substring(secret.lastIndexOf('_') + 1);
        ledger.accept(secret).expect(201);
        admin.post("/v1/invitations/accept", new JsonObject().put("invitation", secret))
                .expect(Code.INVALID_INVITATION);

        assertThat(ledger.log.toString()).contains("invalid_invitation").doesNotContain(random);
        ledger.stores
                .table()
                .scan(item -> assertThat(item.key() + new String(item.data(), ISO_8859_1))
                        .doesNotContain(random));
    }
}
