package dev.holdfast.ledger.map;

import dev.holdfast.ledger.id.HashAlgorithm;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.json.JsonValue;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.merkle.LogTree;
import dev.holdfast.mcel.record.LedgerRecord;
import java.nio.ByteBuffer;
import java.security.MessageDigest;

/**
 * The records of one entity that share a block and a timestamp. An entity's list is a run of these.
 *
 * @param time Unix seconds
 * @param digest the SHA-256 of the records' commitments, in order
 */
public record Segment(long block, long time, Hash digest) implements JsonValue {
    static Segment read(JsonObject json) {
        return new Segment(json.integer("block"), json.integer("time"), json.hash("digest"));
    }

    /** Its hash in the list's tree. */
    public Hash leaf() {
        ByteBuffer entry =
                ByteBuffer.allocate(2 * Long.BYTES + Hash.SIZE).putLong(block).putLong(time);
        digest.writeTo(entry);
        return LogTree.sha256Leaf(entry.array());
    }

    @Override
    public JsonObject toJson() {
        return new JsonObject().put("block", block).put("time", time).put("digest", digest);
    }

    /** Takes a segment's records one at a time. */
    public static final class Builder {
        private final MessageDigest commitments = HashAlgorithm.SHA256.newDigest();
        private final long block;
        private final long time;

        public Builder(long block, LedgerRecord first) {
            this.block = block;
            this.time = first.header().timestamp();
            commitments.update(first.commitment().bytes());
        }

        /** False, having done nothing, if the record starts another segment. */
        public boolean add(long itsBlock, LedgerRecord record) {
            if (itsBlock != block || record.header().timestamp() != time) {
                return false;
            }
            commitments.update(record.commitment().bytes());
            return true;
        }

        /** Call it once. */
        public Segment build() {
            return new Segment(block, time, Hash.of(commitments.digest()));
        }
    }
}
