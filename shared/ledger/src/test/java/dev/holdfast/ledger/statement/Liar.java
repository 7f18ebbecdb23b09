package dev.holdfast.ledger.statement;

import dev.holdfast.ledger.fixtures.Forge;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.map.Period;
import dev.holdfast.ledger.mapstore.BlockChanges;
import dev.holdfast.ledger.mapstore.Fanout;
import dev.holdfast.ledger.mapstore.MapUpdate;
import dev.holdfast.ledger.mapstore.MapVersion;
import dev.holdfast.ledger.mapstore.StateMap;
import dev.holdfast.ledger.payload.Anchor;
import dev.holdfast.ledger.payload.Envelope;
import dev.holdfast.ledger.payload.RecordBody;
import dev.holdfast.ledger.payload.StateRecord;
import dev.holdfast.ledger.payload.Withdrawal;
import dev.holdfast.ledger.prove.StatementPages;
import dev.holdfast.ledger.receipt.Receipt;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.record.LedgerRecord;
import dev.holdfast.mcel.record.RecordHeader;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/** An operator who holds the real key, and signs a state map that leaves something out. Blocks are a minute apart. */
public final class Liar {
    public final Forge forge = new Forge(7);
    public final Forge.Organisation acme = forge.register("acme");

    private final StateMap map = new StateMap(forge.bucket, Fanout.IN_TURN);
    private MapVersion version = store(map.apply(MapVersion.EMPTY, new BlockChanges(1)));

    public RecordId anchor(String document) {
        return forge.add(forge.anchor(acme.admin, document)).id();
    }

    public RecordId correct(RecordId anchor, String document) {
        return forge.add(correction(anchor, document)).id();
    }

    public Anchor correction(RecordId anchor, String document) {
        return acme.admin.anchor(forge.id(), acme.admin.claim(document, null, anchor), 0, null);
    }

    public RecordId withdraw(RecordId anchor) {
        return forge.addNewer(new Withdrawal(forge.newId(), acme.id, anchor, acme.admin.address(), acme.admin.grant()));
    }

    /** Each of these returns the block's time. */
    public Instant sealHonestly() {
        return seal(BlockChanges::add);
    }

    /** The record that was added last is in the block, and not in its entity's list. */
    public Instant sealOmittingTheLast() {
        return seal((_, _) -> {});
    }

    /** The record that was added last is listed, but the map is changed as if it said this. */
    public Instant sealAsIfTheLastSaid(RecordBody body) {
        return seal((changes, last) -> changes.add(last, body));
    }

    private Instant seal(BiConsumer<BlockChanges, LedgerRecord> addLast) {
        List<LedgerRecord> pending = forge.blocksAndPending().getLast();
        BlockChanges changes = new BlockChanges(version.block() + 1);
        pending.subList(0, pending.size() - 1)
                .forEach(record -> changes.add(
                        record, Envelope.of(record).map(Envelope::body).orElse(null)));
        addLast.accept(changes, pending.getLast());
        version = store(map.apply(version, changes));
        forge.add(
                RecordHeader.TYPE_EVENT,
                StateRecord.of(version.root(), 1, 1, Hash.ZERO).payload());
        return Instant.ofEpochSecond(forge.seal().unverified().header().timestamp());
    }

    private MapVersion store(MapUpdate update) {
        forge.bucket.create(Layout.state(update.version().block()), update.object());
        return update.version();
    }

    public JsonObject statement(Instant since, Instant until) {
        StatementPages.Listing listing = new StatementPages(map, forge.bucket, Fanout.IN_TURN)
                .of(map.signedBy(version.block(), forge.keys()), acme.id, new Period(since, until))
                .orElseThrow();
        return listing.head()
                .toJson()
                .put(
                        "records",
                        listing.page(listing.start(), 1 << 20, _ -> Map.of())
                                .orElseThrow()
                                .entries());
    }

    public Receipt receipt(RecordId id) {
        return Receipt.of(forge.proof(id), forge.keys(), List.of());
    }
}
