package dev.holdfast.ledger.prove;

import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.merkle.MerkleTree;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** A block's tree in a quarter of the memory: the leaves and the upper levels. The rest is hashed again for each path. */
final class PackedTree {
    private static final int GROUP_HEIGHT = 6;
    private static final int GROUP = 1 << GROUP_HEIGHT;

    private final byte[] leaves;
    private final int lowerHeight;
    private final List<List<Hash>> aboveGroup = new ArrayList<>();

    PackedTree(MerkleTree tree) {
        ByteBuffer packed = ByteBuffer.allocate(tree.leaves().size() * Hash.SIZE);
        tree.leaves().forEach(leaf -> leaf.writeTo(packed));
        leaves = packed.array();
        lowerHeight = Math.min(GROUP_HEIGHT, tree.path(0).size());
        for (int first = 0; first < tree.leaves().size(); first += GROUP) {
            List<Hash> path = tree.path(first);
            aboveGroup.add(List.copyOf(path.subList(lowerHeight, path.size())));
        }
    }

    Hash leaf(int index) {
        return Hash.of(Arrays.copyOfRange(leaves, index * Hash.SIZE, (index + 1) * Hash.SIZE));
    }

    /** As {@link MerkleTree#path}. */
    List<Hash> path(int index) {
        int first = index - index % GROUP;
        int end = Math.min(first + GROUP, leaves.length / Hash.SIZE);
        MerkleTree group =
                MerkleTree.of(IntStream.range(first, end).mapToObj(this::leaf).toList());
        List<Hash> path = new ArrayList<>(group.path(index - first));
        // A short last group has no neighbour yet, so its root is paired with itself.
        for (Hash alone = group.root(); path.size() < lowerHeight; alone = MerkleTree.node(alone, alone)) {
            path.add(alone);
        }
        path.addAll(aboveGroup.get(index / GROUP));
        return path;
    }
}
