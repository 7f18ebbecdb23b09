package dev.holdfast.ledger.prove;

import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.map.AnchorStanding;
import dev.holdfast.ledger.map.Period;
import dev.holdfast.ledger.map.Segment;
import dev.holdfast.ledger.mapstore.EntityState;
import dev.holdfast.ledger.mapstore.Fanout;
import dev.holdfast.ledger.mapstore.StateMap;
import dev.holdfast.ledger.mapstore.StoredSegment;
import dev.holdfast.ledger.payload.Anchor;
import dev.holdfast.ledger.payload.Details;
import dev.holdfast.ledger.payload.Envelope;
import dev.holdfast.ledger.statement.StatementEntry;
import dev.holdfast.ledger.statement.StatementHead;
import dev.holdfast.ledger.store.ObjectSource;
import dev.holdfast.mcel.record.LedgerRecord;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Makes statements a page at a time, each page within a Lambda's limits on time and memory. Threads may share it. */
public final class StatementPages {
    /** Each anchor's standing can cost a dozen reads of the bucket. */
    public static final int MAX_RECORDS = 1000;

    /** Each costs about three reads. */
    public static final int MAX_SEGMENTS = 250;

    /** No further segment is read once a page has this much of its own, which is about {@link #MAX_RECORDS} anchors. */
    private static final int ENOUGH_BYTES = 500_000;

    /** The same, counting the other entities' records that lie between its own. */
    private static final int ENOUGH_BYTES_READ = 16 << 20;

    /** Where a page starts: a segment of the entity's list, and how many of its records are behind. */
    public record Place(long segment, int record) {}

    /** @param next null on the last page */
    public record Page(
            List<StatementEntry> entries, @Nullable Place next) {}

    private record Decoded(Segment segment, List<LedgerRecord> records) {}

    private record Found(
            Place place,
            long block,
            LedgerRecord record,
            @Nullable Envelope envelope) {}

    private final StateMap map;
    private final ObjectSource bucket;
    private final Fanout fanout;

    /** The segment in which a page last ended. A large one fills many pages, and would be read and hashed for each. */
    private volatile @Nullable Decoded unfinished;

    public StatementPages(StateMap map, ObjectSource bucket, Fanout fanout) {
        this.map = map;
        this.bucket = bucket;
        this.fanout = fanout;
    }

    /** Empty if no record of the entity was sealed by then. */
    public Optional<Listing> of(StateMap.Signed signed, EntityId id, Period period) {
        return map.entity(signed.version(), id).map(entity -> {
            EntityState.Range range = entity.range(period);
            return new Listing(
                    new StatementHead(
                            id, period, signed.state(), range.proof(), entity.endingsEntry(), entity.endingsRoot()),
                    entity,
                    range.end());
        });
    }

    /** One entity's records in one period, at one checkpoint. */
    public final class Listing {
        private final StatementHead head;
        private final EntityState entity;
        private final long end;

        private Listing(StatementHead head, EntityState entity, long end) {
            this.head = head;
            this.entity = entity;
            this.end = end;
        }

        public StatementHead head() {
            return head;
        }

        public Place start() {
            return new Place(head.list().first(), 0);
        }

        /**
         * Each entry is checked here, because its holder may not verify it until years later.
         *
         * @param maxBytes for the entries as JSON; a page that is not the last has one even if it is larger
         * @param details finds those of some records, if they are to be shown
         * @return empty if the place is not in this listing
         */
        public Optional<Page> page(Place from, int maxBytes, Function<List<RecordId>, Map<RecordId, Details>> details) {
            if (from.segment < start().segment || from.segment >= end) {
                return from.equals(start()) ? Optional.of(new Page(List.of(), null)) : Optional.empty();
            }
            List<Decoded> segments = fanout.map(segmentsFrom(from.segment), StatementPages.this::decode);
            if (from.record < 0 || from.record >= segments.getFirst().records.size()) {
                return Optional.empty();
            }
            List<Found> found = recordsOf(segments, from);
            List<StatementEntry> entries = fitting(entriesOf(found, details), maxBytes);
            entries.forEach(entry -> entry.requireFits(head));

            Place last = found.get(entries.size() - 1).place;
            Decoded reached = segments.get((int) (last.segment - from.segment));
            boolean isSplit = last.record + 1 < reached.records.size();
            unfinished = isSplit ? reached : null;
            Place next = isSplit ? new Place(last.segment, last.record + 1) : new Place(last.segment + 1, 0);
            return Optional.of(new Page(entries, next.segment == end ? null : next));
        }

        private List<StoredSegment> segmentsFrom(long first) {
            List<StoredSegment> chosen = new ArrayList<>();
            long own = 0;
            long read = 0;
            for (StoredSegment segment : entity.segments(first, Math.min(end, first + MAX_SEGMENTS))) {
                if (own >= ENOUGH_BYTES || read >= ENOUGH_BYTES_READ) {
                    break;
                }
                chosen.add(segment);
                own += segment.bytes();
                read += segment.spans().getLast().end()
                        - segment.spans().getFirst().start();
            }
            return chosen;
        }

        private List<StatementEntry> entriesOf(
                List<Found> found, Function<List<RecordId>, Map<RecordId, Details>> details) {
            List<Envelope> understood =
                    found.stream().map(Found::envelope).filter(Objects::nonNull).toList();
            Map<RecordId, Details> texts = details.apply(understood.stream()
                    .filter(envelope -> envelope.details() != null)
                    .map(envelope -> envelope.body().id())
                    .toList());
            Iterator<AnchorStanding> standings = entity.standings(understood.stream()
                            .filter(envelope -> envelope.body() instanceof Anchor)
                            .map(envelope -> envelope.body().id())
                            .toList())
                    .iterator();
            List<StatementEntry> entries = new ArrayList<>();
            for (Found one : found) {
                Envelope envelope = one.envelope;
                entries.add(new StatementEntry(
                        one.block,
                        one.record,
                        envelope,
                        envelope == null ? null : committedIn(texts, envelope),
                        envelope != null && envelope.body() instanceof Anchor ? standings.next() : null));
            }
            return entries;
        }
    }

    private Decoded decode(StoredSegment stored) {
        Decoded kept = unfinished;
        return kept != null && kept.segment.equals(stored.segment())
                ? kept
                : new Decoded(stored.segment(), stored.records(bucket));
    }

    private static List<Found> recordsOf(List<Decoded> segments, Place from) {
        List<Found> found = new ArrayList<>();
        long bytes = 0;
        for (int i = 0; i < segments.size(); i++) {
            Decoded segment = segments.get(i);
            for (int at = i == 0 ? from.record : 0; at < segment.records.size(); at++) {
                if (found.size() == MAX_RECORDS || bytes > 4L * ENOUGH_BYTES) {
                    return found;
                }
                LedgerRecord record = segment.records.get(at);
                bytes += record.header().payloadLength();
                found.add(new Found(
                        new Place(from.segment + i, at),
                        segment.segment.block(),
                        record,
                        Envelope.of(record).orElse(null)));
            }
        }
        return found;
    }

    /** Damaged details are left out like erased ones, so that the records can still be proved. */
    private static @Nullable Details committedIn(Map<RecordId, Details> texts, Envelope envelope) {
        Details text = texts.get(envelope.body().id());
        return text != null && text.commitment().equals(envelope.details()) ? text : null;
    }

    private static List<StatementEntry> fitting(List<StatementEntry> entries, int maxBytes) {
        long bytes = 0;
        for (int i = 0; i < entries.size(); i++) {
            bytes += mostBytesOf(entries.get(i));
            if (bytes > maxBytes && i > 0) {
                return entries.subList(0, i);
            }
        }
        return entries;
    }

    /** What is written as base64, and 300 for the names and the rest. */
    private static long mostBytesOf(StatementEntry entry) {
        Details details = entry.details();
        AnchorStanding standing = entry.standing();
        long binary = LedgerRecord.OVERHEAD
                + entry.record().header().payloadLength()
                + (details == null ? 0 : details.encode().length)
                + (standing == null ? 0 : 33L * standing.path().steps().size());
        return binary * 4 / 3 + 300;
    }
}
