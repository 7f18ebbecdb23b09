package dev.holdfast.ledger.receipt;

import dev.holdfast.ledger.history.Proof;
import dev.holdfast.ledger.json.JsonException;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.map.Standings;
import dev.holdfast.ledger.payload.Anchor;
import dev.holdfast.ledger.payload.Envelope;
import dev.holdfast.mcel.McelException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The standing proofs in an archive: one list of them for each signed state. */
final class Staples {
    static final String MEMBER = "standing";

    private final List<JsonObject> saved;
    private final Map<JsonObject, Standings> added = new LinkedHashMap<>();

    Staples(List<JsonObject> saved) {
        this.saved = saved;
    }

    void add(Receipt receipt) {
        // What is no object cannot be split up. It stays damaged. Nor can a later format, which is left out.
        receipt.unknown()
                .value(MEMBER)
                .map(staple -> staple instanceof JsonObject proof ? proof : new JsonObject())
                .filter(proof -> !Standings.isNewer(Standings.sharedIn(proof)))
                .ifPresent(proof -> anchorIn(receipt.proof())
                        .ifPresent(anchor -> added.computeIfAbsent(Standings.sharedIn(proof), Standings::new)
                                .add(anchor, proof)));
    }

    /** The members that the record's own receipt gains. */
    JsonObject membersFor(Proof proof) {
        List<JsonObject> all = toList();
        Anchor anchor = all.isEmpty() ? null : anchorIn(proof).orElse(null);
        for (int i = all.size() - 1; anchor != null && i >= 0; i--) {
            Optional<JsonObject> own = Standings.isNewer(all.get(i)) ? Optional.empty() : proofIn(all.get(i), anchor);
            if (own.isPresent()) {
                return new JsonObject().put(MEMBER, own);
            }
        }
        // A list that cannot be read may hold the anchor, which then has a standing that is not checked.
        Optional<JsonObject> unread = all.stream().filter(Standings::isNewer).findFirst();
        return new JsonObject().put(MEMBER, anchor == null ? null : unread.map(Standings::unreadProofIn));
    }

    private static Optional<JsonObject> proofIn(JsonObject standings, Anchor anchor) {
        try {
            return Standings.proofIn(standings, anchor);
        } catch (JsonException e) {
            throw Check.FORMAT.failed(MEMBER + " is damaged: " + e.getMessage());
        }
    }

    private static Optional<Anchor> anchorIn(Proof proof) {
        try {
            return Envelope.of(proof.record())
                    .map(Envelope::body)
                    .filter(Anchor.class::isInstance)
                    .map(Anchor.class::cast);
        } catch (McelException | JsonException damaged) {
            return Optional.empty(); // The check of the receipt reports it.
        }
    }

    List<JsonObject> toList() {
        if (added.isEmpty()) {
            return saved;
        }
        List<JsonObject> all = new ArrayList<>(saved);
        added.values().forEach(standings -> all.add(standings.toJson()));
        return all;
    }
}
