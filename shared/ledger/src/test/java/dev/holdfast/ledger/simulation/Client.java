package dev.holdfast.ledger.simulation;

import dev.holdfast.ledger.Reply;
import dev.holdfast.ledger.TestLedger;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.receipt.Receipt;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** A user of the API who does a few things at random, retries as documented, and remembers what was acknowledged. */
final class Client implements Runnable {
    private static final int TRIES = 3;

    /** What all clients of a run have been told. */
    record Told(List<String> anchors, Set<String> records, List<Receipt> receipts, List<TestLedger.Actor> members) {
        Told(TestLedger.Actor admin) {
            this(new ArrayList<>(), new TreeSet<>(), new ArrayList<>(), new ArrayList<>(List.of(admin)));
        }
    }

    private final TestLedger process;
    private final Random random;
    private final Told told;

    Client(TestLedger process, Random random, Told told) {
        this.process = process;
        this.random = random;
        this.told = told;
    }

    @Override
    public void run() {
        for (int left = 1 + random.nextInt(4); left > 0; left--) {
            Simulation.disturb(process.clock, random);
            act(told.members.getFirst().at(process), any(told.members).at(process));
        }
    }

    void upgrade() {
        send(() -> process.operator.post("/v1/ledger/upgrade", new JsonObject()));
    }

    private void act(TestLedger.Actor admin, TestLedger.Actor member) {
        // So few documents that clients often submit the same one.
        JsonObject claim = member.claim("document " + random.nextInt(4));
        String earlier = told.anchors.isEmpty() ? null : any(told.anchors);
        if (random.nextInt(6) == 0) {
            anchorAndErase(admin, claim, earlier);
            return;
        }
        int choice = random.nextInt(21);
        switch (choice) {
            case 0, 1, 2 -> send(() -> member.submit(claim.put("supersedes", earlier)));
            case 3, 4 ->
                send(() -> member.submit(claim.put("reference_id", earlier).put("uri", "ipfs://a")));
            case 5 ->
                send(() -> member.post(
                        "/v1/anchors/batch",
                        new JsonObject().put("anchors", List.of(claim, member.claim("annex"), claim))));
            case 6 -> send(() -> member.event("event", new JsonObject().put("payload", new byte[] {3})));
            case 7, 8 ->
                send(() -> admin.post(admin.path("/roles"), new JsonObject().put("role", "secretary")))
                        .ifPresent(granted -> told.members.add(process.member(admin.entity, granted)));
            case 9 -> send(() -> admin.delete(admin.path("/roles/" + member.address)));
            case 10 -> send(() -> process.operator.post("/v1/ledger/rotate-key", new JsonObject()));
            case 11 -> {
                send(() -> process.operator.post(admin.path("/credits"), new JsonObject().put("amount", 5)));
                send(() ->
                        process.operator.send("PUT", "/v1/ledger/fee", new JsonObject().put("anchor_submit_fee", 2)));
            }
            case 12 -> send(() -> admin.get("/v1/anchors/" + earlier + "/receipt?supporting=true"));
            case 13, 14, 15 -> {
                // The latest anchor is the likeliest to be corrected at the same moment.
                String mistake = told.anchors.isEmpty() ? null : told.anchors.getLast();
                send(() -> member.withdraw(mistake, "a mistake"))
                        .ifPresent(anchor -> remember(anchor.object("withdrawal")));
            }
            case 16 -> {
                String name = "name " + random.nextInt(3);
                send(() -> admin.name(member, name));
                send(() -> admin.rename(name));
            }
            case 17 ->
                send(() -> admin.post(
                                admin.path("/roles"),
                                new JsonObject().put("role", "treasurer").put("name", "new")))
                        .ifPresent(granted -> told.members.add(process.member(admin.entity, granted)));
            case 18 -> admit(admin);
            default -> send(() -> member.submit(claim));
        }
    }

    private void admit(TestLedger.Actor admin) {
        if (random.nextBoolean()) {
            send(() -> admin.invite("secretary"))
                    .flatMap(invited -> send(() -> process.accept(invited.string("invitation"))))
                    .ifPresent(joined -> told.members.add(process.member(admin.entity, joined)));
        } else {
            send(() -> admin.bind("auditor", "pat"))
                    .filter(_ -> random.nextBoolean())
                    .map(bound -> "/v1/records/" + bound.string("identity_record") + "/erasure")
                    .ifPresent(erasure -> send(() -> admin.post(erasure, new JsonObject())));
        }
    }

    /** The anchor may be new, or a retry of one that is sealed or even erased. */
    private void anchorAndErase(TestLedger.Actor admin, JsonObject claim, String earlier) {
        send(() -> admin.submit(claim.put("anchor_type", "contract").put("uri", "mailto:zoe")))
                .map(anchor -> earlier != null && random.nextInt(4) == 0 ? earlier : anchor.string("anchor_id"))
                .ifPresent(id -> send(() -> admin.post("/v1/records/" + id + "/erasure", new JsonObject())));
    }

    private Optional<JsonObject> send(Supplier<Reply> request) {
        for (int attempt = 0; attempt < TRIES; attempt++) {
            Reply reply;
            try {
                reply = request.get();
            } catch (Faults.Crash e) {
                continue;
            }
            if (reply.status() >= 200 && reply.status() <= 202) {
                remember(reply.json());
                return Optional.of(reply.json());
            }
            if (reply.status() != 503) {
                break;
            }
        }
        return Optional.empty();
    }

    private void remember(JsonObject reply) {
        reply.objects("results")
                .forEach(result -> result.optionalObject("anchor").ifPresent(this::remember));
        reply.optionalString("anchor_id").ifPresent(told.anchors::add);
        Stream.of("anchor_id", "event_id", "record_id", "identity_record")
                .flatMap(name -> reply.optionalString(name).stream())
                .forEach(told.records::add);
        if (reply.has("format")) {
            told.receipts.add(Receipt.read(reply));
        }
    }

    private <T> T any(List<T> things) {
        return things.get(random.nextInt(things.size()));
    }
}
