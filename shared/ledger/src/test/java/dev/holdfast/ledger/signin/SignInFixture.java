package dev.holdfast.ledger.signin;

import dev.holdfast.ledger.Reply;
import dev.holdfast.ledger.TestLedger;
import dev.holdfast.ledger.TestLedger.Actor;
import dev.holdfast.ledger.json.JsonObject;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;

/** A ledger that trusts one issuer, with an entity whose secretary has the subject "pat" there. */
abstract class SignInFixture {
    static final Map<String, String> PAT = Map.of("sub", "pat");

    private final TestLedger founded = TestLedger.inMemory();

    final TestIssuer issuer = new TestIssuer(founded.clock);
    final TestLedger ledger = founded.trusting(issuer.trusted());
    final Actor admin = ledger.entity("acme");
    final JsonObject secretary = bind("secretary", PAT).expect(201);

    @AfterEach
    void stopIssuer() {
        issuer.close();
    }

    final Reply bind(String role, Map<String, ?> claims) {
        return admin.bind(role, issuer.url(), claims);
    }

    /** Signs in with Pat's token, with these claims added or changed. */
    Reply signIn(Map<String, ?> changes) {
        Map<String, Object> claims = new HashMap<>(PAT);
        claims.putAll(changes);
        return ledger.signIn(issuer.token(claims));
    }

    Reply signInWith(JsonObject fields) {
        return ledger.stranger.post("/v1/sessions", fields.put("id_token", issuer.token(PAT)));
    }

    Actor session() {
        return ledger.member(signIn(Map.of()));
    }
}
