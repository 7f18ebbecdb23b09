package dev.holdfast.ledger.seal;

import dev.holdfast.ledger.history.BlockDetails;
import dev.holdfast.ledger.history.DamagedObjectException;
import dev.holdfast.ledger.history.KeyChain;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.history.Proof;
import dev.holdfast.ledger.payload.Details;
import dev.holdfast.ledger.store.Bucket;
import dev.holdfast.ledger.store.StoreException;
import dev.holdfast.mcel.VerificationException;
import dev.holdfast.mcel.checkpoint.Bundle;
import dev.holdfast.mcel.record.KeyRotation;
import dev.holdfast.mcel.signature.SigningKey;
import dev.holdfast.mcel.signature.VerifyingKey;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;

/** Writes what follows from a decided block to the bucket. Each write is idempotent, so any sealer may repeat it. */
final class BlockPublisher {
    private static final int MAX_HEAD_ATTEMPTS = 20;

    private final Bucket bucket;
    private final KeyVault vault;

    BlockPublisher(Bucket bucket, KeyVault vault) {
        this.bucket = bucket;
        this.vault = vault;
    }

    /** Stores the block, then its signed checkpoint. The block goes first, so that a conflict is met before signing. */
    Bundle sign(DecidedBlock decided, KeyChain keys) {
        createSame(bucket, Layout.block(decided.number()), decided.block().encode());
        VerifyingKey key = keys.currentKey();
        Optional<SigningKey> secret = vault.signingKey(key);
        Optional<VerifyingKey> unheldSuccessor = decided.rotation()
                .map(rotation -> DamagedObjectException.blame(
                        Layout.records(decided.number()), () -> KeyRotation.nextKey(rotation)))
                .filter(successor -> vault.forwarded(successor.id()).isEmpty())
                .filter(successor -> vault.signingKey(successor).isEmpty());

        String name = Layout.checkpoint(decided.number());
        if (secret.isPresent() && unheldSuccessor.isEmpty()) {
            Bundle bundle = Bundle.sign(decided.checkpoint(), secret.get());
            keys.verify(bundle); // A fault while signing must not be published: the object can never be replaced.
            if (bucket.create(name, bundle.encode())) {
                return bundle;
            }
        } else if (bucket.read(name).isEmpty()) {
            // A faster sealer may have retired the key. It would have stored this checkpoint first.
            throw KeyVault.lost(unheldSuccessor.orElse(key).id(), "is missing");
        }
        return DamagedObjectException.require(bucket, name, stored -> {
            Bundle existing = Bundle.decode(stored);
            if (!keys.verify(existing).equals(decided.checkpoint())) {
                throw new VerificationException("it commits to other records than " + Layout.records(decided.number()));
            }
            return existing;
        });
    }

    /** Stores the details, and the proof of a genesis or hand-over. Returns the keys as they stand after the block. */
    KeyChain storeCompanions(DecidedBlock decided, Bundle bundle, KeyChain keys) {
        Map<Long, Details> details = decided.details();
        if (!details.isEmpty()) {
            bucket.create(Layout.details(decided.number()), BlockDetails.encode(details));
        }
        if (decided.genesis() != null) {
            createSame(
                    bucket,
                    Layout.GENESIS,
                    Proof.of(decided.records().getFirst(), decided.block(), bundle)
                            .toJson()
                            .canonical());
        }
        if (decided.rotation().isEmpty()) {
            return keys;
        }
        KeyChain next = keys.extend(Proof.of(decided.rotation().get(), decided.block(), bundle));
        createSame(bucket, Layout.key(next.epoch()), next.entries().getLast().canonical());
        return next;
    }

    /** Moves the head to the bundle, unless it is there or further already. */
    void advanceHead(Bundle bundle) {
        for (int attempt = 0; attempt < MAX_HEAD_ATTEMPTS; attempt++) {
            Optional<Bucket.Tagged> head = bucket.readTagged(Layout.HEAD);
            long current = head.map(
                            stored -> DamagedObjectException.blame(Layout.HEAD, () -> Bundle.decode(stored.content())))
                    .map(published -> published.unverified().number())
                    .orElse(0L);
            if (current >= bundle.unverified().number()
                    || bucket.swap(Layout.HEAD, head.map(Bucket.Tagged::tag).orElse(null), bundle.encode())) {
                return;
            }
        }
        throw new StoreException(Layout.HEAD + " could not be moved");
    }

    static void createSame(Bucket bucket, String name, byte[] content) {
        if (!bucket.create(name, content)
                && !DamagedObjectException.require(bucket, name, stored -> Arrays.equals(stored, content))) {
            throw new DamagedObjectException(name, "it differs from what the stored records give");
        }
    }
}
