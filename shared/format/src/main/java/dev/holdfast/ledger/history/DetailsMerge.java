package dev.holdfast.ledger.history;

import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.json.JsonException;
import dev.holdfast.ledger.payload.Details;
import dev.holdfast.ledger.payload.Envelope;
import dev.holdfast.ledger.payload.FormatLevel;
import dev.holdfast.ledger.payload.StateRecord;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.MalformedException;
import dev.holdfast.mcel.UnsupportedException;
import dev.holdfast.mcel.record.LedgerRecord;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * Puts one block's details together from sources that may be old or damaged. It takes only text that matches its
 * record, and what any source has erased stays erased.
 */
public final class DetailsMerge {
    private record Expected(RecordId id, Hash commitment) {}

    private final Map<Long, Expected> expected = new TreeMap<>();
    private final Map<Long, Details> found = new HashMap<>();
    private final Set<Long> erased = new HashSet<>();

    /** @throws UnsupportedException if a newer release wrote one of the block's stored records */
    public DetailsMerge(long block, byte[] records) {
        LedgerRecord.decodeEach(records, record -> {
            if (!StateRecord.closesBlock(record)) {
                Envelope envelope =
                        Envelope.of(record).orElseThrow(() -> FormatLevel.newerReleaseWrote(Layout.records(block)));
                Hash commitment = envelope.details();
                if (commitment != null) {
                    expected.put(
                            record.header().sequence(),
                            new Expected(envelope.body().id(), commitment));
                }
            }
        });
    }

    /**
     * Takes what is sound in a stored object, and says whether that was all of it.
     *
     * @throws UnsupportedException if a newer release wrote it
     */
    public boolean add(byte[] stored) {
        Map<Long, Details> texts;
        Set<Long> gone;
        try {
            texts = BlockDetails.decode(stored);
            gone = BlockDetails.erasedIn(stored);
        } catch (MalformedException | JsonException e) {
            return false;
        }
        boolean isSound = true;
        for (Map.Entry<Long, Details> text : texts.entrySet()) {
            isSound &= add(text.getKey(), text.getValue());
        }
        for (long sequence : gone) {
            // A flipped bit in the list must not erase a neighbour.
            if (expected.containsKey(sequence) && !texts.containsKey(sequence)) {
                erased.add(sequence);
            } else {
                isSound = false;
            }
        }
        return isSound;
    }

    /** Asks for the details that are neither found nor erased. */
    public void fillFrom(Function<List<RecordId>, Map<RecordId, Details>> source) {
        Map<RecordId, Details> offered = source.apply(lost());
        expected.forEach((sequence, record) ->
                Optional.ofNullable(offered.get(record.id())).ifPresent(text -> add(sequence, text)));
    }

    private boolean add(long sequence, Details text) {
        Expected record = expected.get(sequence);
        boolean fits = record != null && record.commitment().equals(text.commitment());
        if (fits) {
            found.put(sequence, text);
        }
        return fits;
    }

    /** Ignores the records of other blocks. */
    public void erase(Set<RecordId> ids) {
        expected.forEach((sequence, record) -> {
            if (ids.contains(record.id())) {
                erased.add(sequence);
            }
        });
    }

    public Set<RecordId> erased() {
        return Set.copyOf(idsWhere(erased::contains));
    }

    /** The records whose details are neither found nor erased, in order. */
    public List<RecordId> lost() {
        return idsWhere(sequence -> !found.containsKey(sequence) && !erased.contains(sequence));
    }

    private List<RecordId> idsWhere(Predicate<Long> wanted) {
        return expected.entrySet().stream()
                .filter(entry -> wanted.test(entry.getKey()))
                .map(entry -> entry.getValue().id())
                .toList();
    }

    public byte[] encode() {
        Map<Long, Details> kept = new HashMap<>(found);
        kept.keySet().removeAll(erased);
        return BlockDetails.encode(kept, erased);
    }
}
