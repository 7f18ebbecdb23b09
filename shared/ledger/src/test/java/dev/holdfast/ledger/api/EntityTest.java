package dev.holdfast.ledger.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.holdfast.ledger.TestLedger.Actor;
import dev.holdfast.ledger.id.ApiKey;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.problem.Code;
import dev.holdfast.ledger.store.Item;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class EntityTest extends ApiFixture {
    @Test
    void anEntityIsPrivateAndActiveUnlessAskedAndItsIdIsTakenForGood() {
        assertThat(admin.get(admin.path("")).expect(200).without("created_at"))
                .isEqualTo(json(
                        "entity_id",
                        "acme",
                        "display_name",
                        "acme Ltd",
                        "entity_type",
                        "OTHER",
                        "visibility",
                        "private",
                        "status",
                        "active",
                        "require_signatures",
                        false,
                        "disclose_standing",
                        true));
        update(admin, "status", "dissolved").expect(200);

        assertRefused(
                operator.post("/v1/entities", json("entity_id", "acme", "display_name", "Another")),
                Code.ALREADY_EXISTS,
                "entity_id");
        assertInvalid(
                operator.post("/v1/entities", json("entity_id", "new", "display_name", "New", "status", "suspended")),
                "status");
        assertInvalid(update(admin, "visibility", "public"), "visibility");
    }

    @ParameterizedTest
    @ValueSource(strings = {"suspended", "dissolved"})
    void anEntityThatIsNotActiveReadsAndRevokesButDoesNotSubmit(String status) {
        Actor secretary = admin.grant("secretary");
        String id = admin.anchor("before");
        update(operator, "status", status).expect(200);

        assertRefused(admin.submit(admin.claim("after")), Code.ENTITY_NOT_ACTIVE, "entity_id");
        admin.event("1", json("payload", new byte[1])).expect(Code.ENTITY_NOT_ACTIVE);
        assertThat(admin.submit(admin.claim("before")).expect(200)).isEqualTo(read(id));
        admin.revoke(secretary);
        assertThat(auditedAnchors()).containsExactly(id);
    }

    @Test
    void aDraftAnchorsOnceItIsActivated() {
        Actor founder = ledger.entity("draft", json("status", "draft"));
        founder.submit(founder.claim("x")).expect(Code.ENTITY_NOT_ACTIVE);

        founder.send("PATCH", founder.path(""), json("status", "active")).expect(200);

        founder.anchor("x");
    }

    @ParameterizedTest
    @CsvSource({
        "active,    draft,     409, 409",
        "active,    suspended, 403, 200",
        "active,    dissolved, 200, 200",
        "suspended, active,    403, 200",
        "suspended, dissolved, 403, 200",
        "dissolved, active,    409, 409"
    })
    void whoMovesAnEntityBetweenStatuses(String from, String to, int asAdmin, int asOperator) {
        update(operator, "status", from).expect(200);

        update(admin.at(over(table().copyKeepingIdentity())), "status", to).expect(asAdmin);
        update(operator, "status", to).expect(asOperator);
        assertThat(admin.get(admin.path("")).json().string("status")).isEqualTo(asOperator == 200 ? to : from);
    }

    @Test
    void aRevocationHoldsFromTheNextRequestInEveryProcessAndForGood() {
        Actor secretary = admin.grant("secretary");
        Actor elsewhere = secretary.at(over(table()));
        elsewhere.anchor("before");

        admin.revoke(secretary);

        elsewhere.submit(admin.claim("after")).expect(Code.UNAUTHENTICATED);
        assertRefused(
                admin.post(admin.path("/roles"), json("role", "auditor", "address", secretary.address)),
                Code.REFERENCE_NOT_FOUND,
                "address");
        admin.delete(admin.path("/roles/" + secretary.address)).expect(Code.NOT_FOUND);
    }

    @Test
    void aMemberHoldsSeveralRolesUnderOneKey() {
        Actor member = admin.grant("board");
        JsonObject grant = json("role", "treasurer", "address", member.address);

        assertThat(admin.post(admin.path("/roles"), grant).expect(201).has("api_key"))
                .isFalse();
        admin.post(admin.path("/roles"), grant).expect(Code.ALREADY_EXISTS);
        assertThat(member.get("/v1/me").json().list("roles", String.class)).containsExactly("board", "treasurer");
        admin.delete(admin.path("/roles/" + member.address + "?role=board")).expect(204);
        admin.delete(admin.path("/roles/" + member.address + "?role=board")).expect(Code.NOT_FOUND);
        assertThat(member.get("/v1/me").json().list("roles", String.class)).containsExactly("treasurer");
    }

    @Test
    void theLastAdminStays() {
        Actor board = admin.grant("board");
        admin.post(admin.path("/roles"), json("role", "auditor", "address", admin.address))
                .expect(201);

        admin.delete(admin.path("/roles/" + admin.address)).expect(Code.LAST_ADMIN);
        board.delete(admin.path("/roles/" + admin.address + "?role=admin")).expect(Code.LAST_ADMIN);
        board.grant("admin");
        board.revoke(admin);
    }

    @Test
    void aMemberReplacesALeakedKeyAndKeepsTheirAddress() {
        Actor secretary = admin.grant("secretary");
        String id = secretary.anchor("minutes");
        String path = admin.path("/members/" + secretary.address + "/key");
        admin.post(path, json()).expect(Code.FORBIDDEN);

        Actor renewed = ledger.member("acme", secretary.post(path, json()).expect(201));

        secretary.get("/v1/me").expect(Code.UNAUTHENTICATED);
        assertThat(renewed.address).isEqualTo(secretary.address);
        assertThat(renewed.submit(admin.claim("minutes")).expect(200).string("anchor_id"))
                .isEqualTo(id);
    }

    @Test
    void theOperatorGivesALockedOutEntityANewAdmin() {
        Actor rescuer = ledger.member(
                "acme", operator.post(admin.path("/recover"), json()).expect(201));

        rescuer.revoke(admin);

        assertThat(List.of(rescuer.anchor("minutes"))).isEqualTo(auditedAnchors());
    }

    @Test
    void everyChangeIsALedgerRecordWithItsActorAndAKeyIsKeptOnlyAsItsHash() {
        Actor board = admin.grant("board");
        Actor renewed = ledger.member(
                "acme",
                board.post(admin.path("/members/" + board.address + "/key"), json())
                        .expect(201));
        admin.revoke(board);
        Actor rescuer = ledger.member(
                "acme", operator.post(admin.path("/recover"), json()).expect(201));
        update(operator, "status", "suspended").expect(200);
        auditedAnchors();

        List<JsonObject> changes = allItems(admin, admin.path("/records?order=oldest&limit=2"));
        assertThat(changes)
                .extracting(change -> change.string("kind"), change -> change.string("actor"))
                .containsExactly(
                        tuple("entity", "operator"),
                        tuple("grant", "operator"),
                        tuple("grant", admin.address),
                        tuple("credential", board.address),
                        tuple("revocation", admin.address),
                        tuple("grant", "operator"),
                        tuple("entity_update", "operator"));
        assertThat(ledger.statements().stream()
                        .skip(1)
                        .map(statement -> statement.id().value()))
                .isEqualTo(column(changes, "record_id"));
        String stored = Stream.concat(
                        table().items().stream().map(Item::data),
                        bucket().list("").stream()
                                .map(name -> bucket().read(name).orElseThrow()))
                .map(bytes -> new String(bytes, UTF_8))
                .collect(Collectors.joining());
        for (Actor member : List.of(admin, board, renewed, rescuer)) {
            assertThat(stored)
                    .contains(ApiKey.of(member.key).hash().hex())
                    .doesNotContain(member.key.substring(member.key.length() - 64));
        }
    }
}
