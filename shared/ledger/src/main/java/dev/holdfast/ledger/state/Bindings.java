package dev.holdfast.ledger.state;

import dev.holdfast.ledger.id.Address;
import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.payload.Binding;
import dev.holdfast.ledger.payload.Details;
import dev.holdfast.ledger.problem.Code;
import dev.holdfast.ledger.problem.Problem;
import dev.holdfast.ledger.store.Index;
import dev.holdfast.ledger.store.Item;
import dev.holdfast.ledger.store.Key;
import dev.holdfast.ledger.store.Range;
import dev.holdfast.ledger.store.Table;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds members by their identities. A binding's own item is listed under the hash of one of its claims, for as long as
 * it has its details. So a restore has nothing more to rebuild, and an erasure nothing more to find.
 */
public record Bindings(Table table) {
    private static final int MAX_CANDIDATES = 200;

    /** The index in which {@link #placeOf} lies. */
    static final Index INDEX = Index.BY_HASH;

    /** The entity leads the sort key, so that no other entity's bindings can crowd out its own. */
    static Optional<Key> placeOf(Binding binding, Details details) {
        return Identity.in(details)
                .flatMap(identity -> identity.listings().stream().findFirst())
                .map(partition -> new Key(partition, binding.entityId() + "#" + binding.member()));
    }

    public static Key keyOf(Address member) {
        return Keys.record(Binding.idFor(member));
    }

    /** The member's identity, among items read with {@link #keyOf}. Empty if there is none, or it is erased or damaged. */
    public static Optional<Identity> identityOf(Address member, Map<Key, Item> items) {
        return Optional.ofNullable(items.get(keyOf(member))).map(Accepted::read).flatMap(Bindings::identityIn);
    }

    private static Optional<Identity> identityIn(Accepted record) {
        return Optional.ofNullable(record.details())
                .filter(_ -> record.hasCommittedDetails())
                .flatMap(Identity::in);
    }

    /** The present members whom the token may sign in, within the entity and at the address if those are given. */
    public List<Member> metBy(Identity token, @Nullable EntityId entity, @Nullable Address address) {
        List<Key> candidates = address == null ? search(token.listings(), entity) : List.of(keyOf(address));
        return members(candidates, bound -> bound.isMetBy(token)).stream()
                .filter(member -> entity == null || member.entityId().equals(entity))
                .toList();
    }

    /** The entity's present member who has exactly this identity. */
    public Optional<Member> holderOf(Identity identity, EntityId entity) {
        return members(search(List.of(identity.listings().getFirst()), entity), identity::equals).stream()
                .findFirst();
    }

    private List<Key> search(List<String> partitions, @Nullable EntityId entity) {
        // Both # and $ sort before every character of an entity's ID.
        String above = entity == null ? null : entity + "#";
        String below = entity == null ? null : entity + "$";
        List<Range> ranges = partitions.stream()
                .map(partition -> new Range(partition, above, below, false, MAX_CANDIDATES + 1))
                .toList();
        List<Key> found = table.searchAll(INDEX, ranges).stream()
                .flatMap(List::stream)
                .map(Table.Hit::key)
                .toList();
        if (found.size() > MAX_CANDIDATES) {
            throw new Problem(
                    Code.AMBIGUOUS_IDENTITY,
                    "more than " + MAX_CANDIDATES + " identities share these claims; to sign in, name the "
                            + (entity == null ? "entity_id" : "address"));
        }
        return found;
    }

    /** The index may lag, so the items decide. */
    private List<Member> members(Collection<Key> bindings, Predicate<Identity> wanted) {
        List<Key> members = table.getAll(bindings).values().stream()
                .map(Accepted::read)
                .filter(record -> identityIn(record).filter(wanted).isPresent())
                .map(record -> Keys.member(((Binding) record.body()).member()))
                .toList();
        return table.getAll(members).values().stream()
                .map(Member::read)
                .filter(member -> !member.isRevoked())
                .sorted(Comparator.comparing(member -> member.entityId() + "#" + member.address()))
                .toList();
    }
}
