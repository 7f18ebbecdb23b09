package dev.holdfast.local;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.ledger.audit.Audit;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.http.Request;
import dev.holdfast.ledger.http.Response;
import dev.holdfast.ledger.id.DocumentHash;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.payload.Anchor;
import dev.holdfast.ledger.payload.Payload;
import dev.holdfast.ledger.receipt.Receipt;
import dev.holdfast.ledger.receipt.ReceiptVerifier;
import dev.holdfast.ledger.store.ObjectSource;
import dev.holdfast.mcel.checkpoint.Bundle;
import dev.holdfast.mcel.checkpoint.Checkpoint;
import dev.holdfast.mcel.record.LedgerRecord;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;

/** The one check in which every test of a fault ends. */
final class Aftermath {
    private static final int RECEIPT_EVERY = 50;

    private Aftermath() {}

    /** Opens the folder, and requires one sound history that keeps all that the load was told. */
    static void requireKept(Path folder, Load load, String apiKey) {
        requireKept(folder, load.acknowledged(), load.heads(), apiKey);
    }

    static void requireKept(
            Path folder, Map<String, String> acknowledged, Collection<Checkpoint> heads, String apiKey) {
        try (EmbeddedLedger ledger = EmbeddedLedger.open(folder, EmbeddedLedger.Options.DEFAULT)) {
            ledger.sealNow();
            ObjectSource bucket = new FolderSource(EmbeddedLedger.bucketOf(folder));
            audit(bucket, ledger.ledgerId());
            for (Checkpoint shown : heads) {
                assertThat(checkpoint(bucket, Layout.checkpoint(shown.number())))
                        .isEqualTo(shown);
            }
            Map<String, DocumentHash> sealed = sealedAnchors(bucket);
            ReceiptVerifier verifier = new ReceiptVerifier(ledger.ledgerId());
            assertThat(acknowledged).isNotEmpty();
            acknowledged.forEach((id, document) -> {
                assertThat(sealed.get(id)).as("acknowledged anchor %s", id).isEqualTo(Caller.hashOf(document));
                if (id.hashCode() % RECEIPT_EVERY == 0) {
                    verifier.verify(receipt(ledger, id, apiKey)).requireDocument(Caller.hashOf(document));
                }
            });
        }
    }

    static void audit(ObjectSource bucket, LedgerId id) {
        assertThat(Audit.ledger(bucket, id, new Audit.Options(true, null)).head())
                .isEqualTo(checkpoint(bucket, Layout.HEAD));
    }

    static Receipt receipt(EmbeddedLedger ledger, String anchorId, String apiKey) {
        Response reply = ledger.handle(new Request(
                "GET",
                "/v1/anchors/" + anchorId + "/receipt",
                "",
                Map.of("authorization", "Bearer " + apiKey),
                new byte[0]));
        assertThat(reply.status()).isEqualTo(200);
        return Receipt.parse(reply.body());
    }

    private static Map<String, DocumentHash> sealedAnchors(ObjectSource bucket) {
        Map<String, DocumentHash> sealed = new HashMap<>();
        for (long block = checkpoint(bucket, Layout.HEAD).number(); block > 0; block--) {
            for (LedgerRecord record :
                    LedgerRecord.decodeAll(bucket.read(Layout.records(block)).orElseThrow())) {
                if (Payload.of(record).map(Payload::statement).orElse(null) instanceof Anchor anchor) {
                    assertThat(sealed.put(anchor.id().value(), anchor.claim().hash()))
                            .as("an earlier sealing of %s", anchor.id())
                            .isNull();
                }
            }
        }
        return sealed;
    }

    private static Checkpoint checkpoint(ObjectSource bucket, String name) {
        return Bundle.decode(bucket.read(name).orElseThrow()).unverified();
    }
}
