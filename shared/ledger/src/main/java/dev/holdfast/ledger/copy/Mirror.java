package dev.holdfast.ledger.copy;

import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.repair.StateRepair;
import dev.holdfast.ledger.store.Bucket;
import dev.holdfast.ledger.store.KeyWrapper;
import dev.holdfast.ledger.store.StoreException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A ledger's mirror, as one data folder sees it.
 *
 * @param writer the random name of that folder. The mirror's label holds the name of the one folder that may write.
 */
public record Mirror(String address, Bucket bucket, String writer) {
    /**
     * Requires that this folder may seal through the mirror now.
     *
     * @throws CopyException if a restore has taken the mirror over
     * @throws StoreException if it cannot be reached, as when its disk is not mounted
     */
    public Label requireCurrent() {
        Label label = requireOurs();
        if (label.kind() != Label.Kind.MIRROR) {
            throw new StoreException("a change of the ledger's mirror was interrupted, and nothing is sealed until"
                    + " `holdfast serve` has been started again");
        }
        return label;
    }

    /** The same, but the copy may be on its way to or from being a mirror. */
    public Label requireOurs() {
        Label label = Label.of(bucket).orElseThrow(() -> missing(address));
        if (!writer.equals(label.writer())) {
            throw new CopyException("the mirror at " + address + " now belongs to another folder, into which the"
                    + " ledger was restored. Use that folder, and send it any record that this one accepted but did"
                    + " not seal");
        }
        return label;
    }

    public static StoreException missing(String address) {
        return new StoreException("the ledger's mirror is not at " + address + ", and nothing is sealed without it."
                + " Mount it or bring it back. If it is gone for good, see `holdfast serve --help` on --drop-mirror");
    }

    /** Copies what the mirror lacks of a bucket, which is nothing unless something has gone round the mirror. */
    public void catchUp(Bucket ledger, KeyWrapper masterKey, LedgerId id) {
        Copier.copyWithDecided(ledger, bucket, masterKey, id);
    }

    /** From here on, the copy promises to hold all that the ledger signs. */
    public void claim(Label seen) {
        new Label(Label.Kind.MIRROR, seen.ledgerId(), address, writer).replace(Optional.of(seen), bucket);
    }

    /**
     * Makes the copy a backup of this folder's, so that nobody restores from it in the belief that it is current.
     *
     * @param mirror where the ledger's mirror is to be, if anywhere
     */
    public void holdAsBackup(Label seen, @Nullable String mirror) {
        new Label(Label.Kind.BACKUP, seen.ledgerId(), mirror, writer).replace(Optional.of(seen), bucket);
    }

    /**
     * Fills a new bucket from the mirror, and becomes its writer. The former writer is stopped only once the first pass
     * has shown that the mirror is sound and the master key fits. The second pass brings what it sealed meanwhile.
     */
    public void takeOver(Label seen, Bucket fresh, KeyWrapper masterKey) {
        Copier.recover(bucket, fresh, masterKey, seen.ledgerId());
        claim(seen);
        Copier.recoverRest(bucket, fresh, masterKey, seen.ledgerId());
        // The mirror decides every write, so the new sealer would adopt a damaged object from it.
        StateRepair.run(bucket, seen.ledgerId());
        // The former writer may have been stopped in a rotation, just before it destroyed the retired seed.
        catchUp(fresh, masterKey, seen.ledgerId());
    }
}
