package dev.holdfast.ledger.mapstore;

import dev.holdfast.ledger.history.BlockRules;
import dev.holdfast.ledger.history.DamagedObjectException;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.map.Segment;
import dev.holdfast.ledger.store.ObjectSource;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.MalformedException;
import dev.holdfast.mcel.VerificationException;
import dev.holdfast.mcel.record.LedgerRecord;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** A segment, and where its records lie among those of its block. */
public record StoredSegment(Segment segment, List<Span> spans) implements Node {
    /** The bytes of one or more neighbouring records. */
    public record Span(int start, int end) {}

    static StoredSegment read(ByteBuffer in) {
        Segment segment = new Segment(in.getLong(), in.getLong(), Hash.read(in));
        List<Span> spans = new ArrayList<>();
        int earliest = 0;
        do {
            Span span = new Span(in.getInt(), in.getInt());
            if (span.start < earliest || span.end <= span.start || span.end > BlockRules.MAX_BYTES) {
                throw new MalformedException("a segment's records are out of order");
            }
            spans.add(span);
            earliest = span.end;
        } while (in.hasRemaining());
        return new StoredSegment(segment, List.copyOf(spans));
    }

    /** The stored length of its records. */
    public int bytes() {
        return spans.stream().mapToInt(span -> span.end - span.start).sum();
    }

    /** Its records, checked against its digest. It makes one call to the bucket, and decodes no others. */
    public List<LedgerRecord> records(ObjectSource bucket) {
        String name = Layout.records(segment.block());
        int start = spans.getFirst().start;
        int length = spans.getLast().end - start;
        byte[] part = bucket.readPart(name, start, length)
                .filter(read -> read.length == length)
                .orElseThrow(() -> new DamagedObjectException(name, "it is missing or cut short"));
        ByteArrayOutputStream own = new ByteArrayOutputStream(bytes());
        spans.forEach(span -> own.write(part, span.start - start, span.end - span.start));
        return DamagedObjectException.blame(name, () -> checked(LedgerRecord.decodeAll(own.toByteArray())));
    }

    private List<LedgerRecord> checked(List<LedgerRecord> records) {
        Segment.Builder found = new Segment.Builder(segment.block(), records.getFirst());
        if (!records.stream().skip(1).allMatch(record -> found.add(segment.block(), record))
                || !found.build().equals(segment)) {
            throw new VerificationException("it does not hold the records that the state map lists");
        }
        return records;
    }

    @Override
    public Hash hash() {
        return segment.leaf();
    }

    @Override
    public byte[] encode() {
        ByteBuffer out = ByteBuffer.allocate(1 + 2 * Long.BYTES + Hash.SIZE + 2 * Integer.BYTES * spans.size())
                .put(SEGMENT)
                .putLong(segment.block())
                .putLong(segment.time());
        segment.digest().writeTo(out);
        spans.forEach(span -> out.putInt(span.start).putInt(span.end));
        return out.array();
    }
}
