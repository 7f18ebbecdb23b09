package dev.holdfast.local;

import dev.holdfast.ledger.copy.Copier;
import dev.holdfast.ledger.copy.CopyException;
import dev.holdfast.ledger.copy.Label;
import dev.holdfast.ledger.copy.Mirror;
import dev.holdfast.ledger.history.DamagedObjectException;
import dev.holdfast.ledger.history.KeyChain;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.restore.Restore;
import dev.holdfast.ledger.restore.RestoreReport;
import dev.holdfast.ledger.seal.HaltException;
import dev.holdfast.ledger.seal.KeyVault;
import dev.holdfast.ledger.store.Bucket;
import dev.holdfast.ledger.store.KeyWrapper;
import dev.holdfast.ledger.store.ObjectSource;
import dev.holdfast.ledger.store.StoreException;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.checkpoint.Bundle;
import dev.holdfast.mcel.checkpoint.Checkpoint;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Optional;
import java.util.function.Function;
import java.util.random.RandomGenerator;

/** Makes a ledger's folder anew from a mirror or a backup. Creating one reads the copy, and changes nothing. */
public final class Recovery {
    private final RandomGenerator random = new SecureRandom();
    private final String address;
    private final Bucket copy;
    private final Optional<Label> label;
    private final KeyChain keys;
    private final Checkpoint head;

    /**
     * @param s3 opens an {@code s3://} address. Any other address is the path of a folder.
     * @param trusted the ID that the ledger must have, if the caller knows it
     */
    public Recovery(String place, Function<String, Bucket> s3, Optional<LedgerId> trusted) {
        this.address = CopyPlaces.normalized(place);
        this.copy = new CopyPlaces(s3).open(address).orElseThrow(() -> noCopyAt(address));
        this.label = Label.of(copy);
        Bundle bundle = DamagedObjectException.blame(
                        Layout.HEAD, () -> copy.read(Layout.HEAD).map(Bundle::decode))
                .orElseThrow(() -> noCopyAt(address));
        this.keys = trusted.map(id -> KeyChain.pinned(copy, id))
                .orElseGet(() -> KeyChain.claimedBy(copy))
                .latest(copy);
        this.head = DamagedObjectException.blame(Layout.HEAD, () -> keys.verify(bundle));
    }

    private static StoreException noCopyAt(String address) {
        return new StoreException("there is no finished backup or mirror at " + address);
    }

    public LedgerId ledgerId() {
        return keys.ledgerId();
    }

    public Checkpoint head() {
        return head;
    }

    public ObjectSource objects() {
        return copy;
    }

    public boolean isMirror() {
        return label.filter(found -> found.kind() == Label.Kind.MIRROR).isPresent();
    }

    /** Where the ledger kept its mirror, as far as the copy knows. */
    public Optional<String> mirror() {
        return label.map(Label::mirror);
    }

    /** Whether the ledger can have signed nothing that the copy lacks. A mirror in another place may be a copy of it. */
    public boolean isCurrent() {
        return isMirror() && mirror().equals(Optional.of(address));
    }

    /** Refuses a folder that holds a ledger or a copy, other than what an interrupted recovery has left. */
    public static void requireVacant(Path folder) {
        if (!EmbeddedLedger.exists(folder)) {
            return;
        }
        ObjectSource bucket = new FolderSource(EmbeddedLedger.bucketOf(folder));
        boolean vacant = Label.of(bucket)
                .map(found -> found.kind() == Label.Kind.RESTORING)
                .orElseGet(() -> bucket.read(Layout.key(1)).isEmpty()
                        && bucket.read(Layout.HEAD).isEmpty()
                        && Files.notExists(DataFolder.open(folder).table()));
        if (!vacant) {
            throw new CopyException(folder + " holds a ledger or a copy already. Name a new folder with --data, or"
                    + " move this one aside");
        }
    }

    /**
     * Fills the folder, which nothing will open until this has finished. If it is cut short, run it again. A mirror
     * becomes the new folder's, which stops the old folder from sealing.
     */
    public RestoreReport into(Path folder, Path masterKeyFile) {
        requireVacant(folder);
        KeyWrapper masterKey = KeyFile.forOpening(masterKeyFile);
        requireOpensSeed(masterKey, masterKeyFile);
        DataFolder data = DataFolder.open(folder);
        Bucket bucket = new FolderBucket(data);
        Optional<Label> begun = Label.of(bucket);
        if (begun.filter(found -> !found.ledgerId().equals(ledgerId())).isPresent()) {
            throw new CopyException(folder + " holds part of another ledger. Name a new folder with --data");
        }
        new Label(Label.Kind.RESTORING, ledgerId(), null, null).replace(begun, bucket);
        KeyFile.install(masterKeyFile, data);

        MirrorLink link = MirrorLink.to(address, random);
        data.change(data.mirrorLink(), () -> {
            (isMirror() ? link : new MirrorLink(null, link.writer())).store(data);
            return link;
        });
        if (isMirror()) {
            new Mirror(address, copy, link.writer()).takeOver(label.orElseThrow(), bucket, masterKey);
        } else {
            Copier.recover(copy, bucket, masterKey, ledgerId());
        }
        try (LocalStores local = LocalStores.open(data, CopyPlaces.NO_S3, InstantSource.system(), random)) {
            RestoreReport report = Restore.run(local.stores(), ledgerId(), Duration.ZERO);
            bucket.destroy(Label.NAME);
            return report;
        }
    }

    private void requireOpensSeed(KeyWrapper masterKey, Path file) {
        Hash keyId = keys.through(head.number() + 1).currentKey().id();
        if (copy.read(Layout.seed(keyId)).isEmpty()) {
            throw new CopyException("the copy lacks " + Layout.seed(keyId) + ", so no ledger can go on from it."
                    + " Use another copy, or start a new ledger from this one with `holdfast successor`");
        }
        try {
            // The copy of a ledger that has moved away gives a folder that says so, and can finish the move.
            KeyVault seeds = KeyVault.reading(copy, masterKey);
            if (seeds.forwarded(keyId).isEmpty()) {
                seeds.load(keyId);
            }
        } catch (HaltException _) {
            throw new CopyException(file + " does not open the signing key of ledger " + ledgerId()
                    + ". Name the master.key of that ledger's folder");
        }
    }
}
