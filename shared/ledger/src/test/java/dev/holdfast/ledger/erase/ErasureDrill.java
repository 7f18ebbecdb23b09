package dev.holdfast.ledger.erase;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.ledger.ReleasedCode;
import dev.holdfast.ledger.TestLedger;
import dev.holdfast.ledger.audit.Audit;
import dev.holdfast.ledger.audit.AuditReport;
import dev.holdfast.ledger.fixtures.ByteSearch;
import dev.holdfast.ledger.fixtures.Interposed;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.restore.Restore;
import dev.holdfast.ledger.store.Bucket;
import dev.holdfast.ledger.store.Stores;
import dev.holdfast.ledger.store.Table;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * On any back end: the released code seals a block of anchors, and each is then erased by a sealer that dies one write
 * later than the last. After each, every stored byte is searched.
 */
public final class ErasureDrill {
    /** The writes that seal an erasure record. Those after them remove the text. */
    public static final int WRITES_TO_SEAL = 12;

    /** No code under test catches an {@link Error}. */
    private static final class Killed extends Error {}

    private final TestLedger ledger;
    private final TestLedger.Actor admin;
    private final Supplier<Map<String, byte[]>> everyByte;
    private final List<String> anchors;
    private int erased;

    /** @param anchorCount more than the erasures to come */
    public ErasureDrill(Stores stores, int anchorCount, Supplier<Map<String, byte[]>> everyByte) {
        this.everyByte = everyByte;
        this.ledger = ReleasedCode.found(stores);
        ReleasedCode released = new ReleasedCode(stores, ledger.clock, 2);
        TestLedger.Actor founder =
                ledger.reopenedOn(stores).sendingTo(released::handle).entity("acme");
        this.admin = founder.at(ledger);
        this.anchors = founder
                .batch(IntStream.range(0, anchorCount).mapToObj(this::claim).toList())
                .stream()
                .map(result -> result.object("anchor").string("anchor_id"))
                .toList();
        released.seal(() -> true);
        ledger.operator.post("/v1/ledger/upgrade", new JsonObject()).expect(202);
        ledger.seal();
    }

    /** The number is in the middle, since a search for base64 leaves out the ends. */
    public static String textOf(int anchor) {
        return "Zoë %03d Müller".formatted(anchor);
    }

    private JsonObject claim(int anchor) {
        return admin.claim("document " + anchor)
                .put("uri", "https://example.org/" + textOf(anchor))
                .put("metadata", Map.of("who", textOf(anchor)));
    }

    public TestLedger ledger() {
        return ledger;
    }

    public TestLedger.Actor admin() {
        return admin;
    }

    /** How many anchors are erased, from the first. */
    public int erased() {
        return erased;
    }

    /**
     * @param first the first write before which a sealer dies
     * @param afterKill runs before the next sealer does
     * @return how many sealers died
     */
    public int killAtEachWrite(int first, Runnable afterKill) {
        int writes = first;
        while (eraseNext(writes, afterKill)) {
            writes++;
        }
        return writes - first;
    }

    public void restore() {
        Restore.run(ledger.stores, ledger.id(), Duration.ZERO);
    }

    /** Returns whether the first sealer died. */
    public boolean eraseNext(int writes, Runnable afterKill) {
        int anchor = erased++;
        String id = anchors.get(anchor);
        ByteSearch search = new ByteSearch(textOf(anchor));
        admin.submit(claim(anchor).put("metadata", Map.of(textOf(anchor), 1))).expect(400);
        admin.post("/v1/records/" + id + "/erasure", new JsonObject()).expect(202);

        boolean died = diesAfter(writes);
        if (isErased(id)) {
            assertThat(search.in(everyByte.get())).as("once a view says erased").isEmpty();
        }
        if (died) {
            afterKill.run();
            ledger.seal();
        }
        assertThat(admin.submit(claim(anchor)).expect(200).flag("erased"))
                .as("erased, after dying at write %d: %s", writes, ledger.log)
                .isTrue();

        Map<String, byte[]> stored = everyByte.get();
        assertThat(search.in(stored)).as("after dying at write %d", writes).isEmpty();
        assertThat(new ByteSearch(textOf(anchor + 1)).in(stored))
                .as("where the next anchor's text is")
                .hasSizeGreaterThanOrEqualTo(2);
        return died;
    }

    private boolean isErased(String id) {
        return admin.get("/v1/anchors/" + id).expect(200).flag("erased");
    }

    private boolean diesAfter(int writes) {
        AtomicInteger left = new AtomicInteger(writes);
        BiConsumer<String, Object[]> mayDie = (method, _) -> {
            if (method.matches("(put|delete|commit|create|swap|destroy|purge).*") && left.getAndDecrement() <= 0) {
                throw new Killed();
            }
        };
        Stores stores = ledger.stores;
        try {
            ledger.reopenedOn(new Stores(
                            Interposed.on(Table.class, stores.table(), mayDie),
                            Interposed.on(Bucket.class, stores.bucket(), mayDie),
                            stores.keyWrapper()))
                    .seal();
            return false;
        } catch (Killed _) {
            return true;
        }
    }

    /** Every receipt verifies, the others have their details, and the audit takes nothing for lost. */
    public void checkTheRest(TestLedger server) {
        for (int anchor = 0; anchor < anchors.size(); anchor++) {
            JsonObject details = admin.at(server)
                    .receipt(anchors.get(anchor))
                    .verify(ledger.id())
                    .details();
            assertThat(details.optionalString("uri"))
                    .isEqualTo(
                            anchor < erased ? Optional.empty() : claim(anchor).optionalString("uri"));
        }
        AuditReport audit = Audit.ledger(server.stores.bucket(), ledger.id(), new Audit.Options(true, null));
        assertThat(audit.covered())
                .anyMatch(line -> line.matches("The details of " + erased + " records? are erased.*"));
        assertThat(audit.notCovered()).noneMatch(line -> line.contains("details"));
        assertThat(audit.notices()).noneMatch(line -> line.contains("details"));
    }
}
