package dev.holdfast.local.http;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Lets a few requests work at once, since working takes many times a request's size in memory. Each party first queues
 * by itself, so a long queue of one party's is never in another's way. Thread-safe.
 */
final class Lane {
    private record Queue(Semaphore turns, int users) {}

    private final Semaphore turns;
    private final int turnsPerParty;
    private final Map<String, Queue> queues = new ConcurrentHashMap<>();

    Lane(int turns, int turnsPerParty) {
        this.turns = new Semaphore(turns, true);
        this.turnsPerParty = turnsPerParty;
    }

    /** If it returns true, {@link #leave} must follow. */
    boolean enter(String party, long patienceNanos) throws InterruptedException {
        long start = System.nanoTime();
        Semaphore own = queues.compute(party, this::joined).turns();
        boolean hasOwn = false;
        boolean hasBoth = false;
        try {
            hasOwn = own.tryAcquire(patienceNanos, TimeUnit.NANOSECONDS);
            hasBoth = hasOwn && turns.tryAcquire(patienceNanos - (System.nanoTime() - start), TimeUnit.NANOSECONDS);
            return hasBoth;
        } finally {
            if (!hasBoth) {
                quit(party, hasOwn);
            }
        }
    }

    void leave(String party) {
        turns.release();
        quit(party, true);
    }

    private Queue joined(String party, @Nullable Queue queue) {
        return queue == null
                ? new Queue(new Semaphore(turnsPerParty, true), 1)
                : new Queue(queue.turns(), queue.users() + 1);
    }

    private void quit(String party, boolean hadTurn) {
        queues.computeIfPresent(party, (_, queue) -> {
            if (hadTurn) {
                queue.turns().release();
            }
            return queue.users() == 1 ? null : new Queue(queue.turns(), queue.users() - 1);
        });
    }
}
