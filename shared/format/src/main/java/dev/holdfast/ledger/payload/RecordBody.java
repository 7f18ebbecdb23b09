package dev.holdfast.ledger.payload;

import dev.holdfast.ledger.id.Address;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.json.JsonObject;
import java.util.List;
import java.util.Optional;

/**
 * What a record of any kind says. This is not part of the Java API, because later releases add kinds to it. They cannot
 * add one to {@link Statement}, over which released programs switch.
 *
 * <p>To add a kind, write its record in this package, permit it here, and give it a case in {@link #read}. The compiler
 * then asks for its {@code RecordReplay} in the audit and its {@code RecordKind} in the server.
 */
public sealed interface RecordBody permits Statement, Upgrade, Withdrawal, Naming, Disclosure, Binding, Erasure {
    /** Empty if this release does not know the kind. */
    static Optional<RecordBody> read(String kind, JsonObject json) {
        return switch (kind) {
            case "anchor" -> Optional.of(Anchor.read(json));
            case "event" -> Optional.of(Event.read(json));
            case "genesis" -> Optional.of(Genesis.read(json));
            case "fee" -> Optional.of(LedgerChange.read(json, Setting.Fee.read(json)));
            case "policy" -> Optional.of(LedgerChange.read(json, Setting.Rules.read(json)));
            case Binding.KIND -> Optional.of(Binding.read(json));
            case Erasure.KIND -> Optional.of(Erasure.read(json));
            case "upgrade" -> Upgrade.read(json);
            case Disclosure.KIND -> Optional.of(Disclosure.read(json));
            case "withdrawal" -> Optional.of(Withdrawal.read(json));
            case "member_name" -> Optional.of(Naming.read(json, Address.read(json, "address")));
            case "entity_name" -> Optional.of(Naming.read(json, null));
            default -> EntityChange.read(kind, json);
        };
    }

    RecordId id();

    /** The payload's {@code kind}. */
    String kind();

    /** The records that must be sequenced before this one. */
    List<RecordId> names();

    /** The members that this kind adds to a payload. */
    JsonObject members();

    /** The type in the record's MCEL header. */
    int recordType();
}
