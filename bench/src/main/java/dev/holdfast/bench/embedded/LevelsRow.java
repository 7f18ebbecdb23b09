package dev.holdfast.bench.embedded;

import dev.holdfast.bench.Figure;
import dev.holdfast.bench.Row;
import dev.holdfast.local.LocalStores;
import dev.holdfast.localstack.LevelOne;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** What the state map costs in throughput: two servers of this build, one at each format level, take turns. */
public final class LevelsRow implements Row {
    private static final int TURNS = 5;
    private static final int BATCHED_ANCHORS = 200_000;
    private static final int SINGLE_ANCHORS = 40_000;
    private static final int CONNECTIONS = 64;

    private interface Load {
        double secondsOn(Tenant tenant) throws Exception;
    }

    @Override
    public List<Figure> measure(Path root, Path scratch) throws Exception {
        Path older = Files.createDirectory(scratch.resolve("level-1"));
        Path newer = Files.createDirectory(scratch.resolve("level-2"));
        try (LocalStores local = LocalStores.open(older.resolve("data"))) {
            LevelOne.found(local.stores());
        }
        try (Served first = Served.start(new Launcher(root, older));
                Served second = Served.start(new Launcher(root, newer))) {
            if (first.tenant().hasStateRecords() || !second.tenant().hasStateRecords()) {
                throw new IllegalStateException("the two ledgers are not at levels 1 and 2");
            }
            return List.of(
                    compare("Batches of 1,000", BATCHED_ANCHORS, LevelsRow::batches, first, second),
                    compare("Single anchors", SINGLE_ANCHORS, LevelsRow::singles, first, second));
        }
    }

    private static Figure compare(String what, int anchors, Load load, Served first, Served second) throws Exception {
        load.secondsOn(first.tenant());
        load.secondsOn(second.tenant());
        Timing.Pair seconds =
                Timing.inTurn(TURNS, () -> load.secondsOn(first.tenant()), () -> load.secondsOn(second.tenant()));
        System.err.printf(
                "%s: %,.0f a second at level 1, %,.0f at level 2%n",
                what, anchors / seconds.first(), anchors / seconds.second());
        return Figure.atLeast(
                90, "%", what + ": throughput at level 2, of that at level 1", 100 / seconds.secondOverFirst());
    }

    private static double batches(Tenant tenant) throws Exception {
        return Timing.seconds(() -> tenant.anchorAndSeal(BATCHED_ANCHORS));
    }

    /** Returns only once all are sealed, so that one server's sealer does not work in the other's turn. */
    private static double singles(Tenant tenant) throws Exception {
        long before = tenant.sealed();
        double seconds =
                Timing.seconds(() -> tenant.spread(CONNECTIONS, SINGLE_ANCHORS, (wire, _) -> Tenant.anchor(wire)));
        tenant.awaitSealed(before + SINGLE_ANCHORS);
        return seconds;
    }
}
