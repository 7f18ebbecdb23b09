package dev.holdfast.local;

import dev.holdfast.ledger.json.JsonObject;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;

/** A well-behaved entity, and a greedy one whose list of anchors is a page of 1.5 MB. */
record Tenants(Caller polite, Caller greedy) {
    static final String LARGE_PAGE = "GET /v1/entities/greedy/anchors?limit=500";

    static Tenants create(Caller operator) throws IOException, InterruptedException {
        JsonObject entity = new JsonObject().put("entity_id", "greedy").put("display_name", "Greedy");
        String key = Caller.expect(201, operator.post("/v1/entities", entity))
                .object("admin")
                .string("api_key");
        return new Tenants(operator.createEntity(), new Caller(operator.url(), key));
    }

    Tenants fillLargePage() throws IOException, InterruptedException {
        JsonObject metadata = new JsonObject();
        IntStream.range(0, 16).forEach(i -> metadata.put("key" + i, "v".repeat(250)));
        List<JsonObject> anchors = IntStream.range(0, 350)
                .mapToObj(i -> Caller.submission("bulky " + i)
                        .without("entity_id")
                        .put("entity_id", "greedy")
                        .put("metadata", metadata))
                .toList();
        Caller.expect(200, greedy.post("/v1/anchors/batch", new JsonObject().put("anchors", anchors)));
        return this;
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
