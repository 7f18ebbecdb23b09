package dev.holdfast.ledger.seal;

import dev.holdfast.ledger.history.KeyChain;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.payload.Envelope;
import dev.holdfast.ledger.payload.Genesis;
import dev.holdfast.ledger.store.Bucket;
import dev.holdfast.ledger.tlog.LogKeys;
import dev.holdfast.ledger.tlog.LogSigner;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.VerificationException;
import dev.holdfast.mcel.record.LedgerRecord;
import dev.holdfast.mcel.signature.VerifyingKey;
import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/** Starts a ledger in an empty bucket: its first key, then the genesis record. */
final class Founding {
    private final Bucket bucket;
    private final KeyVault vault;
    private final GenesisOptions options;
    private final RandomGenerator random;

    Founding(Bucket bucket, KeyVault vault, GenesisOptions options, RandomGenerator random) {
        this.bucket = bucket;
        this.vault = vault;
        this.options = options;
        this.random = random;
    }

    /** Epoch 1, which is made now if the bucket has none. Creating {@code mcel/keys/1} decides among racing sealers. */
    KeyChain firstKey() {
        // Another sealer writes the key before any history. So history is read first, and never seen without its key.
        boolean hasHistory = Stream.of(Layout.records(1), Layout.checkpoint(1), Layout.HEAD)
                .anyMatch(name -> bucket.read(name).isPresent());
        if (hasHistory || bucket.read(Layout.key(1)).isPresent()) {
            return KeyChain.claimedBy(bucket);
        }
        VerifyingKey candidate = vault.generate();
        bucket.create(
                Layout.key(1),
                KeyChain.startingWith(candidate).entries().getFirst().canonical());
        KeyChain decided = KeyChain.claimedBy(bucket);
        if (!decided.currentKey().equals(candidate)) {
            vault.destroy(candidate.id());
        }
        return decided;
    }

    /** Block 1, which holds the genesis and an empty state. The log's keys are stored first, since the genesis announces them. */
    BlockDraft draft(BlockDraft.After next) {
        List<Hash> logKeys = new ArrayList<>();
        LedgerId ledgerId = next.tip().keys().ledgerId();
        LogKeys log = LogSigner.generate(ledgerId, random, (id, seed) -> {
                    vault.store(id, seed);
                    logKeys.add(id);
                })
                .keys();
        Genesis genesis = new Genesis(
                RecordId.random(random), ledgerId, options.publicRecords(), options.predecessor(), log.toJson());
        return next.genesis(Envelope.salted(genesis, next.now(), null, random), logKeys);
    }

    /** What block 1 says, which another sealer may have decided. */
    static Genesis genesisOf(List<LedgerRecord> records, LedgerId ledgerId) {
        if (records.size() == 1
                && Envelope.of(records.getFirst()).map(Envelope::body).orElse(null) instanceof Genesis genesis
                && genesis.ledgerId().equals(ledgerId)) {
            return genesis;
        }
        throw new VerificationException("it is not the genesis of ledger " + ledgerId);
    }
}
