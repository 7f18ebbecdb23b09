package dev.holdfast.local;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.ledger.json.JsonObject;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;

/** A well-behaved entity, and a greedy one whose list of anchors is a page of 1.5 MB. */
record Tenants(Caller polite, Caller greedy) {
    static final String LARGE_PAGE = "GET /v1/entities/greedy/anchors?limit=500";

    static Tenants create(Caller operator) throws IOException, InterruptedException {
        return new Tenants(operator.createEntity(), register(operator, "greedy"));
    }

    /** Returns the entity's admin. */
    static Caller register(Caller operator, String id) throws IOException, InterruptedException {
        JsonObject entity = new JsonObject().put("entity_id", id).put("display_name", id);
        String key = Caller.expect(201, operator.post("/v1/entities", entity))
                .object("admin")
                .string("api_key");
        return new Caller(operator.url(), key);
    }

    Tenants fillLargePage() throws IOException, InterruptedException {
        fillLargePage(greedy, "greedy");
        return this;
    }

    static void fillLargePage(Caller admin, String entity) throws IOException, InterruptedException {
        JsonObject metadata = new JsonObject();
        IntStream.range(0, 16).forEach(i -> metadata.put("key" + i, "v".repeat(250)));
        List<JsonObject> anchors = IntStream.range(0, 350)
                .mapToObj(i -> Caller.submission("bulky " + i)
                        .without("entity_id")
                        .put("entity_id", entity)
                        .put("metadata", metadata))
                .toList();
        Caller.expect(200, admin.post("/v1/anchors/batch", new JsonObject().put("anchors", anchors)));
    }

    /** What every client does before it has a key. No request is tried twice. */
    void requireStrangersServed() throws IOException, InterruptedException {
        Caller stranger = new Caller(polite.url(), "");
        for (String path : List.of("/v1/ledger", "/healthz", "/public/mcel/head")) {
            assertThat(stranger.get(path).statusCode()).as(path).isEqualTo(200);
        }
        String invitation = Caller.expect(
                        201, polite.post("/v1/entities/acme/invitations", new JsonObject().put("role", "auditor")))
                .string("invitation");
        Caller.expect(201, stranger.post("/v1/invitations/accept", new JsonObject().put("invitation", invitation)));
        Caller.expect(401, stranger.post("/v1/sessions", new JsonObject().put("id_token", "no token")));
    }

    /** As the polite entity. It is large enough to count as a large body. Returns each anchor's result. */
    List<JsonObject> sendBatch(String name) throws IOException, InterruptedException {
        List<JsonObject> anchors = IntStream.range(0, 300)
                .mapToObj(i -> Caller.submission(name + " " + i))
                .toList();
        return Caller.expect(200, polite.post("/v1/anchors/batch", new JsonObject().put("anchors", anchors)))
                .objects("results");
    }
}
