package dev.holdfast.ledger.audit;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.id.HashAlgorithm;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.replay.RecordReplay;
import dev.holdfast.mcel.checkpoint.BlockHeader;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Checks that no ID is sealed twice, that an anchor comes after those it refers to or corrects, and that only its own
 * entity corrects or withdraws an anchor, once. That needs every ID ever sealed, which may not fit in memory. So each mention of an ID goes into one of 256 bins by its hash, a full bin spills to a temporary file, and at the end the bins are checked one by one.
 */
final class Mentions implements AutoCloseable {
    /** The ID's hash (12), the anchor's entity's hash (4), the block (8), and the record's sequence with the relation (8). */
    private static final int BYTES = 32;

    private static final int BINS = 256;
    private static final int CHUNK_BYTES = 16 << 10;
    private static final int NO_ENTITY = 0;

    private enum Relation {
        SEALS,
        REFERS_TO,
        CORRECTS
    }

    private record Id(long high, int low) {}

    private record Mention(int entity, long block, long sequence) {
        AuditException fault(String fault) {
            return AuditException.tampered(Layout.records(block), "record " + sequence + " " + fault);
        }
    }

    /** Notes the mentions of one block. */
    static final class Writer {
        private final MessageDigest digest = HashAlgorithm.SHA256.newDigest();
        private final Map<EntityId, Integer> entities = new HashMap<>();
        private final long block;
        private ByteBuffer out = ByteBuffer.allocate(0);

        Writer(BlockHeader block) {
            this.block = block.sequence();
        }

        void add(long sequence, RecordId id, RecordReplay.Links links) {
            int entity = links.entity() == null
                    ? NO_ENTITY
                    : entities.computeIfAbsent(
                            links.entity(),
                            owner -> ByteBuffer.wrap(hash(owner.value())).getInt() | 1);
            add(links.refersTo(), entity, sequence, Relation.REFERS_TO);
            add(links.corrects(), entity, sequence, Relation.CORRECTS);
            add(id, links.isCorrectable() ? entity : NO_ENTITY, sequence, Relation.SEALS);
        }

        @SuppressWarnings("EnumOrdinal") // The file lives no longer than the process.
        private void add(@Nullable RecordId id, int entity, long sequence, Relation relation) {
            if (id != null) {
                out = withRoom(out);
                out.put(hash(id.value()), 0, 12)
                        .putInt(entity)
                        .putLong(block)
                        .putLong(sequence << 2 | relation.ordinal());
            }
        }

        private byte[] hash(String id) {
            return digest.digest(id.getBytes(US_ASCII));
        }

        byte[] finish() {
            byte[] noted = new byte[out.flip().remaining()];
            out.get(noted);
            return noted;
        }
    }

    /** The mentions whose hash starts with one byte, oldest first: those in the file, then those in memory. */
    private static final class Bin {
        final List<Long> spilled = new ArrayList<>();
        ByteBuffer recent = ByteBuffer.allocate(0);
    }

    private final Map<Byte, Bin> bins = HashMap.newHashMap(BINS);
    private final TempFile file = new TempFile();

    private static ByteBuffer withRoom(ByteBuffer buffer) {
        return buffer.hasRemaining()
                ? buffer
                : ByteBuffer.allocate(Math.max(BYTES, 2 * buffer.capacity())).put(buffer.flip());
    }

    /** Takes what a {@link Writer} noted, in the order of the blocks. */
    void add(byte[] block) {
        for (int at = 0; at < block.length; at += BYTES) {
            Bin bin = bins.computeIfAbsent(block[at], _ -> new Bin());
            if (bin.recent.position() == CHUNK_BYTES) {
                spill(bin);
            }
            bin.recent = withRoom(bin.recent).put(block, at, BYTES);
        }
    }

    /** @param complete whether every record from the first was added, so that an ID which is not here is nowhere */
    void check(boolean complete) {
        List.copyOf(bins.values()).parallelStream()
                .flatMap(bin -> firstFault(bin, complete).stream())
                .min(Comparator.comparing(AuditException::getMessage)) // Whichever names the lowest block.
                .ifPresent(fault -> {
                    throw fault;
                });
    }

    private Optional<AuditException> firstFault(Bin bin, boolean complete) {
        Seen seen = new Seen(complete, (bin.spilled.size() * CHUNK_BYTES + bin.recent.position()) / BYTES);
        try {
            bin.spilled.forEach(position -> seen.addAll(file.read(position, CHUNK_BYTES)));
            seen.addAll(bin.recent.flip());
            return Optional.empty();
        } catch (AuditException fault) {
            return Optional.of(fault);
        }
    }

    private static final class Seen {
        private static final List<Relation> RELATIONS = List.of(Relation.values());

        private final boolean complete;
        private final Map<Id, Mention> sealed;
        private final Map<Id, Mention> awaited = new HashMap<>();
        private final Map<Id, Mention> corrected = new HashMap<>();

        Seen(boolean complete, int expected) {
            this.complete = complete;
            this.sealed = HashMap.newHashMap(expected);
        }

        void addAll(ByteBuffer in) {
            while (in.hasRemaining()) {
                Id id = new Id(in.getLong(), in.getInt());
                int entity = in.getInt();
                long block = in.getLong();
                long sequenceAndRelation = in.getLong();
                Mention mention = new Mention(entity, block, sequenceAndRelation >>> 2);
                switch (RELATIONS.get((int) sequenceAndRelation & 3)) {
                    case SEALS -> seal(id, mention);
                    case REFERS_TO -> name(id, mention);
                    case CORRECTS -> correct(id, mention);
                }
            }
        }

        private void seal(Id id, Mention mention) {
            Mention earlier = sealed.put(id, mention);
            if (earlier != null) {
                throw mention.fault("has the same ID as record " + earlier.sequence);
            }
            Mention early = awaited.get(id);
            if (early != null) {
                throw early.fault("names a record that was not sealed before it");
            }
        }

        private void name(Id id, Mention mention) {
            if (!sealed.containsKey(id)) {
                if (complete) {
                    throw mention.fault("names a record that was not sealed before it");
                }
                awaited.putIfAbsent(id, mention);
            }
        }

        private void correct(Id id, Mention mention) {
            name(id, mention);
            Mention original = sealed.get(id);
            if (original != null && original.entity != mention.entity) {
                throw mention.fault("corrects record " + original.sequence + ", which is no anchor of its entity");
            }
            Mention rival = corrected.put(id, mention);
            if (rival != null) {
                throw mention.fault("corrects the same anchor as record " + rival.sequence);
            }
        }
    }

    private void spill(Bin bin) {
        bin.spilled.add(file.size());
        file.append(bin.recent.flip());
        bin.recent.clear();
    }

    @Override
    public void close() {
        file.close();
    }
}
