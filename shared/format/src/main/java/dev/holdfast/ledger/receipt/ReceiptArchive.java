package dev.holdfast.ledger.receipt;

import dev.holdfast.ledger.history.KeyChain;
import dev.holdfast.ledger.history.Proof;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.json.JsonValue;
import dev.holdfast.mcel.UnsupportedException;
import dev.holdfast.mcel.checkpoint.Bundle;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;

/** Many receipts of one ledger, with each key, checkpoint and supporting record held once. */
public final class ReceiptArchive implements JsonValue {
    private static final String FAMILY = "holdfast-receipts/";
    private static final String FORMAT = FAMILY + 1;

    private final List<Proof> proofs = new ArrayList<>();
    private final Map<Long, Proof> supporting = new TreeMap<>();

    /** By the checkpoint's number, since a time-stamp or cosignature covers all of its records alike. */
    private final Map<Long, List<JsonObject>> evidence = new TreeMap<>();

    private List<JsonObject> keys = List.of();
    private Staples staples = new Staples(List.of());

    /** Throws as {@link Receipt#parse} does. Verify each receipt that is taken out. */
    public static ReceiptArchive read(JsonObject json) {
        String format = Check.FORMAT.get(() -> json.string("format"));
        if (!format.equals(FORMAT)) {
            throw format.matches(FAMILY + "[0-9]{1,9}")
                    ? new UnsupportedException(format + " is not a format that this release knows; use a newer one")
                    : Check.FORMAT.failed("format is not " + FORMAT);
        }
        return Check.FORMAT.get(() -> {
            JsonObject checkpoints = json.object("checkpoints");
            Map<String, Bundle> bundles = new HashMap<>();
            Function<JsonObject, Proof> proof = entry -> Proof.read(
                    entry,
                    bundles.computeIfAbsent(
                            Long.toString(entry.integer("checkpoint")),
                            number -> Bundle.decode(checkpoints.bytes(number))));
            ReceiptArchive archive = new ReceiptArchive();
            archive.keys = json.objects("keys");
            archive.staples = new Staples(json.objects(Staples.MEMBER));
            json.objects("receipts").stream().map(proof).forEach(archive.proofs::add);
            json.objects("supporting").stream().map(proof).forEach(archive::addSupporting);
            JsonObject evidence = json.optionalObject("evidence").orElseGet(JsonObject::new);
            for (Proof own : archive.proofs) {
                archive.addEvidence(own.block(), evidence.objects(Long.toString(own.block())));
            }
            return archive;
        });
    }

    /** Adds a receipt of the same ledger as the others. Its evidence is shared with those of the same checkpoint. */
    public void add(Receipt receipt) {
        proofs.add(receipt.proof());
        receipt.supporting().forEach(this::addSupporting);
        addEvidence(receipt.proof().block(), receipt.evidence());
        staples.add(receipt);
        if (receipt.keys().size() > keys.size()) {
            keys = receipt.keys();
        }
    }

    private void addEvidence(long checkpoint, List<JsonObject> entries) {
        List<JsonObject> held = evidence.getOrDefault(checkpoint, List.of());
        if (!entries.isEmpty() && !entries.equals(held)) {
            evidence.put(
                    checkpoint,
                    Stream.concat(held.stream(), entries.stream()).distinct().toList());
        }
    }

    private void addSupporting(Proof proof) {
        supporting.putIfAbsent(proof.record().header().sequence(), proof);
    }

    /** Each receipt on its own, in the order added, telling nothing of the others. */
    public List<Receipt> receipts() {
        if (proofs.isEmpty()) {
            return List.of();
        }
        KeyChain chain = Check.KEYS.get(() -> KeyChain.read(keys));
        SupportingPool pool = new SupportingPool(supporting.values());
        List<Receipt> receipts = new ArrayList<>();
        for (Proof proof : proofs) {
            List<Proof> own = pool.supportFor(proof);
            receipts.add(new Receipt(
                    proof,
                    keys.subList(0, chain.epochOf(proof.block())),
                    own,
                    evidence.getOrDefault(proof.block(), List.of()),
                    staples.membersFor(proof)));
        }
        return receipts;
    }

    @Override
    public JsonObject toJson() {
        Map<Long, byte[]> checkpoints = new TreeMap<>();
        Stream.concat(proofs.stream(), supporting.values().stream())
                .forEach(proof -> checkpoints.computeIfAbsent(
                        proof.block(), unused -> proof.bundle().encode()));
        List<JsonObject> standings = staples.toList();
        return new JsonObject()
                .put("format", FORMAT)
                .put("keys", keys)
                .put("checkpoints", checkpoints)
                .put("evidence", evidence.isEmpty() ? null : evidence)
                .put(Staples.MEMBER, standings.isEmpty() ? null : standings)
                .put(
                        "receipts",
                        proofs.stream()
                                .map(proof -> proof.toJson(proof.block()))
                                .toList())
                .put(
                        "supporting",
                        supporting.values().stream()
                                .map(proof -> proof.toJson(proof.block()))
                                .toList());
    }
}
