package dev.holdfast.bench.embedded;

import dev.holdfast.bench.Figure;
import dev.holdfast.bench.Row;
import dev.holdfast.ledger.history.BlockRules;
import dev.holdfast.ledger.seal.Sealer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** A receipt from the fullest block of anchors, over HTTP. Cold is the first one after the ledger is opened. */
public final class ReceiptRow implements Row {
    private static final int FULL_BLOCK = BlockRules.MAX_RECORDS - 2;

    @Override
    public List<Figure> measure(Path root, Path scratch) throws Exception {
        Tenant tenant;
        try (Hosted hosted = Hosted.open(scratch)) {
            tenant = hosted.start();
        }
        List<String> ids = new ArrayList<>();
        Random random = new Random(1);
        double warm;
        try (Hosted hosted = Hosted.open(scratch);
                Wire wire = tenant.at(hosted.port()).connect()) {
            while (ids.size() < FULL_BLOCK) {
                ids.addAll(Tenant.anchorBatch(wire, Math.min(Tenant.BATCH, FULL_BLOCK - ids.size())));
            }
            if (!hosted.ledger().sealNow().equals(new Sealer.Report(1, FULL_BLOCK))) {
                throw new IllegalStateException("the anchors did not make one full block");
            }
            warm = Timing.median(2001, () -> Tenant.timeReceipt(wire, ids.get(random.nextInt(FULL_BLOCK))));
        }
        double cold = Timing.median(15, () -> {
            try (Hosted hosted = Hosted.open(scratch);
                    Wire wire = tenant.at(hosted.port()).connect()) {
                return Tenant.timeReceipt(wire, ids.get(random.nextInt(FULL_BLOCK)));
            }
        });
        return List.of(
                Figure.atMost(5, "ms", "A receipt from a full block, warm", 1000 * warm),
                Figure.atMost(100, "ms", "A receipt from a full block, cold", 1000 * cold));
    }
}
