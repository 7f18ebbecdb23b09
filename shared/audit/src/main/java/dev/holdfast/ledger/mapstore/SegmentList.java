package dev.holdfast.ledger.mapstore;

import dev.holdfast.ledger.history.DamagedObjectException;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.map.ListProof;
import dev.holdfast.ledger.mapstore.Node.Fork;
import dev.holdfast.mcel.Hash;
import java.util.List;
import java.util.function.Function;
import java.util.function.LongPredicate;

/** A run of {@code size} segments from place {@code start} of an entity's list, under a tree with the shape of RFC 6962. */
record SegmentList(StoredNodes nodes, Ref root, long start, long size) {
    /** Returns the root of the list with these segments added. The complete subtrees that it had are kept. */
    Ref append(List<StoredSegment> segments, NewNodes out) {
        return grow(size + segments.size(), segments, out);
    }

    private Ref grow(long newSize, List<StoredSegment> added, NewNodes out) {
        if (added.isEmpty()) {
            return root;
        }
        if (newSize == 1) {
            return out.add(added.getFirst());
        }
        long half = ListProof.leftSize(newSize);
        if (size > half) {
            Fork fork = nodes.read(root, Fork.class);
            return out.add(
                    new Fork(fork.rightStarts(), fork.left(), rightOf(fork).grow(newSize - half, added, out)));
        }
        List<StoredSegment> right = added.subList((int) (half - size), added.size());
        return out.add(new Fork(
                right.getFirst().segment().time(),
                grow(half, added.subList(0, (int) (half - size)), out),
                new SegmentList(nodes, Ref.EMPTY, start + half, 0).append(right, out)));
    }

    /** The place of the first segment whose time passes the test, which every later time must pass too; or the end. */
    long firstWhere(LongPredicate test) {
        if (size == 1) {
            return test.test(nodes.read(root, StoredSegment.class).segment().time()) ? start : start + 1;
        }
        Fork fork = nodes.read(root, Fork.class);
        SegmentList right = rightOf(fork);
        long found = (test.test(fork.rightStarts()) ? leftOf(fork) : right).firstWhere(test);
        // The fork's time is under no hash. If it turned the search the wrong way, the search ends between the two
        // sides.
        if (found == right.start && right.firstTime() != fork.rightStarts()) {
            throw new DamagedObjectException(Layout.state(root.block()), "a node of a list has the wrong time");
        }
        return found;
    }

    private long firstTime() {
        return slice(start, start + 1, Fanout.IN_TURN).getFirst().segment().time();
    }

    /** The segments from place {@code from} up to {@code to}. Each level is read side by side. */
    List<StoredSegment> slice(long from, long to, Fanout fanout) {
        List<SegmentList> level = from < to ? List.of(this) : List.of();
        while (level.stream().anyMatch(part -> part.size > 1)) {
            level = fanout.map(level, SegmentList::halves).stream()
                    .flatMap(List::stream)
                    .filter(part -> part.start < to && part.start + part.size > from)
                    .toList();
        }
        return fanout.map(level, part -> nodes.read(part.root, StoredSegment.class));
    }

    /** The roots of the largest subtrees that end at or before that place. */
    List<Hash> rootsBefore(long place) {
        if (start >= place) {
            return List.of();
        }
        return start + size <= place ? List.of(root.hash()) : fromHalves(half -> half.rootsBefore(place));
    }

    /** The roots of the largest subtrees that start at or after that place. */
    List<Hash> rootsFrom(long place) {
        if (start + size <= place) {
            return List.of();
        }
        return start >= place ? List.of(root.hash()) : fromHalves(half -> half.rootsFrom(place));
    }

    private List<Hash> fromHalves(Function<SegmentList, List<Hash>> roots) {
        return halves().stream().map(roots).flatMap(List::stream).toList();
    }

    /** A single segment is its own only part. */
    private List<SegmentList> halves() {
        if (size == 1) {
            return List.of(this);
        }
        Fork fork = nodes.read(root, Fork.class);
        return List.of(leftOf(fork), rightOf(fork));
    }

    private SegmentList leftOf(Fork fork) {
        return new SegmentList(nodes, fork.left(), start, ListProof.leftSize(size));
    }

    private SegmentList rightOf(Fork fork) {
        long half = ListProof.leftSize(size);
        return new SegmentList(nodes, fork.right(), start + half, size - half);
    }
}
