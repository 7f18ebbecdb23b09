package dev.holdfast.ledger.mapstore;

import dev.holdfast.ledger.map.MapHashes;
import dev.holdfast.ledger.map.MapPath;
import dev.holdfast.ledger.mapstore.Node.Branch;
import dev.holdfast.ledger.mapstore.Node.Leaf;
import dev.holdfast.mcel.Hash;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A map from hashes to values, whose shape depends on its keys alone. A change makes new nodes, and alters none. */
record PatriciaTree(StoredNodes nodes, Ref root) {
    private static final int KEY_BITS = 8 * Hash.SIZE;
    private static final Comparator<Leaf> BY_KEY =
            Comparator.comparing(leaf -> leaf.key().bytes(), Arrays::compareUnsigned);

    /** @param leaf where the search ended, which may have another key; null in an empty tree */
    record Search(MapPath path, @Nullable Leaf leaf) {}

    Search search(Hash key) {
        List<MapPath.Step> steps = new ArrayList<>();
        if (root.isEmpty()) {
            return new Search(new MapPath(steps), null);
        }
        byte[] bits = key.bytes();
        Ref at = root;
        while (nodes.read(at) instanceof Branch branch) {
            boolean isSet = MapHashes.isSet(bits, branch.bit());
            steps.add(new MapPath.Step(branch.bit(), (isSet ? branch.zero() : branch.one()).hash()));
            at = isSet ? branch.one() : branch.zero();
        }
        return new Search(new MapPath(steps), nodes.read(at, Leaf.class));
    }

    Optional<Leaf> get(Hash key) {
        return Optional.ofNullable(search(key).leaf).filter(leaf -> leaf.key().equals(key));
    }

    /** Returns the root of a tree that also has these leaves, each in place of any with the same key. */
    Ref put(Collection<Leaf> leaves, NewNodes out) {
        return merge(root, leaves.stream().sorted(BY_KEY).toList(), null, out);
    }

    /**
     * A branch does not store the bits that its keys share, so one of those keys tells where the new ones part from them.
     *
     * @param known a key under {@code tree}, if the caller has one
     */
    private Ref merge(Ref tree, List<Leaf> leaves, @Nullable Hash known, NewNodes out) {
        if (leaves.isEmpty()) {
            return tree;
        }
        Hash first = leaves.getFirst().key();
        Hash sample = known != null ? known : nearest(tree, first);
        int parting = Math.min(
                firstDifference(sample, first),
                firstDifference(sample, leaves.getLast().key()));
        if (!tree.isEmpty() && nodes.read(tree) instanceof Branch branch && branch.bit() <= parting) {
            return mergeBelow(branch, leaves, sample, out);
        }
        if (parting == KEY_BITS) {
            return out.add(leaves.getFirst());
        }
        Branch above = MapHashes.isSet(sample.bytes(), parting)
                ? new Branch(parting, Ref.EMPTY, tree)
                : new Branch(parting, tree, Ref.EMPTY);
        return mergeBelow(above, leaves, sample, out);
    }

    private Ref mergeBelow(Branch branch, List<Leaf> leaves, Hash sample, NewNodes out) {
        int zeros = (int) leaves.stream()
                .takeWhile(leaf -> !MapHashes.isSet(leaf.key().bytes(), branch.bit()))
                .count();
        boolean sampleIsOne = MapHashes.isSet(sample.bytes(), branch.bit());
        return out.add(new Branch(
                branch.bit(),
                merge(branch.zero(), leaves.subList(0, zeros), sampleIsOne ? null : sample, out),
                merge(branch.one(), leaves.subList(zeros, leaves.size()), sampleIsOne ? sample : null, out)));
    }

    /** The key at which a search ends, or the same key if the tree is empty. */
    private Hash nearest(Ref tree, Hash key) {
        Leaf found = new PatriciaTree(nodes, tree).search(key).leaf;
        return found == null ? key : found.key();
    }

    private static int firstDifference(Hash a, Hash b) {
        byte[] left = a.bytes();
        byte[] right = b.bytes();
        int at = Arrays.mismatch(left, right);
        return at < 0 ? KEY_BITS : 8 * at + Integer.numberOfLeadingZeros((left[at] ^ right[at]) & 0xff) - 24;
    }
}
