package dev.holdfast.ledger.replay;

import dev.holdfast.ledger.id.Address;
import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.payload.Anchor;
import dev.holdfast.ledger.payload.Binding;
import dev.holdfast.ledger.payload.Disclosure;
import dev.holdfast.ledger.payload.EntityChange;
import dev.holdfast.ledger.payload.Erasure;
import dev.holdfast.ledger.payload.Event;
import dev.holdfast.ledger.payload.Genesis;
import dev.holdfast.ledger.payload.LedgerChange;
import dev.holdfast.ledger.payload.Naming;
import dev.holdfast.ledger.payload.RecordBody;
import dev.holdfast.ledger.payload.Upgrade;
import dev.holdfast.ledger.payload.Withdrawal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** All that an audit or a restore needs to know of one kind of record. Each kind has one implementation. */
public sealed interface RecordReplay
        permits AnchorReplay,
                EventReplay,
                EntityChangeReplay,
                LedgerChangeReplay,
                LevelReplay,
                WithdrawalReplay,
                NamingReplay,
                DisclosureReplay,
                BindingReplay,
                ErasureReplay {
    static RecordReplay of(RecordBody body) {
        return switch (body) {
            case Anchor anchor -> new AnchorReplay(anchor);
            case Event event -> new EventReplay(event);
            case EntityChange change -> new EntityChangeReplay(change);
            case Erasure erasure -> new ErasureReplay(erasure);
            case LedgerChange change -> new LedgerChangeReplay(change);
            case Withdrawal withdrawal -> new WithdrawalReplay(withdrawal);
            case Binding binding -> new BindingReplay(binding);
            case Disclosure disclosure -> new DisclosureReplay(disclosure);
            case Naming naming -> new NamingReplay(naming);
            case Genesis _, Upgrade _ -> new LevelReplay();
        };
    }

    /**
     * Checks the record against the history so far and adds it, or throws and changes nothing.
     *
     * <p>A submission names its grant, but not its entity's status, the fee or the policy. So an honest ledger can seal
     * it just after a change to one of those, or after the grant's revocation.
     *
     * @return each such mismatch, as words to follow "was sealed"
     */
    List<String> apply(ReplayState state, int payloadBytes);

    Links links();

    /** Null unless {@link #apply} reads nothing else of the record. */
    @Nullable
    Terms terms();

    /**
     * A record's ties to anchors. There are too many anchors for a {@link ReplayState}, so an audit checks these apart.
     *
     * @param entity the entity that alone may correct this record, and whose anchor it corrects; null if neither applies
     * @param corrects the anchor that it corrects or withdraws
     */
    record Links(
            @Nullable EntityId entity,
            @Nullable RecordId refersTo,
            @Nullable RecordId corrects,
            boolean isCorrectable) {
        static final Links NONE = new Links(null, null, null, false);
    }

    /** Records with equal terms replay alike, so an audit keeps only one of them in memory for each block. */
    record Terms(String kind, EntityId entity, Address submitter, RecordId grant, long fee, boolean encrypted) {}
}
