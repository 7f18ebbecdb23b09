package dev.holdfast.ledger.audit;

import dev.holdfast.ledger.history.BlockBuilder;
import dev.holdfast.ledger.history.BlockRules;
import dev.holdfast.ledger.history.KeyChain;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.mapstore.BlockChanges;
import dev.holdfast.ledger.payload.Envelope;
import dev.holdfast.ledger.payload.FormatLevel;
import dev.holdfast.ledger.payload.Genesis;
import dev.holdfast.ledger.payload.RecordBody;
import dev.holdfast.ledger.payload.StateRecord;
import dev.holdfast.ledger.replay.RecordReplay;
import dev.holdfast.ledger.replay.RecordReplay.Terms;
import dev.holdfast.ledger.store.ObjectSource;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.VerificationException;
import dev.holdfast.mcel.checkpoint.Block;
import dev.holdfast.mcel.checkpoint.BlockHeader;
import dev.holdfast.mcel.checkpoint.Bundle;
import dev.holdfast.mcel.record.LedgerRecord;
import dev.holdfast.mcel.record.RecordHeader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Checks the objects of one block against its signed checkpoint. It needs no other block, so any thread may run it. */
final class BlockCheck {
    /**
     * A record other than a key rotation or a state record.
     *
     * @param start where it starts among the block's stored records
     * @param standIn its payload or, to save memory, an earlier one with the same {@link Terms}; null if not understood
     * @param details the commitment in its own payload
     */
    record Entry(
            long sequence,
            int start,
            int payloadBytes,
            @Nullable Envelope standIn,
            @Nullable Hash details) {
        Envelope readEnvelope(byte[] records) {
            byte[] stored = Arrays.copyOfRange(records, start, start + LedgerRecord.OVERHEAD + payloadBytes);
            return Envelope.of(LedgerRecord.decode(stored)).orElseThrow();
        }
    }

    /**
     * @param mentions for {@link Mentions#add}
     * @param earliest the time of the block before
     * @param stateObject for {@link RootCheck#add}
     */
    record Result(
            SealedBlock block,
            List<Entry> entries,
            byte[] mentions,
            int notUnderstood,
            int detailsChecked,
            int detailsMissing,
            List<MissingDetails.Gap> gaps,
            long earliest,
            TimesApart timesApart,
            BlockChanges changes,
            @Nullable Hash stateObject) {}

    private final ObjectSource source;
    private final KeyChain keys;
    private final Bundle bundle;
    private final BlockHeader header;
    private final long earliest;
    private final AnchorReader anchors = new AnchorReader();
    private final BlockBuilder builder;
    private final List<Entry> entries = new ArrayList<>();
    private final Mentions.Writer mentions;
    private final Map<Terms, Envelope> standIns = new HashMap<>();
    private final TimesApart timesApart = new TimesApart();
    private final List<MissingDetails.Gap> gaps = new ArrayList<>();
    private final BlockChanges changes;
    private boolean rotates;
    private int notUnderstood;
    private int detailsNamed;

    /** @param earliest the time of the block before */
    BlockCheck(ObjectSource source, KeyChain keys, Bundle bundle, long earliest) {
        this.source = source;
        this.keys = keys;
        this.bundle = bundle;
        this.header = bundle.unverified().header();
        this.earliest = earliest;
        this.mentions = new Mentions.Writer(header);
        this.changes = new BlockChanges(header.sequence());
        this.builder = new BlockBuilder(header, earliest);
    }

    Result run(boolean requireRecords) {
        long number = header.sequence();
        byte[] block =
                source.read(Layout.block(number)).orElseThrow(() -> AuditException.missing(Layout.block(number)));
        byte[] records = source.read(Layout.records(number)).orElse(null);
        byte[] details = null;
        int detailsChecked = 0;
        if (records != null) {
            Block derived = AuditException.in(Layout.records(number), () -> derive(records));
            requireStored(Arrays.equals(derived.encode(), block));
            if (rotates && keys.epochOf(number + 1) == keys.epochOf(number)) {
                throw AuditException.tampered(
                        Layout.key(keys.epochOf(number) + 1L),
                        "it is missing, or is not the hand-over that ends block " + number);
            }
            details = source.read(Layout.details(number)).orElse(null);
            detailsChecked = details == null ? 0 : checkDetails(details, records);
        } else if (requireRecords) {
            throw AuditException.missing(Layout.records(number));
        } else {
            Block decoded = AuditException.in(Layout.block(number), () -> Block.decode(block));
            requireStored(decoded.header().equals(header)
                    && decoded.root().equals(bundle.unverified().blockRoot()));
        }
        return new Result(
                new SealedBlock(bundle, block, records, details, keys),
                entries,
                mentions.finish(),
                notUnderstood,
                detailsChecked,
                detailsNamed - detailsChecked,
                gaps,
                earliest,
                timesApart,
                changes,
                records == null ? null : RootCheck.storedObject(source, number));
    }

    private void requireStored(boolean isSignedBlock) {
        if (!isSignedBlock) {
            throw AuditException.tampered(
                    Layout.block(header.sequence()), "it is not the block that its checkpoint signs");
        }
    }

    private Block derive(byte[] records) {
        BlockRules.requireSize(records.length);
        LedgerRecord.decodeEach(records, this::add);
        return builder.buildSigned(bundle.unverified().blockRoot());
    }

    private void add(LedgerRecord record) {
        builder.add(record);
        long sequence = record.header().sequence();
        rotates |= record.header().type() == RecordHeader.TYPE_KEY_ROTATION;
        if (StateRecord.closesBlock(record)) {
            changes.add(record, null);
            return;
        }
        Envelope envelope = anchors.read(record);
        if (envelope == null) {
            envelope = Envelope.of(record).orElse(null);
        }
        int start = changes.bytes();
        int payloadBytes = record.header().payloadLength();
        if (sequence == 1 && FormatLevel.setBy(record).isEmpty()) {
            envelope = null;
        }
        changes.add(record, envelope == null ? null : envelope.body());
        if (envelope == null) {
            entries.add(new Entry(sequence, start, payloadBytes, null, null));
            notUnderstood++;
            return;
        }
        if (sequence != 1 && envelope.body() instanceof Genesis) {
            throw new VerificationException(record + " is a second genesis");
        }
        RecordReplay replay = RecordReplay.of(envelope.body());
        Terms terms = replay.terms();
        Envelope earlier = terms == null ? null : standIns.putIfAbsent(terms, envelope);
        entries.add(new Entry(sequence, start, payloadBytes, earlier == null ? envelope : earlier, envelope.details()));
        mentions.add(sequence, envelope.body().id(), replay.links());
        timesApart.add(record.header(), envelope.acceptedAt());
        detailsNamed += envelope.details() == null ? 0 : 1;
    }

    /** Returns how many it checked. Details may have been erased, but those that are there must be the sealed ones. */
    private int checkDetails(byte[] stored, byte[] records) {
        BitSet checked = new BitSet();
        Set<Long> erased = AuditException.inVersioned(Layout.details(header.sequence()), () -> {
            Set<Long> listed = DetailsReader.forEach(stored, (sequence, details) -> {
                Entry entry = entries.get(indexOf(sequence));
                if (entry.standIn() != null) {
                    if (!details.commitment().equals(entry.details())) {
                        throw new VerificationException(
                                "the details are not those that record " + sequence + " commits to");
                    }
                    details.fields(); // Throws unless a receipt could show them.
                    checked.set(indexOf(sequence));
                }
            });
            for (long sequence : listed) {
                Entry entry = entries.get(indexOf(sequence));
                if (checked.get(indexOf(sequence)) || (entry.standIn() != null && entry.details() == null)) {
                    throw new VerificationException("record " + sequence + " is wrongly listed as erased");
                }
            }
            return listed;
        });
        for (int index = checked.nextClearBit(0); index < entries.size(); index = checked.nextClearBit(index + 1)) {
            Entry entry = entries.get(index);
            if (entry.details() != null) {
                RecordBody body = entry.readEnvelope(records).body();
                String entity = body.members().optionalString("entity_id").orElse(null);
                gaps.add(new MissingDetails.Gap(body.id(), entity, erased.contains(entry.sequence())));
            }
        }
        return checked.cardinality();
    }

    private int indexOf(long sequence) {
        long index = sequence - header.firstRecord();
        if (index < 0 || index >= entries.size()) {
            throw new VerificationException("record " + sequence + " has no details in this block");
        }
        return (int) index;
    }
}
