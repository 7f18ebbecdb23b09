package dev.holdfast.local.http;

import com.sun.management.UnixOperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.SequencedSet;

/** The open connections, with the one that has been quiet longest first. Only the network's thread may change them. */
final class Connections {
    /** Up to here no system runs out of files, and asking it would slow the start. */
    private static final int SURELY_ALLOWED = 128;

    private final SequencedSet<Connection> open = new LinkedHashSet<>();
    private final ServerMetrics metrics;
    private int limit;
    private boolean knowsFileLimit;
    private volatile int count;

    Connections(int limit, ServerMetrics metrics) {
        this.limit = limit;
        this.metrics = metrics;
        metrics.gauge("holdfast_http_connections", "Open connections.", () -> count);
    }

    /** At the limit the quietest makes room, so that idle and stalled connections can lock nobody out. */
    void add(Connection connection) {
        open.add(connection);
        if (open.size() > SURELY_ALLOWED && !knowsFileLimit) {
            knowsFileLimit = true;
            if (ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean system) {
                // The other half is for the ledger's own files.
                limit = (int) Math.min(limit, system.getMaxFileDescriptorCount() / 2);
            }
        }
        if (open.size() > limit) {
            drop(leastNeeded().orElse(connection), "crowded");
        }
        count = open.size();
    }

    /** Admitted requests pass two thirds only where few files are allowed. Then the stalled among them must go too. */
    private Optional<Connection> leastNeeded() {
        boolean areTooManyKept = 3 * open.stream().filter(Connection::isKept).count() > 2L * limit;
        return open.stream()
                .filter(other -> !other.isKept() || (areTooManyKept && other.waitsForClient()))
                .findFirst();
    }

    void touch(Connection connection) {
        if (open.contains(connection)) {
            open.addLast(connection);
        }
    }

    void remove(Connection connection) {
        open.remove(connection);
        count = open.size();
    }

    void dropOverdue() {
        long now = System.nanoTime();
        List<Connection> overdue =
                open.stream().filter(connection -> connection.isOverdue(now)).toList();
        overdue.forEach(connection -> drop(connection, "timeout"));
    }

    boolean areSending() {
        return open.stream().anyMatch(Connection::isSending);
    }

    void drop(Connection connection, String reason) {
        metrics.countDropped(reason);
        remove(connection);
        connection.close();
    }
}
