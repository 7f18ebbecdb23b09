package dev.holdfast.ledger.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.ledger.TestClock;
import dev.holdfast.ledger.TestLedger;
import dev.holdfast.ledger.audit.Audit;
import dev.holdfast.ledger.copy.Label;
import dev.holdfast.ledger.copy.Mirror;
import dev.holdfast.ledger.copy.MirroredBucket;
import dev.holdfast.ledger.history.KeyChain;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.restore.Restore;
import dev.holdfast.ledger.seal.GenesisOptions;
import dev.holdfast.ledger.seal.HaltException;
import dev.holdfast.ledger.signin.TestIssuer;
import dev.holdfast.ledger.state.Halt;
import dev.holdfast.ledger.store.Bucket;
import dev.holdfast.ledger.store.KeyWrapper;
import dev.holdfast.ledger.store.MemoryBucket;
import dev.holdfast.ledger.store.MemoryKeyWrapper;
import dev.holdfast.ledger.store.MemoryTable;
import dev.holdfast.ledger.store.StoreException;
import dev.holdfast.ledger.store.Stores;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.checkpoint.Bundle;
import dev.holdfast.mcel.checkpoint.Checkpoint;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.SplittableRandom;

/**
 * One seeded run in which a mirrored ledger loses its disk, twice, and goes on from the mirror on a new computer. Each
 * old computer keeps running, as one that was only believed dead would.
 */
final class LostDisk {
    private static final Stores FOUNDED = TestLedger.inMemory().stores;
    private static final KeyWrapper MASTER_KEY = new MemoryKeyWrapper(1);
    private static final int LOSSES = 2;

    /** @param superseded how often an old computer's sealer was stopped by the mirror */
    record Summary(long blocks, int epoch, int superseded) {}

    private final Random random;
    private final boolean writesThrough;
    private final Scheduler scheduler;
    private final Faults faults;
    private final MemoryBucket mirror = new MemoryBucket();
    private final List<Computer> computers = new ArrayList<>();
    private final Map<Long, Hash> signed = new HashMap<>();
    private final LedgerId id = KeyChain.claimedBy(FOUNDED.bucket()).ledgerId();
    private int superseded;

    /** @param writesThrough false to show that a run fails if the mirror is only a backup */
    LostDisk(long seed, boolean writesThrough) {
        this.random = new Random(new SplittableRandom(seed).nextLong());
        this.writesThrough = writesThrough;
        this.scheduler = new Scheduler(random);
        this.faults = new Faults(scheduler, random);
    }

    private final class Computer {
        final String name = "computer " + computers.size();
        final MemoryTable table;
        final MemoryBucket bucket;

        Computer(MemoryTable table, MemoryBucket bucket) {
            this.table = table;
            this.bucket = bucket;
        }

        Mirror calmMirror() {
            return new Mirror("mirror", mirror, name);
        }

        Stores calm() {
            return new Stores(table, through(calmMirror()), MASTER_KEY);
        }

        /** A crash after a write to the mirror is one between that and the write to the disk. */
        Stores faulty() {
            Stores faulty = new FaultyStores(new Stores(table, mirror, MASTER_KEY), faults).stores();
            return new Stores(faulty.table(), through(new Mirror("mirror", faulty.bucket(), name)), MASTER_KEY);
        }

        /** Sees each signed checkpoint on its way, even one that no bucket takes. */
        private Bucket through(Mirror to) {
            Bucket written = writesThrough ? new MirroredBucket(bucket, to, MASTER_KEY) : bucket;
            return new ForwardingStores(new Stores(table, written, MASTER_KEY)) {
                @Override
                public boolean create(String object, byte[] content) {
                    if (object.startsWith("mcel/checkpoints/")) {
                        Checkpoint checkpoint = Bundle.decode(content).unverified();
                        assertThat(signed.computeIfAbsent(checkpoint.number(), _ -> checkpoint.commitment()))
                                .as("the commitment of checkpoint %d", checkpoint.number())
                                .isEqualTo(checkpoint.commitment());
                    }
                    return super.create(object, content);
                }
            };
        }
    }

    Summary run() {
        Computer first = new Computer(
                ((MemoryTable) FOUNDED.table()).copyKeepingIdentity(), ((MemoryBucket) FOUNDED.bucket()).copy());
        computers.add(first);
        first.calmMirror().catchUp(first.bucket, MASTER_KEY, id);
        new Label(Label.Kind.MIRROR, id, "mirror", first.name).replace(Optional.empty(), mirror);
        TestLedger calm = process(first.calm());
        TestLedger.Actor admin = calm.entity("acme");
        calm.seal();
        first.calmMirror().catchUp(first.bucket, MASTER_KEY, id);

        for (int loss = 0; loss < LOSSES; loss++) {
            List<Runnable> processes = new ArrayList<>(List.of(this::moveToNewComputer));
            for (Computer computer : computers) {
                processes.add(new Client(process(computer.faulty()), random, new Client.Told(admin)));
                processes.add(() -> sealer(computer, admin));
            }
            Computer current = computers.getLast();
            processes.add(() -> sealer(current, admin));
            scheduler.run(processes);
        }
        scheduler.landWritesDueBy(Long.MAX_VALUE);

        Computer last = computers.getLast();
        settle(last);
        return check(last);
    }

    private TestLedger process(Stores stores) {
        return new TestLedger(
                stores, GenesisOptions.DEFAULT, new TestClock(), random.nextLong(), TestIssuer.NEVER_ASKED);
    }

    private void sealer(Computer computer, TestLedger.Actor admin) {
        for (int runs = 1 + random.nextInt(2); runs > 0; runs--) {
            TestLedger process = process(computer.faulty());
            try {
                admin.at(process).submit(admin.claim("draft " + random.nextLong()));
                if (random.nextInt(3) == 0) {
                    process.operator.post("/v1/ledger/rotate-key", new JsonObject());
                }
                process.seal();
            } catch (Faults.Crash _) {
                // The next run is a new process.
            } catch (StoreException e) {
                assertThat(e).hasMessage("injected");
            } catch (HaltException e) {
                // A write that an old computer began before the take-over can leave the new one's table behind.
                assertThat(computers).as(e.getMessage()).hasSizeGreaterThan(1);
                assertThat(e.halt().reason()).as(e.getMessage()).isIn(Halt.Reason.SUPERSEDED, Halt.Reason.TABLE_BEHIND);
                superseded += e.halt().reason() == Halt.Reason.SUPERSEDED ? 1 : 0;
            }
        }
    }

    private void moveToNewComputer() {
        for (int steps = random.nextInt(60); steps > 0; steps--) {
            scheduler.step();
        }
        Computer next = new Computer(new MemoryTable(), new MemoryBucket());
        next.calmMirror().takeOver(Label.of(mirror).orElseThrow(), next.bucket, MASTER_KEY);
        Restore.run(next.calm(), id, Duration.ZERO);
        computers.add(next);
    }

    /** Seals one more block, following the halt's own advice if there is one. */
    private void settle(Computer computer) {
        TestLedger process = process(computer.calm());
        for (int attempt = 0; ; attempt++) {
            try {
                process.seal();
                process.entity("last" + attempt);
                process.seal();
                return;
            } catch (HaltException e) {
                assertThat(e.halt().reason()).as(e.getMessage()).isEqualTo(Halt.Reason.TABLE_BEHIND);
                assertThat(attempt).as(e.getMessage()).isZero();
                Restore.run(computer.calm(), id, Duration.ZERO);
            }
        }
    }

    /** A receipt is made from a checkpoint on the computer's own disk, so none is lost if no checkpoint is. */
    private Summary check(Computer last) {
        Audit.Options withRecords = new Audit.Options(true, null);
        Checkpoint head = Audit.ledger(last.bucket, id, withRecords).head();
        assertThat(Audit.ledger(mirror, id, withRecords).head()).isEqualTo(head);
        for (Computer computer : computers) {
            for (String name : computer.bucket.list("mcel/")) {
                if (!name.equals(Layout.HEAD)) {
                    assertThat(last.bucket.read(name))
                            .as("%s of %s", name, computer.name)
                            .contains(computer.bucket.read(name).orElseThrow());
                }
            }
        }
        KeyChain keys = KeyChain.pinned(mirror, id).latest(mirror);
        for (int epoch = 1; epoch <= keys.epoch(); epoch++) {
            assertThat(mirror.read(Layout.seed(
                                    keys.atEpoch(epoch, mirror).currentKey().id()))
                            .isPresent())
                    .as("whether the mirror keeps the seed of epoch %d", epoch)
                    .isEqualTo(epoch == keys.epoch());
        }
        return new Summary(head.number(), keys.epoch(), superseded);
    }
}
