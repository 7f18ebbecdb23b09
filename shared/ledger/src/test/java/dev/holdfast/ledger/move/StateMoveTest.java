package dev.holdfast.ledger.move;

import static dev.holdfast.ledger.fixtures.MappedLedger.objectsIn;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.ledger.TestLedger;
import dev.holdfast.ledger.fixtures.MappedLedger;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.store.MemoryBucket;
import dev.holdfast.ledger.store.MemoryKeyWrapper;
import dev.holdfast.ledger.store.MemoryTable;
import dev.holdfast.ledger.store.Stores;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("slow")
class StateMoveTest {
    private final Random random = new Random(7);
    private final Stores old = TestLedger.memoryStores();
    private final MemoryBucket arriving = new MemoryBucket();
    private final Stores next = new Stores(new MemoryTable("next"), arriving, new MemoryKeyWrapper(2));

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theNewPlaceGoesOnFromTheSameMap(boolean upgraded) {
        MappedLedger mapped = MappedLedger.of(upgraded, old);
        int sealed = objectsIn(old.bucket()).size();
        MemorySite source = new MemorySite("old", old, mapped.ledger.clock, random);
        source.whileClosing = () -> {
            assertThat(arriving.list("private/state/"))
                    .as("copied before the ledger closes")
                    .hasSize(sealed);
            arriving.overwrite(Layout.state(2), new byte[1]);
        };

        new Move(source, mapped.id, random, _ -> {}).to(new MemorySite("new", next, mapped.ledger.clock, random));

        assertThat(objectsIn(arriving)).isEqualTo(objectsIn(old.bucket())).hasSize(sealed + 1);
        mapped.requireGoesOn(mapped.ledger.reopenedOn(next));
    }
}
