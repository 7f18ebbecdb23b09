package dev.holdfast.ledger.prove;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import dev.holdfast.ledger.history.DamagedObjectException;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.json.JsonException;
import dev.holdfast.ledger.map.AnchorStanding;
import dev.holdfast.ledger.map.MapEntry;
import dev.holdfast.ledger.map.StandingProof;
import dev.holdfast.ledger.map.Standings;
import dev.holdfast.ledger.mapstore.EntityState;
import dev.holdfast.ledger.mapstore.StateMap;
import dev.holdfast.ledger.payload.Anchor;
import dev.holdfast.ledger.payload.Envelope;
import dev.holdfast.mcel.McelException;
import dev.holdfast.mcel.record.LedgerRecord;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Proves the standing of anchors at one signed version of the map. */
public record StandingProver(StateMap map, StateMap.Signed signed) {
    /** A record, and the anchor that it says it is. */
    public record Asked(LedgerRecord record, Anchor anchor) {
        /** Empty if the record is no anchor. */
        public static Optional<Asked> of(LedgerRecord record) {
            try {
                return Envelope.of(record).map(Envelope::body).orElse(null) instanceof Anchor anchor
                        ? Optional.of(new Asked(record, anchor))
                        : Optional.empty();
            } catch (McelException | JsonException _) {
                return Optional.empty();
            }
        }
    }

    /**
     * Each proof is checked here, because its holder may not verify it until years later.
     *
     * @param sealed records that the ledger sealed; the map would call any other current. Those after this version are
     *     left out.
     */
    public Standings prove(List<Asked> sealed) {
        Map<EntityId, List<Asked>> byEntity = sealed.stream()
                .filter(one -> signed.state().covers(one.record))
                .collect(groupingBy(one -> one.anchor.entityId(), LinkedHashMap::new, toList()));
        Standings standings = Standings.at(signed.state());
        byEntity.forEach((id, asked) -> add(id, asked, standings));
        return standings;
    }

    private void add(EntityId id, List<Asked> asked, Standings standings) {
        String name = Layout.state(signed.version().block());
        EntityState entity = map.entity(signed.version(), id)
                .orElseThrow(() -> new DamagedObjectException(name, "it lacks the entity of a sealed anchor"));
        MapEntry endings = entity.endingsEntry();
        List<AnchorStanding> found =
                entity.standings(asked.stream().map(one -> one.anchor.id()).toList());
        for (int i = 0; i < asked.size(); i++) {
            StandingProof proof = new StandingProof(signed.state(), endings, found.get(i));
            proof.requireFor(asked.get(i).record);
            standings.add(asked.get(i).anchor, proof.anchor().toJson().put("endings", endings));
        }
    }
}
