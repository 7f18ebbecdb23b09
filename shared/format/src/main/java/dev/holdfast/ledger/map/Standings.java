package dev.holdfast.ledger.map;

import dev.holdfast.ledger.json.JsonException;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.json.JsonValue;
import dev.holdfast.ledger.payload.Anchor;
import java.util.Optional;

/** Many anchors' standing proofs as JSON, with their one signed state held once. Nothing here verifies them. */
public final class Standings implements JsonValue {
    private static final String FAMILY = "holdfast-standings/";
    private static final String FORMAT = FAMILY + 1;

    private final JsonObject shared;
    private final JsonObject endings = new JsonObject();
    private final JsonObject anchors = new JsonObject();

    /** @param shared what {@link #sharedIn} gives for each proof that will be added */
    public Standings(JsonObject shared) {
        this.shared = shared;
    }

    /** The part of a proof that is the same for all anchors at one checkpoint. */
    public static JsonObject sharedIn(JsonObject proof) {
        return new JsonObject()
                .put("format", renamed(proof, StandingProof.FAMILY, FAMILY))
                .put("keys", proof.value("keys"))
                .put("state", proof.value("state"));
    }

    public static Standings at(SignedState state) {
        return new Standings(new JsonObject().put("format", FORMAT).putAll(state.members()));
    }

    public void add(Anchor anchor, JsonObject proof) {
        endings.put(anchor.entityId().value(), proof.value("endings"));
        anchors.put(anchor.id().value(), proof.without("format", "keys", "state", "endings"));
    }

    /**
     * The anchor's own proof, if it is among these. Whatever is wrong with the proof shows when it is verified.
     *
     * @throws JsonException if there is no telling whether it is among them
     */
    public static Optional<JsonObject> proofIn(JsonObject standings, Anchor anchor) {
        return standings
                .object("anchors")
                .optionalObject(anchor.id().value())
                .map(own -> new JsonObject()
                        .put("format", renamed(standings, FAMILY, StandingProof.FAMILY))
                        .putAll(own.without("format", "keys", "state", "endings"))
                        .put(
                                "endings",
                                standings
                                        .object("endings")
                                        .value(anchor.entityId().value()))
                        .put("keys", standings.value("keys"))
                        .put("state", standings.value("state")));
    }

    /** Whether only a later release can read them. */
    public static boolean isNewer(JsonObject standings) {
        return standings.value("format").orElse(null) instanceof String format
                && !format.equals(FORMAT)
                && format.matches(FAMILY + "[0-9]{1,9}");
    }

    /** Stands for whatever proof some {@link #isNewer newer} standings may hold. It has only their version. */
    public static JsonObject unreadProofIn(JsonObject standings) {
        return new JsonObject().put("format", renamed(standings, FAMILY, StandingProof.FAMILY));
    }

    /** The same version in the other family. A format of neither stays unusable. */
    private static String renamed(JsonObject json, String family, String other) {
        return json.value("format").orElse(null) instanceof String format && format.startsWith(family)
                ? other + format.substring(family.length())
                : "unknown";
    }

    @Override
    public JsonObject toJson() {
        return new JsonObject().putAll(shared).put("endings", endings).put("anchors", anchors);
    }
}
