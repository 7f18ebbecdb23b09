package dev.holdfast.local;

import dev.holdfast.ledger.copy.CopyException;
import dev.holdfast.ledger.copy.Mirror;
import dev.holdfast.ledger.handover.Destination;
import dev.holdfast.ledger.history.DamagedObjectException;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.seal.HaltException;
import dev.holdfast.ledger.state.Halt;
import dev.holdfast.ledger.state.Keys;
import dev.holdfast.ledger.state.Mark;
import dev.holdfast.ledger.store.Bucket;
import dev.holdfast.ledger.store.ObjectSource;
import dev.holdfast.ledger.store.StoreException;
import dev.holdfast.ledger.store.Table;
import dev.holdfast.mcel.checkpoint.Bundle;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;

/** Finds whether a folder's head is its ledger's latest checkpoint, without sealing anything. */
public final class LiveFolder {
    private static final Duration FIRST_PAUSE = Duration.ofMillis(25);
    private static final int PAUSES = 5;

    private LiveFolder() {}

    /**
     * Requires that the ledger in the folder is running there, as far as the folder and its mirror show.
     *
     * @param s3 opens a mirror at an {@code s3://} address
     * @throws HaltException if the ledger has moved away or has halted
     * @throws CopyException if the folder is a copy, or a restore has taken its mirror over
     * @throws StoreException if there is no telling, as when its mirror is out of reach
     */
    public static void require(Path folder, LedgerId id, Function<String, Bucket> s3) {
        DataFolder data = DataFolder.ofLedger(folder);
        ObjectSource bucket = new FolderSource(data.bucket());
        refuse(Destination.ofLedgerIn(bucket, id).map(Destination::moved));
        if (Files.notExists(data.table())) {
            throw new CopyException(folder + " has no table, so it is not a running ledger");
        }
        try (LocalStores local = LocalStores.open(folder, s3)) {
            refuse(local.newWatch().objection());
            Table table = local.stores().table();
            refuse(table.get(Keys.HALT).map(Halt::read));
            long indexed = table.get(Keys.MARK)
                    .map(Mark::read)
                    .orElseThrow(() -> new HaltException(Halt.tableBehind("The table is empty")))
                    .indexed();
            if (headOf(bucket) < indexed) {
                throw new CopyException("the bucket in " + folder + " is older than its table");
            }
        }
        MirrorLink.of(data).flatMap(new CopyPlaces(s3)::mirrorOf).ifPresent(mirror -> requireAbreast(bucket, mirror));
    }

    private static void refuse(Optional<Halt> halt) {
        if (halt.isPresent()) {
            throw new HaltException(halt.get());
        }
    }

    /** A sealer writes the head to the mirror first, so the folder gets a moment to follow. */
    private static void requireAbreast(ObjectSource bucket, Mirror mirror) {
        mirror.requireOurs();
        long mirrored = headOf(mirror.bucket());
        for (int tries = 0; headOf(bucket) < mirrored; tries++) {
            if (tries == PAUSES) {
                throw new CopyException("the mirror at " + mirror.address() + " has reached checkpoint " + mirrored
                        + ", so this folder is an old copy, or was stopped while it sealed");
            }
            LockSupport.parkNanos(FIRST_PAUSE.toNanos() << tries);
        }
    }

    private static long headOf(ObjectSource objects) {
        return DamagedObjectException.require(objects, Layout.HEAD, Bundle::decode)
                .unverified()
                .number();
    }
}
