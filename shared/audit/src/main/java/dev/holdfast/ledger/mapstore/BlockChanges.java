package dev.holdfast.ledger.mapstore;

import dev.holdfast.ledger.history.BlockBuilder;
import dev.holdfast.ledger.history.DamagedObjectException;
import dev.holdfast.ledger.history.KeyChain;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.map.Ending;
import dev.holdfast.ledger.map.Segment;
import dev.holdfast.ledger.mapstore.StoredSegment.Span;
import dev.holdfast.ledger.payload.Envelope;
import dev.holdfast.ledger.payload.RecordBody;
import dev.holdfast.ledger.payload.StateRecord;
import dev.holdfast.ledger.payload.Submitted;
import dev.holdfast.ledger.store.ObjectSource;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.VerificationException;
import dev.holdfast.mcel.checkpoint.Bundle;
import dev.holdfast.mcel.checkpoint.Checkpoint;
import dev.holdfast.mcel.record.LedgerRecord;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What one block does to the state map. It takes the block's records in order, and keeps none of them. */
public final class BlockChanges {
    private final long block;
    private final Map<EntityId, OfEntity> entities = new LinkedHashMap<>();
    private final RootClaim claim = new RootClaim();
    private int bytesRead;
    private boolean hasUnknownKinds;

    public BlockChanges(long block) {
        this.block = block;
    }

    /** From a block's stored records. */
    public static BlockChanges of(long block, byte[] records) {
        BlockChanges changes = new BlockChanges(block);
        LedgerRecord.decodeEach(records, changes::add);
        return changes;
    }

    /** From the records that a block's checkpoint signs, or else a {@link DamagedObjectException}. */
    public static BlockChanges signed(ObjectSource bucket, KeyChain keys, long block) {
        Checkpoint checkpoint = DamagedObjectException.require(bucket, Layout.checkpoint(block), stored -> {
            Checkpoint verified = keys.verify(Bundle.decode(stored));
            if (verified.number() != block) {
                throw new VerificationException("it has another number than its name");
            }
            return verified;
        });
        return DamagedObjectException.require(bucket, Layout.records(block), stored -> {
            BlockChanges changes = new BlockChanges(block);
            BlockBuilder builder = new BlockBuilder(checkpoint.header(), 0);
            LedgerRecord.decodeEach(stored, record -> {
                builder.add(record);
                changes.add(record);
            });
            builder.buildSigned(checkpoint.blockRoot());
            return changes;
        });
    }

    public void add(LedgerRecord record) {
        add(record, Envelope.of(record).map(Envelope::body).orElse(null));
    }

    /** @param body what the record says, or null if it closes the block or this release does not know its kind */
    public void add(LedgerRecord record, @Nullable RecordBody body) {
        int start = bytesRead;
        bytesRead += LedgerRecord.OVERHEAD + record.header().payloadLength();
        claim.add(record, body);
        if (body == null && StateRecord.closesBlock(record)) {
            return;
        }
        hasUnknownKinds |= body == null;
        EntityId entity = body instanceof Submitted submitted ? submitted.entityId() : entityIn(record);
        if (entity == null) {
            return;
        }
        OfEntity changes = entities.computeIfAbsent(entity, id -> new OfEntity(id, record.payloadCommitment()));
        changes.add(record, new Span(start, bytesRead));
        Ending.causedBy(body, record.header().timestamp())
                .ifPresent(ended -> changes.endings.putIfAbsent(ended.getKey(), ended.getValue()));
    }

    /** The rule does not depend on the kind, so the kinds of later releases get their place in a list too. */
    private static @Nullable EntityId entityIn(LedgerRecord record) {
        Object id = JsonObject.parse(record.payload()).value("entity_id").orElse(null);
        return id instanceof String text && EntityId.isValid(text) ? new EntityId(text) : null;
    }

    public long block() {
        return block;
    }

    public RootClaim claim() {
        return claim;
    }

    /** The stored length of the records. */
    public int bytes() {
        return bytesRead;
    }

    public boolean hasUnknownKinds() {
        return hasUnknownKinds;
    }

    /** In the order of their first records. */
    Collection<OfEntity> entities() {
        return entities.values();
    }

    /** One entity's part of the block. */
    final class OfEntity {
        final EntityId id;

        /** The payload commitment of its first record here, which is its registration if the entity is new. */
        final Hash firstPayload;

        final Map<RecordId, Ending> endings = new LinkedHashMap<>();
        private final List<StoredSegment> segments = new ArrayList<>();
        private final List<Span> spans = new ArrayList<>();
        private Segment.@Nullable Builder open;

        private OfEntity(EntityId id, Hash firstPayload) {
            this.id = id;
            this.firstPayload = firstPayload;
        }

        private void add(LedgerRecord record, Span span) {
            if (open == null || !open.add(block, record)) {
                close();
                open = new Segment.Builder(block, record);
            }
            boolean continues = !spans.isEmpty() && spans.getLast().end() == span.start();
            spans.add(continues ? new Span(spans.removeLast().start(), span.end()) : span);
        }

        List<StoredSegment> segments() {
            close();
            return segments;
        }

        private void close() {
            if (open != null) {
                segments.add(new StoredSegment(open.build(), List.copyOf(spans)));
                spans.clear();
                open = null;
            }
        }
    }
}
