package dev.holdfast.ledger.kind;

import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.json.JsonObject;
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
import dev.holdfast.ledger.payload.Visibility;
import dev.holdfast.ledger.payload.Withdrawal;
import dev.holdfast.ledger.store.Index;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** All that the server needs to know of one kind of record, once it is accepted. */
public sealed interface RecordKind
        permits AnchorKind, EventKind, EntityChangeKind, LedgerWideKind, WithdrawalKind, MembersOnlyKind {
    static RecordKind of(RecordBody body) {
        return switch (body) {
            case Anchor anchor -> new AnchorKind(anchor);
            case Event event -> new EventKind(event);
            case EntityChange change -> new EntityChangeKind(change);
            case Withdrawal withdrawal -> new WithdrawalKind(withdrawal);
            case Binding binding -> new MembersOnlyKind(binding.entityId(), body);
            case Disclosure disclosure -> new MembersOnlyKind(disclosure.entityId(), body);
            case Naming naming -> new MembersOnlyKind(naming.entityId(), body);
            case Erasure erasure -> new MembersOnlyKind(erasure.entityId(), body);
            case LedgerChange _, Genesis _, Upgrade _ -> new LedgerWideKind(body);
        };
    }

    /** The entity whose members may read the record, or null if anyone may. */
    @Nullable
    EntityId owner();

    /** Whether strangers may read the record too, if its owner is a public entity. */
    boolean isPublicWithOwner();

    /** Whether a later record can take the next place in this one's line of corrections. */
    boolean isCorrectable();

    /**
     * The partition of each index that lists the record. Whoever may read one item of a partition must be allowed to
     * read them all, or a page's length, cursor or delay would reveal something private.
     */
    Map<Index, String> listings(Visibility visibility);

    /**
     * The record as the API shows it, apart from its time and whether it is sealed.
     *
     * @param details its free text
     * @param successor the record that corrects or withdraws it
     */
    JsonObject view(JsonObject details, @Nullable RecordId successor);

    /**
     * The other records that its receipt proves.
     *
     * @param asked whether the caller asked for supporting records
     * @param registrationOf reads the table to find the record that registered an entity
     */
    List<RecordId> supporting(boolean asked, Function<EntityId, RecordId> registrationOf);
}
