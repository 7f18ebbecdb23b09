package dev.holdfast.ledger.repair;

import dev.holdfast.ledger.audit.Audit;
import dev.holdfast.ledger.audit.AuditException;
import dev.holdfast.ledger.history.BlockRules;
import dev.holdfast.ledger.history.DamagedObjectException;
import dev.holdfast.ledger.history.Erasures;
import dev.holdfast.ledger.history.KeyChain;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.seal.KeyVault;
import dev.holdfast.ledger.state.Keys;
import dev.holdfast.ledger.state.Mark;
import dev.holdfast.ledger.store.Bucket;
import dev.holdfast.ledger.store.StoreException;
import dev.holdfast.ledger.store.Stores;
import dev.holdfast.ledger.store.Table;
import dev.holdfast.ledger.tlog.LogAudit;
import dev.holdfast.ledger.tlog.LogKeys;
import dev.holdfast.ledger.tlog.LogPublisher;
import dev.holdfast.ledger.tlog.LogSigner;
import dev.holdfast.ledger.tlog.Note;
import dev.holdfast.ledger.tlog.PublishedHistory;
import dev.holdfast.ledger.tlog.TiledLog;
import dev.holdfast.ledger.tlog.TreeHead;
import dev.holdfast.mcel.MalformedException;
import dev.holdfast.mcel.VerificationException;
import dev.holdfast.mcel.checkpoint.Block;
import dev.holdfast.mcel.checkpoint.BlockHeader;
import dev.holdfast.mcel.checkpoint.Bundle;
import dev.holdfast.mcel.checkpoint.Checkpoint;
import dev.holdfast.mcel.record.LedgerRecord;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Rebuilds the head, the blocks and the log from the records and signed checkpoints, and salvages damaged details. It
 * signs no checkpoint. Once {@link StateRepair} is done, it writes nothing unless the bucket would then pass its audit.
 */
public final class Repair {
    private static final Audit.Options WITH_RECORDS = new Audit.Options(true, null);

    private final Table table;
    private final Bucket bucket;
    private final KeyVault seeds;
    private final KeyChain keys;
    private final Overlay repaired;
    private final List<String> losses = new ArrayList<>();
    private final Set<RecordId> erased = new HashSet<>();

    private Repair(Stores stores, LedgerId id) {
        this.table = stores.table();
        this.bucket = stores.bucket();
        this.seeds = KeyVault.reading(bucket, stores.keyWrapper());
        this.keys = KeyChain.pinned(bucket, id).latest(bucket);
        this.repaired = new Overlay(bucket);
    }

    /**
     * Returns, in words, what it rebuilt and what is lost. That is nothing if the bucket is sound.
     *
     * @throws AuditException having changed nothing but state objects, if an object that cannot be derived is missing or damaged
     */
    public static List<String> run(Stores stores, LedgerId id) {
        try {
            List<String> notes = new ArrayList<>();
            StateRepair.run(stores.bucket(), id).ifPresent(notes::add);
            if (!isSound(stores, id)) {
                notes.addAll(new Repair(stores, id).repair());
            }
            return notes;
        } catch (DamagedObjectException e) {
            throw AuditException.of(e);
        }
    }

    private static boolean isSound(Stores stores, LedgerId id) {
        long indexed = indexedBy(stores.table(), id);
        try {
            return Audit.ledger(stores.bucket(), id, WITH_RECORDS).head().number() >= indexed;
        } catch (AuditException e) {
            // An audit takes a ledger of one block that has lost its head and log for one that is still starting.
            boolean headless = e.objectName().equals(Layout.HEAD)
                    && stores.bucket().read(Layout.HEAD).isEmpty()
                    && stores.bucket().read(Layout.GENESIS).isPresent();
            if (e.kind() != AuditException.Kind.TAMPERED && !headless) {
                throw e;
            }
            return false;
        }
    }

    private static long indexedBy(Table table, LedgerId id) {
        try {
            return table.get(Keys.MARK)
                    .map(Mark::read)
                    .filter(mark -> mark.ledgerId().equals(id))
                    .map(Mark::indexed)
                    .orElse(0L);
        } catch (MalformedException _) {
            return 0;
        }
    }

    private List<String> repair() {
        // Read before anything else, so that neither is overwritten if a sealer moves it meanwhile.
        Optional<Bucket.Tagged> storedHead = bucket.readTagged(Layout.HEAD);
        Optional<Bucket.Tagged> storedNote = bucket.readTagged(TiledLog.NOTE);
        Optional<LogKeys> logKeys = LogKeys.announcedIn(bucket, keys);
        Optional<Checkpoint> signedHead =
                storedHead.flatMap(head -> ifSound(() -> keys.verify(Bundle.decode(head.content()))));
        Optional<TreeHead> signedTree = logKeys.flatMap(log ->
                storedNote.flatMap(note -> ifSound(() -> log.verify(Note.decode(note.content())))));

        Bundle head = findHead(signedHead, signedTree);
        repaired.put(Layout.HEAD, head.encode());
        for (long number = 1; number <= head.unverified().number(); number++) {
            erased.addAll(DamagedObjectException.require(bucket, Layout.records(number), Erasures::targetsIn));
        }
        BlockHeader before = null;
        for (long number = 1; number <= head.unverified().number(); number++) {
            before = repairBlock(number, before);
        }
        logKeys.ifPresent(log -> repairLog(log, head.unverified(), signedTree));
        Audit.ledger(repaired, keys.ledgerId(), WITH_RECORDS);

        Map<String, byte[]> fixes = new TreeMap<>(repaired.written());
        List<String> notes = new ArrayList<>(summaryOf(fixes.keySet(), head.unverified()));
        Optional<byte[]> newHead = Optional.ofNullable(fixes.remove(Layout.HEAD));
        Optional<byte[]> newNote = Optional.ofNullable(fixes.remove(TiledLog.NOTE));
        fixes.forEach((name, content) -> replace(name, bucket.readTagged(name), content));
        newHead.ifPresent(content -> replace(Layout.HEAD, storedHead, content));
        newNote.ifPresent(content -> replace(TiledLog.NOTE, storedNote, content));
        notes.addAll(losses);
        return notes;
    }

    /** Never stops short of a checkpoint that anything vouches for, since the ledger would sign that number again. */
    private Bundle findHead(Optional<Checkpoint> signedHead, Optional<TreeHead> signedTree) {
        long stated = signedHead.map(Checkpoint::number).orElse(0L);
        long vouched = Math.max(
                indexedBy(table, keys.ledgerId()),
                signedTree.map(TreeHead::size).orElse(0L));
        long last = Math.max(1, Math.max(stated, vouched));
        while (bucket.read(Layout.checkpoint(last + 1)).isPresent()) {
            last++;
        }
        if (Stream.of(Layout.records(last + 2), Layout.block(last + 2), Layout.checkpoint(last + 2))
                .anyMatch(name -> bucket.read(name).isPresent())) {
            throw new DamagedObjectException(Layout.checkpoint(last + 1), "it is missing");
        }
        signedHead.ifPresent(head -> {
            if (!checkpoint(stated).unverified().equals(head)) {
                throw new DamagedObjectException(
                        Layout.HEAD, "it is signed, but is not checkpoint " + stated + ", so there are two histories");
            }
        });
        // A sealer that stopped between a checkpoint and the head has left nothing wrong, and will finish the block.
        return checkpoint(stated >= Math.max(1, Math.max(vouched, last - 1)) ? stated : last);
    }

    private Bundle checkpoint(long number) {
        return DamagedObjectException.require(bucket, Layout.checkpoint(number), stored -> {
            Bundle bundle = Bundle.decode(stored);
            keys.verify(bundle);
            return bundle;
        });
    }

    /** The audit that follows holds the derived block against its checkpoint. */
    private BlockHeader repairBlock(long number, @Nullable BlockHeader before) {
        return DamagedObjectException.require(bucket, Layout.records(number), stored -> {
            List<LedgerRecord> records = LedgerRecord.decodeAll(stored);
            Block block = BlockRules.derive(
                    records, before, keys.through(number).currentKey().id());
            repaired.put(Layout.block(number), block.encode());
            bucket.read(Layout.details(number))
                    .flatMap(details -> DetailsSalvage.of(number, details, stored, table, erased))
                    .ifPresent(this::apply);
            return block.header();
        });
    }

    private void apply(DetailsSalvage salvage) {
        String name = Layout.details(salvage.block());
        repaired.put(name, salvage.sound());
        if (salvage.lost().isEmpty()) {
            return;
        }
        String kept = Layout.damagedDetails(salvage.block());
        if (!salvage.hasErasures()) {
            // Sorts before the object that it saves, and so is written first.
            repaired.put(kept, salvage.damaged());
        }
        losses.add(name + " was damaged, and is "
                + (salvage.hasErasures() ? "not kept, since it may hold erased text" : "kept as " + kept)
                + ". The details of these records are lost, unless you put that object back from a mirror or backup"
                + " and restore again: "
                + salvage.lost().stream().map(RecordId::value).collect(Collectors.joining(", "))
                + ". Their receipts still verify.");
    }

    /** Every byte of the log follows from the checkpoints, so this is the log that was published. */
    private void repairLog(LogKeys log, Checkpoint head, Optional<TreeHead> signedTree) {
        try {
            LogAudit.check(repaired, keys, head, LogAudit.Progress.START);
            return;
        } catch (DamagedObjectException _) {
            // If the fault is in an outside anchor, which cannot be derived, the last audit names it.
        }
        Overlay fresh = new Overlay(name -> name.startsWith("tlog/") ? Optional.empty() : repaired.read(name));
        LogSigner signer = LogSigner.open(log, id -> seeds.load(id).orElseThrow(() -> KeyVault.lost(id, "is missing")));
        new LogPublisher(fresh, signer).publish(head);
        signedTree.ifPresent(
                PublishedHistory.of(fresh, keys.ledgerId()).orElseThrow().log()::requireExtends);
        fresh.written().forEach(repaired::put);
    }

    private void replace(String name, Optional<Bucket.Tagged> seen, byte[] content) {
        if (!bucket.swap(name, seen.map(Bucket.Tagged::tag).orElse(null), content)) {
            throw new StoreException(name + " changed during the repair: stop the server, and try again");
        }
    }

    private static List<String> summaryOf(Set<String> fixed, Checkpoint head) {
        return fixed.stream()
                .filter(name -> !name.startsWith("private/damaged/"))
                .map(name -> {
                    if (name.equals(Layout.HEAD)) {
                        return "Rebuilt the head, at checkpoint " + head.number() + ".";
                    }
                    return name.startsWith("tlog/") ? "Rebuilt the transparency log." : "Rebuilt " + name + ".";
                })
                .distinct()
                .toList();
    }

    private static <T> Optional<T> ifSound(Supplier<T> check) {
        try {
            return Optional.of(check.get());
        } catch (MalformedException | VerificationException _) {
            return Optional.empty();
        }
    }
}
