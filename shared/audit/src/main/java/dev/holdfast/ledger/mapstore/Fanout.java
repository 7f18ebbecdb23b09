package dev.holdfast.ledger.mapstore;

import java.util.List;
import java.util.function.Function;
import java.util.stream.Gatherers;

/** How to make many reads that do not depend on each other. */
public enum Fanout {
    /** For a bucket on this computer. */
    IN_TURN,

    /** For a bucket where each read waits on a network. */
    SIDE_BY_SIDE;

    static final int READS_AT_ONCE = 32;

    /** The results are in the order of the inputs. */
    public <T, R> List<R> map(List<T> inputs, Function<? super T, ? extends R> read) {
        if (this == IN_TURN || inputs.size() < 2) {
            return inputs.stream().<R>map(read).toList();
        }
        return inputs.stream()
                .gather(Gatherers.<T, R>mapConcurrent(READS_AT_ONCE, read))
                .toList();
    }
}
