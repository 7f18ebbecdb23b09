package dev.holdfast.ledger.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.ledger.ReleasedCode;
import dev.holdfast.ledger.Reply;
import dev.holdfast.ledger.TestLedger;
import dev.holdfast.ledger.TestLedger.Actor;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.payload.AnchorType;
import dev.holdfast.ledger.payload.EntityStatus;
import dev.holdfast.ledger.payload.EntityType;
import dev.holdfast.ledger.payload.Role;
import dev.holdfast.ledger.payload.Visibility;
import dev.holdfast.ledger.problem.Code;
import dev.holdfast.ledger.signin.TestIssuer;
import dev.holdfast.ledger.state.Keys;
import dev.holdfast.ledger.store.Item;
import dev.holdfast.ledger.store.MemoryTable;
import dev.holdfast.ledger.store.StoreException;
import dev.holdfast.mcel.signature.SigningKey;
import io.swagger.v3.parser.OpenAPIV3Parser;
import io.swagger.v3.parser.core.models.ParseOptions;
import io.swagger.v3.parser.core.models.SwaggerParseResult;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@link AccessTest} holds a plain reply of every route against the description; these are the rarer ones. */
class OpenApiTest extends ApiFixture {
    private static final String SUBMIT = "POST /v1/anchors";
    private static final String RECEIPT = "GET /v1/anchors/{id}/receipt";
    private static final String ENTITY = "/v1/entities/{entity_id}";

    private final Set<String> codesSeen = new TreeSet<>();

    @Test
    void itIsServedAndIsValidOpenApi() {
        Reply reply = stranger.get("/openapi.yaml");
        assertThat(reply.status()).isEqualTo(200);
        assertThat(reply.headers()).containsEntry("Content-Type", "application/yaml");

        SwaggerParseResult parsed = new OpenAPIV3Parser().readContents(reply.text(), null, new ParseOptions());
        assertThat(parsed.getMessages()).isEmpty();
        assertThat(parsed.isOpenapi31()).isTrue();
    }

    @Test
    void everyReferenceLeadsToAComponentAndEveryComponentIsUsed() {
        List<String> components = new ArrayList<>();
        for (String kind : List.of("parameters", "headers", "responses", "schemas")) {
            OpenApi.DOCUMENT
                    .get("components")
                    .get(kind)
                    .propertyNames()
                    .forEach(name -> components.add("#/components/" + kind + "/" + name));
        }
        assertThat(OpenApi.DOCUMENT.findValuesAsString("$ref")).hasSameElementsAs(components);
    }

    @Test
    void itsOperationsAreExactlyTheRoutes() {
        List<String> operations = new ArrayList<>();
        OpenApi.DOCUMENT
                .get("paths")
                .forEachEntry((path, methods) -> methods.propertyNames()
                        .forEach(method -> operations.add(method.toUpperCase(Locale.ROOT) + " " + path)));

        assertThat(operations.remove("GET /openapi.yaml")).isTrue();
        assertThat(operations)
                .containsExactlyInAnyOrderElementsOf(
                        ledger.api.routes().stream().map(Route::toString).toList());
    }

    @Test
    void itsParametersAreExactlyThoseOfEachRoute() {
        for (Route route : ledger.api.routes()) {
            assertThat(parameters(route, "query"))
                    .as("%s", route)
                    .containsExactlyInAnyOrderElementsOf(route.parameters());
            assertThat(parameters(route, "path").map(name -> "{" + name + "}"))
                    .as("%s", route)
                    .containsExactlyElementsOf(route.segments().stream()
                            .filter(segment -> segment.startsWith("{"))
                            .toList());
        }
    }

    private static Stream<String> parameters(Route route, String place) {
        return OpenApi.operation(route.toString())
                .path("parameters")
                .valueStream()
                .map(OpenApi::resolved)
                .filter(parameter -> parameter.get("in").asString().equals(place))
                .map(parameter -> parameter.get("name").asString());
    }

    /** The refusal of an unknown field lists the known ones. */
    @Test
    void itsBodiesHaveExactlyTheFieldsOfEachRoute() {
        List<Route> withBodies = ledger.api.routes().stream()
                .filter(route -> route.method().startsWith("P"))
                .toList();
        for (Route route : withBodies) {
            String path = route.template()
                    .replace("{entity_id}", "acme")
                    .replace("{address}", admin.address)
                    .replace("anchors/{id}", "anchors/" + ABSENT_ANCHOR);
            Reply reply = admin.send(
                    route.method(),
                    path,
                    Map.of("idempotency-key", "1"),
                    json("zzz", 1).encode());
            String detail = assertInvalid(
                    reply.status() == 403 ? operator.send(route.method(), path, json("zzz", 1)) : reply, "zzz");
            List<String> known = detail.endsWith("none is expected")
                    ? List.of()
                    : List.of(detail.replaceFirst(".*the fields are ", "").split(", ", -1));

            assertThat(OpenApi.bodySchema(route.toString())
                            .path("properties")
                            .propertyStream()
                            .filter(property -> !property.getValue().has("readOnly"))
                            .map(Map.Entry::getKey))
                    .as("%s", route)
                    .containsExactlyInAnyOrderElementsOf(known);
        }
    }

    @ParameterizedTest
    @ValueSource(
            classes = {Code.class, Role.class, AnchorType.class, EntityType.class, EntityStatus.class, Visibility.class
            })
    void itsEnumsAreThoseOfTheCode(Class<? extends Enum<?>> type) {
        assertThat(OpenApi.DOCUMENT
                        .at("/components/schemas/" + type.getSimpleName() + "/enum")
                        .valueStream()
                        .map(name -> name.asString().toLowerCase(Locale.ROOT)))
                .containsExactlyElementsOf(Stream.of(type.getEnumConstants())
                        .map(JsonObject::nameOf)
                        .toList());
    }

    @Test
    void aReplyThatStraysFromItIsCaught() {
        Reply good = admin.submit(admin.claim("minutes"));
        OpenApi.check(SUBMIT, good);

        for (JsonObject body : List.of(
                good.json().put("extra", 1),
                good.json().without("hash"),
                good.json().put("timestamp", "noon"))) {
            assertThatThrownBy(() -> OpenApi.check(SUBMIT, new Reply(201, good.headers(), body.encode())))
                    .isInstanceOf(AssertionError.class);
        }
        assertThatThrownBy(() -> OpenApi.check(SUBMIT, new Reply(202, good.headers(), good.body())))
                .isInstanceOf(AssertionError.class);
    }

    @Test
    void repliesWithEveryOptionalMemberFit() {
        call(
                        "POST /v1/entities",
                        operator,
                        "/v1/entities",
                        json(
                                "entity_id",
                                "trust",
                                "display_name",
                                "The Trust",
                                "entity_type",
                                "FOUNDATION",
                                "jurisdiction_code",
                                "CH",
                                "visibility",
                                "public",
                                "status",
                                "draft",
                                "require_signatures",
                                true))
                .expect(201);
        SigningKey key = admin.registerSigningKey();
        setFee(1).expect(200);
        credit(9).expect(201);
        Actor treasurer = admin.grant("treasurer");
        treasurer
                .post(admin.path("/members/" + treasurer.address + "/key"), json())
                .expect(201);
        admin.revoke(treasurer);
        update(admin, "require_signatures", false).expect(200);
        String first = admin.anchor("draft");
        ledger.rotate();
        JsonObject full = admin.signed(
                admin.claim("final")
                        .put("uri", "ipfs://bafy")
                        .put("metadata", Map.of("no", "7"))
                        .put("supersedes", first)
                        .put("reference_id", first),
                key);
        String second = call(SUBMIT, admin, "/v1/anchors", full).expect(201).string("anchor_id");
        OpenApi.check(RECEIPT, admin.get("/v1/anchors/" + second + "/receipt")).expect(202);
        JsonObject encrypted = json(
                "payload",
                new byte[40],
                "encryption",
                json("cipher", "aes-256-gcm", "kdf", "argon2id:t=3,m=64:" + "0".repeat(32)));
        OpenApi.check("POST /v1/events", admin.event("1", encrypted)).expect(201);
        OpenApi.check("POST /v1/events", admin.event("1", encrypted)).expect(200);
        ledger.seal();

        call(SUBMIT, admin, "/v1/anchors", full).expect(200);
        OpenApi.check(RECEIPT, admin.get("/v1/anchors/" + second + "/receipt?supporting=true"))
                .expect(200);
        OpenApi.check("GET /v1/anchors/{id}/history", admin.get("/v1/anchors/" + first + "/history?limit=1"))
                .expect(200);
        call(
                        "POST /v1/anchors/batch",
                        admin,
                        "/v1/anchors/batch",
                        json(
                                "anchors",
                                List.of(
                                        full,
                                        admin.claim("new"),
                                        admin.claim("rival").put("supersedes", first))))
                .expect(200);
        call(
                        "POST /v1/receipts",
                        admin,
                        "/v1/receipts",
                        json("ids", List.of(first, second, admin.anchor("pending"), ABSENT_ANCHOR), "supporting", true))
                .expect(200);
        assertThat(column(
                        OpenApi.check("GET " + ENTITY + "/records", admin.get(admin.path("/records")))
                                .items(),
                        "kind"))
                .containsOnly("entity", "entity_update", "grant", "revocation", "credential", "signing_key", "credit");
        OpenApi.check("GET /v1/me", admin.get("/v1/me")).expect(200);
    }

    private static Reply call(String route, Actor actor, String path, JsonObject body) {
        OpenApi.checkBody(route, body);
        return OpenApi.check(route, actor.post(path, body));
    }

    @Test
    void aRefusalOfEveryCodeFits() {
        refusalsOfSubmissions();
        refusalsOfAdministration();
        assertThat(OpenApi.check("GET " + ENTITY + "/failures", admin.get(admin.path("/failures")))
                        .items())
                .hasSizeGreaterThan(15);
        repliesOfSignIn();
        refusalsOfTheLedger();

        // A wrong method is of no operation.
        codesSeen.add(
                stranger.delete("/v1/anchors").expect(Code.METHOD_NOT_ALLOWED).string("code"));
        // Only the embedded server says this, before any operation.
        codesSeen.add("overloaded");
        assertThat(codesSeen)
                .hasSameElementsAs(
                        Stream.of(Code.values()).map(JsonObject::nameOf).toList());
    }

    private void refusalsOfSubmissions() {
        String first = admin.anchor("first");
        admin.anchor(admin.claim("second").put("supersedes", first));
        admin.event("1", json("payload", new byte[1])).expect(201);
        JsonObject fresh = admin.claim("fresh");

        refusal(SUBMIT, submitRaw("{"));
        refusal(SUBMIT, submitRaw(new byte[Call.MAX_BODY_BYTES + 1]));
        refusal(SUBMIT, admin.submit(fresh.without("hash")));
        refusal(SUBMIT, stranger.submit(fresh));
        refusal(SUBMIT, admin.grant("auditor").submit(fresh));
        refusal(SUBMIT, admin.submit(admin.claim("x").put("entity_id", "nobody")));
        refusal(SUBMIT, admin.submit(admin.claim("x").put("signature", new byte[1])));
        refusal(SUBMIT, admin.submit(admin.claim("x").put("reference_id", ABSENT_ANCHOR)));
        refusal(SUBMIT, admin.submit(admin.claim("first").put("uri", "https://example.org")));
        admin.batch(List.of(admin.claim("x").put("supersedes", first)));
        refusal(SUBMIT, admin.submit(admin.claim("x").put("supersedes", first)));
        refusal("POST /v1/events", admin.event("1", json("payload", new byte[2])));
        refusal("POST /v1/records/{id}/erasure", admin.post("/v1/records/" + first + "/erasure", new JsonObject()));
        String mistake = admin.anchor("mistake");
        admin.withdraw(mistake).expect(201);
        refusal(SUBMIT, admin.submit(admin.claim("x").put("supersedes", mistake)));
        operator.send("PUT", admin.path("/quota"), json("daily_quota", 0)).expect(200);
        refusal(SUBMIT, admin.submit(fresh));
        setFee(1).expect(200);
        refusal(SUBMIT, admin.submit(fresh));
        setPolicy("allowed_kinds", List.of("event"), "require_encryption", true).expect(200);
        refusal(SUBMIT, admin.submit(fresh));
        refusal("POST /v1/events", admin.event("2", json("payload", new byte[1])));
        setPolicy("max_payload_bytes", 1).expect(200);
        refusal(SUBMIT, admin.submit(fresh));
        update(admin, "require_signatures", true).expect(200);
        refusal(SUBMIT, admin.submit(fresh));
        update(operator, "status", "suspended").expect(200);
        refusal(SUBMIT, admin.submit(fresh));
        table().putAll(List.of(Item.of(Keys.aside(new RecordId(first)), new byte[0])));
        refusal(RECEIPT, admin.get("/v1/anchors/" + first + "/receipt"));
    }

    private void refusalsOfAdministration() {
        refusal("POST /v1/entities", operator.post("/v1/entities", json("entity_id", "acme", "display_name", "Acme")));
        refusal("PATCH " + ENTITY, update(operator, "status", "draft"));
        refusal(
                "POST " + ENTITY + "/roles",
                admin.post(admin.path("/roles"), json("role", "admin", "address", admin.address)));
        refusal(
                "POST " + ENTITY + "/roles",
                admin.post(admin.path("/roles"), json("role", "admin", "address", "0x" + "0".repeat(40))));
        refusal("DELETE " + ENTITY + "/roles/{address}", admin.delete(admin.path("/roles/" + admin.address)));
        refusal("POST /v1/ledger/rotate-key", operator.post("/v1/ledger/rotate-key", json("epoch", 9)));
    }

    private void repliesOfSignIn() {
        String open = "POST /v1/sessions";
        String accept = "POST /v1/invitations/accept";
        String invitation = admin.invite("auditor").expect(201).string("invitation");
        try (TestIssuer issuer = new TestIssuer(ledger.clock)) {
            TestLedger trusting = ledger.trusting(issuer.trusted());
            Actor binder = admin.at(trusting);
            String token = issuer.token(Map.of("sub", "pat", "team", "audit"));
            refusal(open, trusting.signIn("no token"));
            refusal(open, trusting.signIn(token));
            JsonObject identity = json("issuer", issuer.url(), "claims", Map.of("sub", "pat"));
            call("POST " + ENTITY + "/roles", binder, admin.path("/roles"), json("role", "board", "identity", identity))
                    .expect(201);
            Actor session = trusting.member(OpenApi.check(open, trusting.signIn(token)));
            OpenApi.check("GET /v1/me", session.get("/v1/me")).expect(200);
            OpenApi.check("GET /v1/ledger", session.get("/v1/ledger")).expect(200);
            for (String list : List.of("/roles", "/records")) {
                OpenApi.check("GET " + ENTITY + list, session.get(admin.path(list)))
                        .expect(200);
            }
            binder.bind("auditor", issuer.url(), Map.of("team", "audit")).expect(201);
            refusal(open, trusting.signIn(token));
        }
        OpenApi.check(accept, ledger.accept(invitation)).expect(201);
        refusal(accept, ledger.accept(invitation));
    }

    private void refusalsOfTheLedger() {
        Actor early = ReleasedCode.found(TestLedger.memoryStores()).entity("acme");
        refusal("POST /v1/anchors/{id}/withdrawal", early.withdraw(early.anchor("mistake")));
        refusal("GET /v1/ledger", over(new MemoryTable()).stranger.get("/v1/ledger"));
        refusal(
                "GET /v1/ledger",
                failing("get", new StoreException("no answer")).stranger.get("/v1/ledger"));
        refusal(
                "GET /v1/ledger",
                failing("get", new IllegalStateException()).stranger.get("/v1/ledger"));
        TestLedger halted = over(table().copy());
        refusal("GET /v1/me", halted.operator.get("/v1/me"));
        assertThat(OpenApi.check("GET /v1/ledger", halted.operator.get("/v1/ledger"))
                        .expect(200)
                        .has("halt"))
                .isTrue();
        ledger.clock.advance(Gate.MAX_BACKLOG.plusMinutes(1));
        refusal(SUBMIT, admin.submit(admin.claim("late")));
    }

    private void refusal(String route, Reply reply) {
        codesSeen.add(OpenApi.check(route, reply).json().string("code"));
    }
}
