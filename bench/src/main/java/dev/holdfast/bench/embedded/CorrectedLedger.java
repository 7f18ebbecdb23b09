package dev.holdfast.bench.embedded;

import dev.holdfast.ledger.history.KeyChain;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.id.Address;
import dev.holdfast.ledger.id.DocumentHash;
import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.id.HashAlgorithm;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.mapstore.BlockChanges;
import dev.holdfast.ledger.mapstore.Fanout;
import dev.holdfast.ledger.mapstore.MapUpdate;
import dev.holdfast.ledger.mapstore.MapVersion;
import dev.holdfast.ledger.mapstore.StateMap;
import dev.holdfast.ledger.payload.Anchor;
import dev.holdfast.ledger.payload.AnchorType;
import dev.holdfast.ledger.payload.Claim;
import dev.holdfast.ledger.payload.EntityStatus;
import dev.holdfast.ledger.payload.Envelope;
import dev.holdfast.ledger.payload.StateRecord;
import dev.holdfast.ledger.payload.Visibility;
import dev.holdfast.ledger.state.Accepted;
import dev.holdfast.ledger.state.Entity;
import dev.holdfast.ledger.state.Levels;
import dev.holdfast.ledger.state.Mark;
import dev.holdfast.ledger.state.PlaceInLine;
import dev.holdfast.ledger.state.Position;
import dev.holdfast.ledger.store.Item;
import dev.holdfast.ledger.store.Key;
import dev.holdfast.ledger.store.Table;
import dev.holdfast.local.FolderSource;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.checkpoint.Block;
import dev.holdfast.mcel.checkpoint.BlockHeader;
import dev.holdfast.mcel.checkpoint.Bundle;
import dev.holdfast.mcel.checkpoint.Checkpoint;
import dev.holdfast.mcel.record.LedgerRecord;
import dev.holdfast.mcel.record.RecordHeader;
import dev.holdfast.mcel.signature.ParameterSet;
import dev.holdfast.mcel.signature.SigningKey;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * As much of a ledger with very many corrections as the standing route reads: the whole state map, a signed last block,
 * and the items of some anchors. Sealing it all would take many minutes.
 */
final class CorrectedLedger {
    private static final int ENTITIES = 10_000;
    private static final int BLOCKS = 20;
    private static final long TIME = 1_800_000_000;
    private static final RecordId GRANT = new RecordId("rec_grant");
    private static final Address SUBMITTER = new Address("0x" + "0".repeat(40));
    private static final DocumentHash HASH = new DocumentHash(HashAlgorithm.SHA256, "0".repeat(64));

    private final Random random = new Random(1);
    private final SigningKey key = SigningKey.fromSeed(ParameterSet.ML_DSA_87, new byte[SigningKey.SEED_SIZE]);
    private final Hash keyId = key.verifyingKey().id();
    private final Table table;
    private final Path bucket;
    private final int corrections;
    private final IntUnaryOperator owner;

    /** @param owner takes an anchor's number to its entity's. Anchors from 0 up to {@code corrections} are superseded. */
    CorrectedLedger(Table table, Path bucket, int corrections, IntUnaryOperator owner) {
        this.table = table;
        this.bucket = bucket;
        this.corrections = corrections;
        this.owner = owner;
        sign(buildMap());
    }

    LedgerId id() {
        return LedgerId.of(key.verifyingKey());
    }

    private MapVersion buildMap() {
        StateMap map = new StateMap(new FolderSource(bucket), Fanout.IN_TURN);
        BlockChanges founding = new BlockChanges(1);
        for (int entity = 0; entity < ENTITIES; entity++) {
            Anchor first = anchor(-1, entity, null);
            founding.add(record(encoded(first), entity + 1), first);
        }
        MapVersion version = store(map.apply(MapVersion.EMPTY, founding));
        // Only a correction's entity and target reach the endings, so one stored record stands for all.
        LedgerRecord filler = record(new byte[1], ENTITIES + 1);
        for (int block = 0; block < BLOCKS; block++) {
            BlockChanges changes = new BlockChanges(version.block() + 1);
            for (int number = block; number < corrections; number += BLOCKS) {
                changes.add(filler, anchor(-1, ownerOf(number), idOf(number)));
            }
            version = store(map.apply(version, changes));
        }
        return version;
    }

    private MapVersion store(MapUpdate update) {
        write(update.name(), update.object());
        return update.version();
    }

    private void write(String name, byte[] content) {
        Path file = bucket.resolve(name);
        try {
            Files.createDirectories(file.getParent());
            Files.write(file, content);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void sign(MapVersion version) {
        long sequence = 4L * corrections + ENTITIES;
        BlockHeader header = new BlockHeader(version.block(), sequence, TIME, 1, 0, keyId);
        Block block = Block.of(
                header,
                List.of(StateRecord.of(version.root(), sequence, TIME, keyId).commitment()));
        Checkpoint checkpoint = new Checkpoint(header, block.root(), keyId);
        byte[] bundle = Bundle.sign(checkpoint, key).encode();
        write(
                Layout.key(1),
                KeyChain.startingWith(key.verifyingKey()).entries().getFirst().canonical());
        write(Layout.block(version.block()), block.encode());
        write(Layout.checkpoint(version.block()), bundle);
        write(Layout.HEAD, bundle);
        Levels levels = Levels.FIRST.sealing(StateRecord.LEVEL);
        table.putAll(
                List.of(new Mark(id(), table.identity(), false, version.block(), checkpoint.commitment(), 1, levels, 0)
                        .item()));
    }

    /** Puts random anchors in the table, of which about half are superseded, and returns their sealed records. */
    List<LedgerRecord> sample(int count) {
        List<LedgerRecord> records = new ArrayList<>();
        Map<Key, Item> items = new HashMap<>();
        random.ints(0, 2 * corrections).distinct().limit(count).boxed().toList().forEach(number -> {
            Anchor anchor = anchor(number, ownerOf(number), null);
            byte[] payload = encoded(anchor);
            Entity entity =
                    new Entity(anchor.entityId(), GRANT, Visibility.PRIVATE, EntityStatus.ACTIVE, false, 1, GRANT, 1);
            List<Item> own = new ArrayList<>(
                    Accepted.of(Envelope.decode(payload), payload, null, entity, new PlaceInLine(anchor.id(), 0))
                            .items());
            own.add(entity.item());
            own.add(new Position(1, number + 1L, TIME, 1).itemFor(anchor.id()));
            own.forEach(item -> items.put(item.key(), item));
            records.add(record(payload, number + 1L));
        });
        table.putAll(items.values());
        return records;
    }

    private int ownerOf(int anchor) {
        return owner.applyAsInt(anchor) % ENTITIES;
    }

    private static RecordId idOf(int anchor) {
        return new RecordId("anc_" + anchor);
    }

    private static Anchor anchor(int number, int entity, @Nullable RecordId supersedes) {
        Claim claim = new Claim(new EntityId("entity-" + entity), AnchorType.DOCUMENT, HASH, null, supersedes);
        return new Anchor(idOf(number), claim, SUBMITTER, GRANT, 0, null);
    }

    private byte[] encoded(Anchor anchor) {
        return Envelope.salted(anchor, Instant.ofEpochSecond(TIME), null, random)
                .encode();
    }

    private LedgerRecord record(byte[] payload, long sequence) {
        return LedgerRecord.of(
                new RecordHeader(sequence, TIME, payload.length, RecordHeader.TYPE_EVENT, 0, keyId), payload);
    }
}
