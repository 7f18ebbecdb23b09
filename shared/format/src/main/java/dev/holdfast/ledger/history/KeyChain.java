package dev.holdfast.ledger.history;

import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.json.JsonException;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.store.ObjectSource;
import dev.holdfast.mcel.VerificationException;
import dev.holdfast.mcel.checkpoint.BlockHeader;
import dev.holdfast.mcel.checkpoint.Bundle;
import dev.holdfast.mcel.checkpoint.Checkpoint;
import dev.holdfast.mcel.record.KeyRotation;
import dev.holdfast.mcel.record.LedgerRecord;
import dev.holdfast.mcel.record.RecordHeader;
import dev.holdfast.mcel.signature.VerifyingKey;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A ledger's signing keys, each handed over by the one before. It is as trustworthy as its {@link #ledgerId}. */
public final class KeyChain {
    /** The last second of the year 9999, past which no time can be shown. */
    private static final long LATEST_TIME = 253_402_300_799L;

    /** A key signs the blocks after the one that holds its hand-over; the first has none. */
    private record Epoch(VerifyingKey key, @Nullable Proof handOver) {
        long firstBlock() {
            return handOver == null ? 1 : handOver.block() + 1;
        }
    }

    private final List<Epoch> epochs;

    private KeyChain(List<Epoch> epochs) {
        this.epochs = epochs;
    }

    public static KeyChain startingWith(VerifyingKey first) {
        return new KeyChain(List.of(new Epoch(first, null)));
    }

    /** Reads and verifies the {@code keys} of a receipt. */
    public static KeyChain read(List<JsonObject> entries) {
        if (entries.isEmpty()) {
            throw JsonException.at("keys", "must hold the ledger's first key");
        }
        KeyChain chain = startingWith(VerifyingKey.decode(entries.get(0).bytes("public_key")));
        for (JsonObject entry : entries.subList(1, entries.size())) {
            chain = chain.extend(Proof.read(entry));
        }
        return chain;
    }

    /** The first epoch of whichever ledger the source holds. Compare its ID before trusting it. */
    public static KeyChain claimedBy(ObjectSource source) {
        return DamagedObjectException.require(source, Layout.key(1), stored -> read(List.of(JsonObject.parse(stored))));
    }

    /** The first epoch of the ledger with this ID. */
    public static KeyChain pinned(ObjectSource source, LedgerId id) {
        KeyChain chain = claimedBy(source);
        if (!chain.ledgerId().equals(id)) {
            throw new DamagedObjectException(
                    Layout.key(1), "it is the key of ledger " + chain.ledgerId() + ", not of " + id);
        }
        return chain;
    }

    /** This chain cut or extended from the source to exactly that many epochs. */
    public KeyChain atEpoch(int epoch, ObjectSource source) {
        if (epoch <= epoch()) {
            return new KeyChain(epochs.subList(0, epoch));
        }
        KeyChain chain = this;
        while (chain.epoch() < epoch) {
            chain = DamagedObjectException.require(source, Layout.key(chain.epoch() + 1L), chain::extend);
        }
        return chain;
    }

    /** This chain with every further hand-over that the source has published. */
    public KeyChain latest(ObjectSource source) {
        KeyChain chain = this;
        while (source.read(Layout.key(chain.epoch() + 1L)).isPresent()) {
            chain = chain.atEpoch(chain.epoch() + 1, source);
        }
        return chain;
    }

    /** The epochs up to the one that signs the block. */
    public KeyChain through(long block) {
        return new KeyChain(epochs.subList(0, epochOf(block)));
    }

    private KeyChain extend(byte[] stored) {
        return extend(Proof.read(JsonObject.parse(stored)));
    }

    /** Adds the key that the current one hands over to. */
    public KeyChain extend(Proof handOver) {
        if (handOver.record().header().type() != RecordHeader.TYPE_KEY_ROTATION
                || epochOf(handOver.block()) != epoch()) {
            throw new VerificationException(
                    "the hand-over to epoch " + (epoch() + 1) + " is not a key rotation of epoch " + epoch());
        }
        verify(handOver);
        KeyRotation rotation = KeyRotation.decode(handOver.record().payload());
        VerifyingKey next = VerifyingKey.decode(rotation.publicKey());
        if (rotation.flags() != 0 || !rotation.keyId().equals(next.id())) {
            throw new VerificationException("a key rotation has flags set, or the wrong ID for its key");
        }
        if (epochs.stream().anyMatch(earlier -> earlier.key.equals(next))) {
            throw new VerificationException("a key rotation brings back a retired key");
        }
        return new KeyChain(Stream.concat(epochs.stream(), Stream.of(new Epoch(next, handOver)))
                .toList());
    }

    /** Returns the checkpoint if the key of its own epoch signed it. A retired key signs nothing later. */
    public Checkpoint verify(Bundle bundle) {
        BlockHeader header = bundle.unverified().header();
        if (header.sequence() < 1
                || header.firstRecord() < 1
                || header.flags() != 0
                || header.timestamp() < 0
                || header.timestamp() > LATEST_TIME) {
            throw new VerificationException("the checkpoint has a number, time or flags that no ledger writes");
        }
        int epoch = epochOf(header.sequence());
        VerifyingKey key = epochs.get(epoch - 1).key;
        if (!header.keyId().equals(key.id())) {
            throw new VerificationException("checkpoint " + header.sequence() + " names key " + header.keyId()
                    + ", but it belongs to epoch " + epoch + ", whose key is " + key.id());
        }
        return bundle.verify(key);
    }

    /** Returns the record if this ledger sealed it. */
    public LedgerRecord verify(Proof proof) {
        verify(proof.bundle());
        proof.requireIncluded();
        return proof.record();
    }

    /** Whether one of these hand-overs ends the block of that very checkpoint. */
    public boolean handsOverAt(Checkpoint checkpoint) {
        return epochs.stream()
                .anyMatch(epoch -> epoch.handOver != null
                        && epoch.handOver.bundle().unverified().equals(checkpoint));
    }

    public LedgerId ledgerId() {
        return LedgerId.of(epochs.get(0).key);
    }

    /** The number of the last epoch, from 1. */
    public int epoch() {
        return epochs.size();
    }

    public int epochOf(long block) {
        int epoch = epoch();
        while (epoch > 1 && block < epochs.get(epoch - 1).firstBlock()) {
            epoch--;
        }
        return epoch;
    }

    public VerifyingKey currentKey() {
        return epochs.get(epochs.size() - 1).key;
    }

    /** The content of {@code mcel/keys/<epoch>} for each epoch. */
    public List<JsonObject> entries() {
        return epochs.stream()
                .map(epoch -> epoch.handOver == null
                        ? new JsonObject().put("public_key", epoch.key.encode())
                        : epoch.handOver.toJson())
                .toList();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof KeyChain that && epochs.equals(that.epochs);
    }

    @Override
    public int hashCode() {
        return epochs.hashCode();
    }
}
