package dev.holdfast.localstack;

import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.seal.GenesisOptions;
import dev.holdfast.ledger.seal.Sealer;
import dev.holdfast.ledger.store.Bucket;
import dev.holdfast.ledger.store.Stores;
import dev.holdfast.ledger.telemetry.Telemetry;
import dev.holdfast.mcel.record.LedgerRecord;
import dev.holdfast.mcel.record.RecordHeader;
import java.security.SecureRandom;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Founds a ledger at format level 1, which this release never does, so that the two levels can be measured with one
 * build. The sealer's own genesis is stored without its level, and the next sealer finishes that block.
 */
public final class LevelOne {
    private static final class Decided extends RuntimeException {}

    private LevelOne() {}

    /** The stores must be empty. */
    public static void found(Stores stores) {
        try {
            seal(new Stores(stores.table(), new Lowering(stores.bucket()), stores.keyWrapper()));
            throw new IllegalStateException("the stores hold a ledger already");
        } catch (Decided _) {
            seal(stores);
        }
    }

    private static void seal(Stores stores) {
        new Sealer(stores, GenesisOptions.DEFAULT, InstantSource.system(), new SecureRandom(), Telemetry.SILENT)
                .seal(() -> true);
    }

    private static byte[] lowered(byte[] firstBlock) {
        LedgerRecord genesis = LedgerRecord.decodeAll(firstBlock).getFirst();
        byte[] payload =
                JsonObject.parse(genesis.payload()).without("format_level").canonical();
        RecordHeader was = genesis.header();
        RecordHeader header = new RecordHeader(1, was.timestamp(), payload.length, was.type(), 0, was.keyId());
        return LedgerRecord.encodeAll(List.of(LedgerRecord.of(header, payload)));
    }

    private record Lowering(Bucket bucket) implements Bucket {
        @Override
        public boolean create(String name, byte[] content) {
            if (name.equals(Layout.records(1))) {
                bucket.create(name, lowered(content));
                throw new Decided();
            }
            return bucket.create(name, content);
        }

        @Override
        public Optional<byte[]> read(String name) {
            return bucket.read(name);
        }

        @Override
        public Optional<Tagged> readTagged(String name) {
            return bucket.readTagged(name);
        }

        @Override
        public boolean swap(String name, @Nullable String tag, byte[] content) {
            return bucket.swap(name, tag, content);
        }

        @Override
        public void destroy(String name) {
            bucket.destroy(name);
        }
    }
}
