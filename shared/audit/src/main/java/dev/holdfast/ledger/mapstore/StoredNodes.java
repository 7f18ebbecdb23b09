package dev.holdfast.ledger.mapstore;

import dev.holdfast.ledger.history.DamagedObjectException;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.store.ObjectSource;
import dev.holdfast.mcel.MalformedException;
import dev.holdfast.mcel.VerificationException;
import java.nio.ByteBuffer;
import java.util.concurrent.Semaphore;

/**
 * Reads nodes from the bucket. An object can have megabytes, so it is read in pages. A node is stored just after its
 * children, so one page often serves several steps of a search.
 */
final class StoredNodes {
    private static final int PAGE_BYTES = 8 << 10;
    private static final int PAGES_KEPT = 512;

    /** Room for a segment of a full block in which no two of its records are neighbours. */
    private static final int MAX_NODE_BYTES = 128 << 10;

    private record Page(long block, int number) {}

    private final ObjectSource bucket;
    private final Recent<Page, byte[]> pages = new Recent<>(PAGES_KEPT);
    private final Recent<Ref, Node> nodes;

    /** One fan-out may start others, so the bound is kept here. */
    private final Semaphore reads = new Semaphore(Fanout.READS_AT_ONCE);

    StoredNodes(ObjectSource bucket, int nodesKept) {
        this.bucket = bucket;
        this.nodes = new Recent<>(nodesKept);
    }

    /** The node that has the reference's hash, or else a {@link DamagedObjectException}. */
    Node read(Ref ref) {
        try {
            return nodes.get(ref, () -> DamagedObjectException.blame(Layout.state(ref.block()), () -> load(ref)));
        } catch (DamagedObjectException e) {
            // The fault may be in the node that points here. Nothing is kept, so that a repair is seen.
            pages.clear();
            nodes.clear();
            throw e;
        }
    }

    <T extends Node> T read(Ref ref, Class<T> kind) {
        Node node = read(ref);
        if (!kind.isInstance(node)) {
            throw new DamagedObjectException(Layout.state(ref.block()), "it has a node of the wrong kind");
        }
        return kind.cast(node);
    }

    /** Saves reading back a small object that was just stored. */
    void remember(long block, byte[] object) {
        if (object.length <= PAGE_BYTES) {
            pages.put(new Page(block, 0), object);
        }
    }

    private Node load(Ref ref) {
        int length =
                ByteBuffer.wrap(bytes(ref.block(), ref.offset(), Integer.BYTES)).getInt();
        Node node = Node.decode(bytes(ref.block(), ref.offset() + Integer.BYTES, length));
        if (!node.hash().equals(ref.hash())) {
            throw new VerificationException("a node is not the one that the state map names");
        }
        return node;
    }

    private byte[] bytes(long block, int offset, int length) {
        if (offset < 0 || offset > ObjectSource.MAX_OBJECT_BYTES || length < 0 || length > MAX_NODE_BYTES) {
            throw new MalformedException("a node is out of bounds");
        }
        ByteBuffer out = ByteBuffer.allocate(length);
        while (out.hasRemaining()) {
            int at = offset + out.position();
            byte[] page = page(new Page(block, at / PAGE_BYTES));
            int from = at % PAGE_BYTES;
            if (from >= page.length) {
                throw new MalformedException("it is cut short");
            }
            out.put(page, from, Math.min(out.remaining(), page.length - from));
        }
        return out.array();
    }

    private byte[] page(Page page) {
        return pages.get(page, () -> {
            reads.acquireUninterruptibly();
            try {
                return bucket.readPart(Layout.state(page.block), page.number * PAGE_BYTES, PAGE_BYTES)
                        .orElseThrow(() -> new MalformedException("it is missing"));
            } finally {
                reads.release();
            }
        });
    }
}
