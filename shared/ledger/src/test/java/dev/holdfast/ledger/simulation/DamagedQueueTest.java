package dev.holdfast.ledger.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.ledger.Reply;
import dev.holdfast.ledger.TestClock;
import dev.holdfast.ledger.TestLedger;
import dev.holdfast.ledger.audit.Audit;
import dev.holdfast.ledger.problem.Code;
import dev.holdfast.ledger.seal.GenesisOptions;
import dev.holdfast.ledger.signin.TestIssuer;
import dev.holdfast.ledger.state.Keys;
import dev.holdfast.ledger.store.Item;
import dev.holdfast.ledger.store.MemoryBucket;
import dev.holdfast.ledger.store.MemoryKeyWrapper;
import dev.holdfast.ledger.store.MemoryTable;
import dev.holdfast.ledger.store.StoreException;
import dev.holdfast.ledger.store.Stores;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * The simulation's clients, sealers and failing stores, while queue entries have bits flipped or come back after they were
 * sealed. Records may then be set aside, so the promise is weaker: each ends sealed once, or is known to be set aside.
 */
@Tag("slow")
class DamagedQueueTest {
    private static final long FIRST_SEED = Long.getLong("simulation.seed", 1);
    private static final long RUNS = Long.getLong("simulation.runs", 1000) / 10;

    private final TestLedger founded = TestLedger.inMemory();
    private final TestLedger.Actor admin = founded.entity("acme");

    @Test
    void noScheduleSealsARecordTwiceOrLeavesOneWaiting() {
        founded.seal();

        long withLosses = LongStream.range(FIRST_SEED, FIRST_SEED + Math.max(1, RUNS))
                .parallel()
                .filter(seed -> replayable(seed) > 0)
                .count();

        assertThat(withLosses).isGreaterThanOrEqualTo(RUNS / 10);
    }

    private long replayable(long seed) {
        try {
            return new Run(seed).setAside();
        } catch (RuntimeException | AssertionError e) {
            throw new AssertionError("replay with -Dsimulation.seed=" + seed + " -Dsimulation.runs=1: " + e, e);
        }
    }

    private final class Run {
        private final MemoryTable table = ((MemoryTable) founded.stores.table()).copyKeepingIdentity();
        private final MemoryBucket bucket = ((MemoryBucket) founded.stores.bucket()).copy();
        private final Stores watched = new Watcher(new Stores(table, bucket, new MemoryKeyWrapper(1))).stores();
        private final List<Item> everQueued = new ArrayList<>();
        private final Random random;
        private final Scheduler scheduler;
        private final Stores faulty;

        Run(long seed) {
            random = new Random(new SplittableRandom(seed).nextLong());
            scheduler = new Scheduler(random);
            faulty = new FaultyStores(watched, new Faults(scheduler, random)).stores();
        }

        /** Returns how many acknowledged records were set aside. */
        long setAside() {
            TestLedger calm = process(watched);
            Client.Told told = new Client.Told(admin.at(calm));
            for (int round = 0; round < 2; round++) {
                scheduler.run(List.of(
                        new Client(process(faulty), random, told),
                        new Client(process(faulty), random, told),
                        this::seal,
                        this::seal,
                        this::damage));
            }
            scheduler.landWritesDueBy(Long.MAX_VALUE);
            calm.clock.advance(Duration.ofDays(1));
            calm.seal();
            calm.seal();

            Audit.ledger(bucket, calm.id(), new Audit.Options(true, null));
            assertThat(queue()).isEmpty();
            List<Reply> unsealed = told.records().stream()
                    .map(id -> admin.at(calm).get("/v1/records/" + id + "/receipt"))
                    .filter(reply -> reply.status() != 200)
                    .toList();
            unsealed.forEach(reply -> reply.expect(Code.SET_ASIDE));
            return unsealed.size();
        }

        private void seal() {
            try {
                process(faulty).seal();
            } catch (Faults.Crash | StoreException _) {
                // Another sealer picks up from there.
            }
        }

        private void damage() {
            for (int turn = 0; turn < 30; turn++) {
                scheduler.step();
                List<Item> queue = queue();
                everQueued.addAll(queue);
                int choice = random.nextInt(20);
                if (choice == 0 && !queue.isEmpty()) {
                    Item entry = queue.get(random.nextInt(queue.size()));
                    byte[] data = entry.data().clone();
                    data[random.nextInt(data.length)] ^= (byte) (1 << random.nextInt(8));
                    table.putAll(List.of(Item.of(entry.key(), data)));
                } else if (choice == 1 && !everQueued.isEmpty()) {
                    table.putAll(List.of(everQueued.get(random.nextInt(everQueued.size()))));
                }
            }
        }

        private List<Item> queue() {
            return table.items().stream()
                    .filter(item -> item.key().partition().startsWith(Keys.QUEUE))
                    .toList();
        }

        private TestLedger process(Stores stores) {
            return new TestLedger(
                    stores, GenesisOptions.DEFAULT, new TestClock(), random.nextLong(), TestIssuer.NEVER_ASKED);
        }
    }
}
