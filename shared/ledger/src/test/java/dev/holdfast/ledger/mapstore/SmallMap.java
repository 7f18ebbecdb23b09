package dev.holdfast.ledger.mapstore;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.ledger.fixtures.Forge;
import dev.holdfast.ledger.history.DamagedObjectException;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.map.Period;
import dev.holdfast.ledger.store.ObjectSource;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.record.LedgerRecord;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;

/** A stored map with every kind of node, whose objects can be read with one of them replaced. */
public final class SmallMap {
    /** The block after the last that has its object. */
    private static final int NEXT = 7;

    private final Forge ledger = new Forge(1);
    private final Forge.Organisation acme = ledger.register("acme");
    private final List<RecordId> anchors = new ArrayList<>();
    private final List<Instant> times = new ArrayList<>();
    private final Hash root;
    private final List<Object> truth;

    public SmallMap() {
        Forge.Organisation birch = ledger.register("birch");
        for (int block = 2; block <= NEXT; block++) {
            anchors.add(ledger.add(ledger.anchor(acme.admin, "draft " + block)).id());
            ledger.add(ledger.anchor(birch.admin, "report " + block));
            RecordId corrected = block % 2 == 0 ? null : anchors.getLast();
            ledger.add(acme.admin.anchor(ledger.id(), acme.admin.claim("final " + block, null, corrected), 0, null));
            times.add(Instant.ofEpochSecond(ledger.seal().unverified().header().timestamp()));
        }
        StateMap map = new StateMap(ledger.bucket, Fanout.IN_TURN);
        MapVersion version = MapVersion.EMPTY;
        for (long block = 1; block < NEXT; block++) {
            MapUpdate update = map.apply(version, changes(block));
            ledger.bucket.overwrite(update.name(), update.object());
            version = update.version();
        }
        root = version.root();
        truth = answers(ledger.bucket);
    }

    /** Each is a block's number in one byte, and then that block's object. */
    public List<byte[]> objects() {
        return LongStream.range(2, NEXT)
                .mapToObj(block -> {
                    byte[] object = ledger.read(Layout.state(block));
                    return ByteBuffer.allocate(1 + object.length)
                            .put((byte) block)
                            .put(object)
                            .array();
                })
                .toList();
    }

    /**
     * Requires that the map gives the true answers, or says that it is damaged.
     *
     * @param replacement laid out as in {@link #objects}
     * @return whether it said so
     */
    public boolean readWith(byte[] replacement) {
        String name = Layout.state(replacement.length == 0 ? 1 : Math.floorMod(replacement[0], NEXT));
        byte[] object = Arrays.copyOfRange(replacement, Math.min(1, replacement.length), replacement.length);
        List<Object> answers;
        try {
            answers = answers(asked -> asked.equals(name) ? Optional.of(object) : ledger.bucket.read(asked));
        } catch (DamagedObjectException _) {
            return true;
        }
        assertThat(answers).isEqualTo(truth);
        return false;
    }

    /** One encoded node of each kind. */
    public List<byte[]> nodes() {
        byte[][] byKind = new byte[Node.SEGMENT][];
        ByteBuffer in = ByteBuffer.wrap(ledger.read(Layout.state(NEXT - 1))).position(NewNodes.HEADER_BYTES);
        while (in.hasRemaining()) {
            byte[] node = new byte[in.getInt()];
            in.get(node);
            byKind[node[0] - 1] = node;
        }
        return List.of(byKind);
    }

    /** Requires that what decodes as a node is that node's one encoding. */
    public static void decodeNode(byte[] stored) {
        assertThat(Node.decode(stored).encode()).isEqualTo(stored);
    }

    private List<Object> answers(ObjectSource bucket) {
        StateMap map = new StateMap(bucket, Fanout.IN_TURN);
        MapVersion version = map.find(NEXT - 1, root)
                .orElseThrow(() -> new DamagedObjectException(Layout.state(NEXT - 1), "it has another root"));
        EntityState entity = map.entity(version, acme.id).orElseThrow();
        List<Object> answers = new ArrayList<>(List.of(entity.endingsEntry(), entity.standings(anchors)));
        times.forEach(time -> answers.add(entity.range(new Period(time, time.plusSeconds(1)))));
        for (StoredSegment segment : entity.segments(0, Long.MAX_VALUE)) {
            answers.add(segment.records(bucket).stream()
                    .map(LedgerRecord::commitment)
                    .toList());
        }
        answers.add(map.apply(version, changes(NEXT)).version().root());
        return answers;
    }

    private BlockChanges changes(long block) {
        return BlockChanges.of(block, ledger.read(Layout.records(block)));
    }
}
