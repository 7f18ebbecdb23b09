package dev.holdfast.cli.statement;

import dev.holdfast.cli.files.ReceiptJson;
import dev.holdfast.cli.terminal.Failure;
import dev.holdfast.cli.terminal.Tally;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.receipt.CheckFailedException;
import dev.holdfast.ledger.receipt.Receipt;
import dev.holdfast.ledger.receipt.ReceiptVerifier;
import dev.holdfast.ledger.statement.ReceiptComparison;
import dev.holdfast.ledger.statement.ReceiptComparison.Finding;
import dev.holdfast.ledger.statement.ReceiptComparison.Result;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Objects;

/** What the receipts given to {@code statement verify} say about the statement. */
record HeldReceipts(List<Result> results) {
    /** Verifies each receipt in these files, any of which may be an archive. */
    static ReceiptComparison read(List<Path> files, LedgerId trusted) throws IOException {
        ReceiptComparison comparison = new ReceiptComparison();
        ReceiptVerifier verifier = new ReceiptVerifier(trusted);
        for (Path file : files) {
            try {
                for (Receipt receipt : receiptsIn(file)) {
                    comparison.add(file.toString(), verifier.verify(receipt));
                }
            } catch (CheckFailedException e) {
                throw Failure.of(e)
                        .about(file.toString())
                        .advising("Only a genuine receipt of the same ledger says anything about a statement.");
            }
        }
        return comparison;
    }

    private static Collection<Receipt> receiptsIn(Path file) throws IOException {
        ReceiptJson json = ReceiptJson.read(file);
        return json.isArchive()
                ? json.asArchive().requireUnderstood(file).receipts().values()
                : List.of(json.asReceipt());
    }

    /** One sentence for each receipt that proves the statement false. */
    List<String> lies() {
        return results.stream()
                .filter(result -> result.finding().provesALie())
                .map(result -> result.source() + ": " + inWords(result))
                .toList();
    }

    private static String inWords(Result result) {
        Object record = Objects.toString(result.id(), "record " + result.sequence());
        return switch (result.finding()) {
            case OMITTED -> "the ledger sealed " + record + " in this period, and the statement omits it";
            case ENDING_HIDDEN ->
                "the ledger sealed " + record + ", which ends " + result.ends() + ", and the statement hides that";
            default -> "the ledger signed two different checkpoints with the same number";
        };
    }

    String inWords() {
        Tally<Finding> counts = new Tally<>(Finding.class);
        results.forEach(result -> counts.add(result.finding()));
        boolean allIncluded = results.stream().allMatch(result -> result.finding() == Finding.INCLUDED);
        return results.isEmpty()
                ? "none in the files given"
                : counts.inWords() + (allIncluded ? "" : "; none contradicts the statement");
    }

    List<JsonObject> toJson() {
        return results.stream()
                .map(result -> new JsonObject()
                        .put("file", result.source())
                        .put("record_id", result.id())
                        .put("sequence", result.sequence())
                        .put("ends", result.ends())
                        .put("finding", result.finding()))
                .toList();
    }
}
