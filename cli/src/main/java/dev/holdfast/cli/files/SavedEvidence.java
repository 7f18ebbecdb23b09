package dev.holdfast.cli.files;

import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.receipt.Receipt;
import dev.holdfast.mcel.checkpoint.Checkpoint;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFilePermission;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Adds time-stamps, cosignatures and standings to a saved receipt or archive. No receipt's own proof changes, so no earlier copy is kept. */
public final class SavedEvidence {
    private SavedEvidence() {}

    /**
     * Each receipt in the file gains the entries for its checkpoint, and its staple. A file that gains nothing is not
     * written.
     */
    public static void addTo(Path saved, Map<Checkpoint, List<JsonObject>> evidence, UnaryOperator<Receipt> staple)
            throws IOException {
        Path file = saved.toRealPath();
        UnaryOperator<Receipt> extended = receipt -> staple.apply(receipt)
                .withEvidence(Stream.concat(
                                receipt.evidence().stream(),
                                evidence.getOrDefault(receipt.proof().bundle().unverified(), List.of()).stream())
                        .distinct()
                        .toList());
        boolean isPosix = Files.getFileAttributeView(file, PosixFileAttributeView.class) != null;
        Set<PosixFilePermission> mode = isPosix ? Files.getPosixFilePermissions(file) : Set.of();

        ReceiptJson json = ReceiptJson.read(file);
        if (json.isArchive()) {
            SavedArchive archive = json.asArchive().requireUnderstood(file);
            SavedArchive next = archive.withEach(extended);
            if (next.receipts().equals(archive.receipts())) {
                return;
            }
            next.write(file);
        } else {
            Receipt receipt = json.asReceipt();
            Receipt next = extended.apply(receipt);
            if (next.equals(receipt)) {
                return;
            }
            json.saveWith(new JsonObject()
                    .put("evidence", next.evidence().isEmpty() ? null : next.evidence())
                    .putAll(next.unknown()));
        }
        if (isPosix) {
            Files.setPosixFilePermissions(file, mode);
        }
    }
}
