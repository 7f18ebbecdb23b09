package dev.holdfast.ledger.prove;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.merkle.MerkleTree;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PackedTreeTest {
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 32, 33, 63, 64, 65, 66, 67, 96, 97, 127, 128, 129, 193, 257, 321})
    void givesEveryLeafAndPathOfTheFullTree(int count) {
        MerkleTree tree = MerkleTree.of(IntStream.range(0, count)
                .mapToObj(n -> Hash.sha3(("leaf " + n).getBytes(UTF_8)))
                .toList());
        PackedTree packed = new PackedTree(tree);

        for (int index = 0; index < count; index++) {
            assertThat(packed.leaf(index)).isEqualTo(tree.leaves().get(index));
            assertThat(packed.path(index)).as("leaf %d", index).isEqualTo(tree.path(index));
        }
    }
}
