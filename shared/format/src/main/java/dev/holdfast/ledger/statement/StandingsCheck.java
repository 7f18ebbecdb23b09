package dev.holdfast.ledger.statement;

import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.map.AnchorStanding;
import dev.holdfast.ledger.map.Ending;
import dev.holdfast.ledger.map.MapHashes;
import dev.holdfast.ledger.map.Period;
import dev.holdfast.ledger.payload.Anchor;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;

/**
 * Compares the standings in a statement with its own corrections and withdrawals. Most anchors are current, so of each
 * such anchor it keeps only eight bytes. It keeps an ending, in about 200, only until it has seen both the anchor and the
 * record that ends it.
 */
final class StandingsCheck {
    private final Map<RecordId, Ending> stated = new LinkedHashMap<>();
    private final Map<RecordId, Ending> recorded = new LinkedHashMap<>();
    private final LongStream.Builder current = LongStream.builder();
    private boolean understoodAll = true;

    void add(StatementEntry entry) {
        understoodAll &= entry.body() != null;
        entry.ends().ifPresent(ended -> addEnding(ended.getKey(), ended.getValue()));
        AnchorStanding standing = entry.standing();
        if (standing != null && entry.body() instanceof Anchor anchor) {
            Ending ending = standing.ending();
            if (ending == null) {
                current.add(fingerprint(anchor.id()));
            } else {
                stated.put(anchor.id(), ending);
            }
        }
    }

    private void addEnding(RecordId anchor, Ending ending) {
        if (!recorded.containsKey(anchor) && !stated.remove(anchor, ending)) {
            recorded.put(anchor, ending);
        }
    }

    /** Checks the anchors that the statement says have ended. */
    void finish(Period period) {
        stated.forEach((anchor, ending) -> {
            Ending actual = recorded.get(anchor);
            if (actual == null ? understoodAll && period.contains(ending.time()) : !actual.equals(ending)) {
                throw new FalseStatementException("it says that " + anchor + " was " + inWords(ending)
                        + (actual == null
                                ? ", but holds no record that did so"
                                : ", but holds the record by which it was " + inWords(actual)));
            }
        });
    }

    /** The anchors that a record ends, and whose eight bytes are those of a current one. Call it once. */
    List<RecordId> perhapsCalledCurrent() {
        long[] fingerprints = current.build().toArray();
        Arrays.sort(fingerprints);
        return recorded.keySet().stream()
                .filter(anchor -> Arrays.binarySearch(fingerprints, fingerprint(anchor)) >= 0)
                .toList();
    }

    /** Settles whether a suspect is called current, or only shares its eight bytes with an anchor that is. */
    static void refuseIfCurrent(RecordId ended, StatementEntry entry) {
        AnchorStanding standing = entry.standing();
        if (entry.body() instanceof Anchor anchor
                && anchor.id().equals(ended)
                && standing != null
                && standing.ending() == null) {
            throw new FalseStatementException(
                    "it calls " + ended + " current, but holds the record that corrects or withdraws it");
        }
    }

    private static String inWords(Ending ending) {
        return JsonObject.nameOf(ending.standing()) + " at " + ending.at();
    }

    private static long fingerprint(RecordId anchor) {
        return ByteBuffer.wrap(MapHashes.anchorKey(anchor).bytes()).getLong();
    }
}
