package dev.holdfast.cli.admin;

import dev.holdfast.client.AnchorView;
import dev.holdfast.client.EntityClient;
import dev.holdfast.client.Filter;
import dev.holdfast.client.LedgerClient;
import dev.holdfast.ledger.id.Address;
import dev.holdfast.ledger.id.DocumentHash;
import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.payload.Anchor;
import dev.holdfast.ledger.payload.Binding;
import dev.holdfast.ledger.payload.EntityChange;
import dev.holdfast.ledger.payload.Naming;
import dev.holdfast.ledger.payload.RecordBody;
import dev.holdfast.ledger.payload.Withdrawal;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Records that still have details, and are so close to an erased one that they may repeat its text. */
record RelatedText(String heading, List<RecordId> records) {
    /** One for each way of being related. No record is in two. */
    static List<RelatedText> to(RecordBody erased, LedgerClient admin) {
        List<RelatedText> found = switch (erased) {
            case Anchor anchor -> aroundAnchor(anchor.id(), anchor.entityId(), admin);
            case Withdrawal withdrawal -> aroundAnchor(withdrawal.anchor(), withdrawal.entityId(), admin);
            case Naming naming -> {
                EntityClient entity = admin.entity(naming.entityId());
                Address member = naming.member();
                yield List.of(member == null ? namesOfEntity(entity) : namesOf(member, entity));
            }
            case Binding binding -> List.of(namesOf(binding.member(), admin.entity(binding.entityId())));
            // Of an entity's changes, only the registration has details.
            case EntityChange registration -> List.of(namesOfEntity(admin.entity(registration.entityId())));
            default -> List.of();
        };
        // A listing may not show the erasure yet.
        return found.stream().map(group -> group.without(erased.id())).toList();
    }

    static RelatedText namesOf(Address member, EntityClient entity) {
        return new RelatedText(
                "Other records still name this member (see holdfast entity changes).",
                changes(
                        entity,
                        change -> (change.has("name") || change.has("identity"))
                                && member.value()
                                        .equals(change.optionalString("address").orElse(""))));
    }

    private static RelatedText namesOfEntity(EntityClient entity) {
        return new RelatedText(
                "Other records still name this entity (see holdfast entity changes).",
                changes(entity, change -> change.has("display_name")));
    }

    private static List<RecordId> changes(EntityClient entity, Predicate<JsonObject> wanted) {
        return entity.changes(Filter.NONE.oldestFirst())
                .filter(wanted)
                .map(change -> RecordId.read(change, "record_id"))
                .toList();
    }

    private static List<RelatedText> aroundAnchor(RecordId anchor, EntityId entity, LedgerClient admin) {
        List<AnchorView> versions = admin.history(anchor).toList();
        List<RecordId> line = versions.stream().map(AnchorView::id).toList();
        List<DocumentHash> contents =
                versions.stream().map(version -> version.claim().hash()).toList();
        List<AnchorView> twins = admin.entity(entity).anchorsOf(contents).values().stream()
                .flatMap(List::stream)
                .filter(other -> !line.contains(other.id()))
                .sorted(Comparator.comparing(AnchorView::acceptedAt))
                .toList();
        List<RecordId> withdrawals = Stream.concat(versions.stream(), twins.stream())
                .flatMap(view -> view.toJson().optionalObject("withdrawal").stream())
                .filter(withdrawal -> withdrawal.has("reason"))
                .map(withdrawal -> RecordId.read(withdrawal, "record_id"))
                .toList();
        return List.of(
                new RelatedText("Versions of this document still have details.", withDetails(versions)),
                new RelatedText("Other anchors of the same content still have details.", withDetails(twins)),
                new RelatedText("Withdrawals of this document still give a reason.", withdrawals));
    }

    private static List<RecordId> withDetails(List<AnchorView> anchors) {
        return anchors.stream()
                .filter(view -> Stream.of("uri", "metadata", "own_type").anyMatch(view.toJson()::has))
                .map(AnchorView::id)
                .toList();
    }

    private RelatedText without(RecordId id) {
        return new RelatedText(
                heading, records.stream().filter(other -> !other.equals(id)).toList());
    }
}
