package dev.holdfast.local.http;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Optional;
import java.util.SequencedSet;

/**
 * The bytes that requests and replies hold in memory. No party may hold more than is still free, so the first to be
 * greedy gets half, the next a quarter, and there is room for one more. A request that does not fit cuts off
 * the clients that have stalled longest, among the parties that hold more than its own. Thread-safe.
 */
final class Budget {
    private final long total;
    private final Map<String, Long> byParty = new HashMap<>();
    private final boolean partiesAreShared;

    /** The longest stalled is first. */
    private final SequencedSet<Share> waiting = new LinkedHashSet<>();

    private long held;

    /** @param partiesAreShared whether a party may be many unrelated clients, so that one may cut off another */
    Budget(long total, boolean partiesAreShared) {
        this.total = total;
        this.partiesAreShared = partiesAreShared;
    }

    synchronized long held() {
        return held;
    }

    /** Holds nothing yet. {@code cutOff} runs under the budget's lock, after the share was closed for another's sake. */
    Share open(String party, Runnable cutOff) {
        return new Share(party, cutOff);
    }

    private long heldBy(String party) {
        return byParty.getOrDefault(party, 0L);
    }

    /** What one request holds. */
    final class Share {
        private final String party;
        private final Runnable cutOff;
        private long bytes;
        private boolean isClosed;

        private Share(String party, Runnable cutOff) {
            this.party = party;
            this.cutOff = cutOff;
        }

        /** False if there is no room, or the share is closed. */
        boolean tryHold(long wanted) {
            synchronized (Budget.this) {
                if (isClosed) {
                    return false;
                }
                while (!fits(wanted - bytes)) {
                    Optional<Share> stalled =
                            waiting.stream().filter(this::mayCutOff).findFirst();
                    if (stalled.isEmpty()) {
                        return false;
                    }
                    stalled.get().close();
                    stalled.get().cutOff.run();
                }
                hold(wanted);
                return true;
            }
        }

        /** A request that is alone may have any amount, or a small heap could never serve a large object. */
        private boolean fits(long more) {
            return more <= 0 || held == bytes || heldBy(party) + more <= total - held;
        }

        private boolean mayCutOff(Share other) {
            return other.party.equals(party)
                    ? partiesAreShared && !other.equals(this)
                    : heldBy(other.party) > heldBy(party) - bytes;
        }

        /** Only the client can move the request on. Said again, it means that the client has made progress. */
        void waitForClient() {
            synchronized (Budget.this) {
                if (!isClosed) {
                    waiting.addLast(this);
                }
            }
        }

        void stopWaiting() {
            synchronized (Budget.this) {
                waiting.remove(this);
            }
        }

        boolean isWaiting() {
            synchronized (Budget.this) {
                return waiting.contains(this);
            }
        }

        /** Whether or not there is room. */
        void hold(long wanted) {
            synchronized (Budget.this) {
                long more = isClosed ? 0 : wanted - bytes;
                if (more != 0) {
                    bytes = wanted;
                    held += more;
                    byParty.merge(party, more, (before, change) -> before + change == 0 ? null : before + change);
                }
            }
        }

        void close() {
            synchronized (Budget.this) {
                hold(0);
                waiting.remove(this);
                isClosed = true;
            }
        }
    }
}
