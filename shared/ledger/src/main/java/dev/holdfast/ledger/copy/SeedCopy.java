package dev.holdfast.ledger.copy;

import dev.holdfast.ledger.history.DamagedObjectException;
import dev.holdfast.ledger.history.KeyChain;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.seal.HaltException;
import dev.holdfast.ledger.seal.KeyVault;
import dev.holdfast.ledger.store.Bucket;
import dev.holdfast.ledger.store.KeyWrapper;
import dev.holdfast.ledger.tlog.LogSigner;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.signature.VerifyingKey;
import java.util.Optional;
import java.util.function.BiConsumer;

/** Gives a copy the seeds that it takes to continue the history, and removes those of retired keys. */
final class SeedCopy {
    private final Bucket source;
    private final Bucket target;
    private final KeyVault sourceSeeds;
    private final KeyVault targetSeeds;
    private final LedgerId id;
    private final BiConsumer<String, byte[]> store;

    /** @param store writes an object to the target, in place of any that is there */
    SeedCopy(Bucket source, Bucket target, KeyWrapper masterKey, LedgerId id, BiConsumer<String, byte[]> store) {
        this.source = source;
        this.target = target;
        this.sourceSeeds = KeyVault.reading(source, masterKey);
        this.targetSeeds = KeyVault.reading(target, masterKey);
        this.id = id;
        this.store = store;
    }

    /** The seeds of its log and of its current key. */
    void copyThoseOf(Snapshot snapshot) {
        if (!hasLeftWithItsLog(snapshot.keys())) {
            snapshot.log().ifPresent(log -> LogSigner.open(log.keys(), this::copySeed));
        }
        copySigningSeed(snapshot.keys().currentKey(), snapshot.keys().epoch());
    }

    /** A ledger that has moved away destroys its log's seeds, once the log holds its last block. */
    private boolean hasLeftWithItsLog(KeyChain keys) {
        return sourceSeeds.forwarded(keys.currentKey().id()).isPresent()
                && LogSigner.seedIdsIn(source, keys).stream()
                        .anyMatch(seed -> source.read(Layout.seed(seed)).isEmpty());
    }

    /** A mirror is the first to lose a retired seed, and must not get it back. Its hand-over is stored before that. */
    void copySigningSeed(VerifyingKey key, int epoch) {
        if (sourceSeeds.forwarded(key.id()).isPresent()) {
            String note = Layout.seed(key.id());
            store.accept(note, DamagedObjectException.require(source, note, stored -> stored));
        } else if (opened(targetSeeds, key.id()).isEmpty()
                && target.read(Layout.key(epoch + 1L)).isEmpty()) {
            copySeed(key.id());
        }
    }

    /** A seed that opens is never replaced, since the one in the source may be the damaged one. */
    private byte[] copySeed(Hash keyId) {
        return opened(targetSeeds, keyId).orElseGet(() -> {
            Optional<byte[]> stored = source.read(Layout.seed(keyId));
            byte[] seed = sourceSeeds.load(keyId).orElseThrow(() -> KeyVault.lost(keyId, "is missing"));
            store.accept(Layout.seed(keyId), stored.orElseThrow());
            return seed;
        });
    }

    private static Optional<byte[]> opened(KeyVault seeds, Hash keyId) {
        try {
            return seeds.load(keyId);
        } catch (HaltException _) {
            return Optional.empty();
        }
    }

    /** A retired seed and the master key could sign another history from that epoch on, so no copy keeps one. */
    void destroyRetiredSeeds() {
        long head = target.read(Layout.HEAD).map(Pointer.HEAD::heightOf).orElse(0L);
        KeyChain keys = KeyChain.pinned(source, id).latest(source);
        for (int epoch = 1; epoch < keys.epochOf(head + 1); epoch++) {
            target.destroy(Layout.seed(keys.atEpoch(epoch, source).currentKey().id()));
        }
        if (keys.epochOf(head + 1) == keys.epoch() && hasLeftWithItsLog(keys)) {
            LogSigner.seedIdsIn(source, keys).forEach(seed -> target.destroy(Layout.seed(seed)));
        }
    }
}
