package dev.holdfast.ledger.seal;

import dev.holdfast.ledger.mapstore.BlockChanges;
import dev.holdfast.ledger.mapstore.MapUpdate;
import dev.holdfast.ledger.payload.Envelope;
import dev.holdfast.ledger.payload.FormatLevel;
import dev.holdfast.ledger.payload.RecordBody;
import dev.holdfast.ledger.payload.StateRecord;
import dev.holdfast.ledger.state.Accepted;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.checkpoint.BlockHeader;
import dev.holdfast.mcel.record.KeyRotation;
import dev.holdfast.mcel.record.LedgerRecord;
import dev.holdfast.mcel.record.RecordHeader;
import dev.holdfast.mcel.signature.VerifyingKey;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One sealer's proposal for the next block. It counts only once its bytes are stored, and is never reused for another
 * block number.
 *
 * @param encoded the block's records, as they would be stored
 * @param state the map whose root they hold; null at format level 1
 * @param accepted those of them that came from the queue
 * @param newKeys the stored seeds that only this draft names, which can be destroyed if it loses
 * @param drainsQueue see {@link BlockPlan#drainsQueue}
 */
record BlockDraft(
        byte[] encoded, @Nullable MapUpdate state, List<Accepted> accepted, List<Hash> newKeys, boolean drainsQueue) {

    /** Drafts the block that follows a tip. */
    record After(Tip tip, Instant now, StateKeeper map) {
        private record Content(RecordBody body, byte[] payload) {}

        private record Encoded(byte[] records, @Nullable MapUpdate state) {}

        BlockDraft genesis(Envelope genesis, List<Hash> logKeys) {
            Encoded block = encode(List.of(new Content(genesis.body(), FormatLevel.encodeGenesis(genesis))), null);
            return new BlockDraft(block.records, block.state, List.of(), logKeys, false);
        }

        BlockDraft upgrade(Accepted upgrade) {
            return of(List.of(upgrade), null, List.of(), false);
        }

        /** The planned records, then the rotation to {@code successor} if there is one. */
        BlockDraft planned(BlockPlan plan, @Nullable VerifyingKey successor) {
            List<Hash> newKeys = successor == null ? List.of() : List.of(successor.id());
            return of(plan.records(), successor, newKeys, plan.drainsQueue());
        }

        /** The same, but a loser leaves the successor's forwarding note, since the winner may name the same key. */
        BlockDraft handOver(BlockPlan plan, VerifyingKey successor) {
            return of(plan.records(), successor, List.of(), true);
        }

        private BlockDraft of(
                List<Accepted> accepted, @Nullable VerifyingKey successor, List<Hash> newKeys, boolean drainsQueue) {
            List<Content> contents = accepted.stream()
                    .map(record -> new Content(record.body(), record.encoded()))
                    .toList();
            Encoded block = encode(contents, successor);
            return new BlockDraft(block.records, block.state, accepted, newKeys, drainsQueue);
        }

        private Encoded encode(List<Content> contents, @Nullable VerifyingKey successor) {
            BlockHeader last = tip.lastHeader();
            long sequence = last == null ? 1 : last.nextRecord();
            long timestamp = Math.max(now.getEpochSecond(), last == null ? 0 : last.timestamp());
            Hash keyId = tip.keys().currentKey().id();
            List<RecordHeader> headers = new ArrayList<>();
            for (Content content : contents) {
                int type = content.body.recordType();
                headers.add(new RecordHeader(sequence++, timestamp, content.payload.length, type, 0, keyId));
            }
            List<LedgerRecord> records = new ArrayList<>(LedgerRecord.ofEach(
                    headers, contents.stream().map(Content::payload).toList()));

            BlockChanges changes = new BlockChanges(tip.nextBlock());
            for (int i = 0; i < contents.size(); i++) {
                changes.add(records.get(i), contents.get(i).body);
            }
            MapUpdate state = null;
            if (changes.claim().levelAfter(tip.level()) >= StateRecord.LEVEL) {
                state = map.next(tip, changes);
                records.add(StateRecord.of(state.version().root(), sequence++, timestamp, keyId));
            }
            if (successor != null) {
                byte[] rotation = KeyRotation.to(successor).encode();
                records.add(LedgerRecord.of(
                        new RecordHeader(
                                sequence, timestamp, rotation.length, RecordHeader.TYPE_KEY_ROTATION, 0, keyId),
                        rotation));
            }
            return new Encoded(LedgerRecord.encodeAll(records), state);
        }
    }
}
