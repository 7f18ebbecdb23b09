package dev.holdfast.local.http;

import java.util.HashMap;
import java.util.Map;

/**
 * The bytes that requests and replies hold in memory. No party may hold more than is still free, so the first to be
 * greedy gets half, the next a quarter, and there is room for one more. Thread-safe.
 */
final class Budget {
    private final long total;
    private final Map<String, Long> byParty = new HashMap<>();
    private long held;

    Budget(long total) {
        this.total = total;
    }

    synchronized long held() {
        return held;
    }

    /** Holds nothing yet. */
    Share open(String party) {
        return new Share(party);
    }

    /** What one request holds. */
    final class Share {
        private final String party;
        private long bytes;
        private boolean isClosed;

        private Share(String party) {
            this.party = party;
        }

        /** A request that is alone may have any amount, or a small heap could never serve a large object. */
        boolean tryHold(long wanted) {
            synchronized (Budget.this) {
                long more = wanted - bytes;
                boolean fits = more <= 0 || held == bytes || byParty.getOrDefault(party, 0L) + more <= total - held;
                if (fits) {
                    hold(wanted);
                }
                return fits;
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
                isClosed = true;
            }
        }
    }
}
