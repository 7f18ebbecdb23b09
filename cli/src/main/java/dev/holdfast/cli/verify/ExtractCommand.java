package dev.holdfast.cli.verify;

import dev.holdfast.cli.files.ReceiptFiles;
import dev.holdfast.cli.files.ReceiptJson;
import dev.holdfast.cli.files.ReceiptSearch;
import dev.holdfast.cli.files.SavedArchive;
import dev.holdfast.cli.terminal.Action;
import dev.holdfast.cli.terminal.Environment;
import dev.holdfast.cli.terminal.Exit;
import dev.holdfast.cli.terminal.Failure;
import dev.holdfast.cli.terminal.Output;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.receipt.Receipt;
import dev.holdfast.ledger.receipt.ReceiptVerifier;
import dev.holdfast.ledger.receipt.VerifiedReceipt;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "extract",
        description = {
            "Take one file's receipt out of a folder's archive, to hand it on.",
            "The receipt reveals nothing about the other files. This works offline."
        })
public final class ExtractCommand implements Action {
    @Parameters(paramLabel = "FILE|ID", description = "The file, or with --receipt its anchor's ID.")
    String wanted = "";

    @Option(
            names = "--receipt",
            paramLabel = "FILE",
            description = "The archive (default: that of a folder above FILE).")
    @Nullable
    Path source;

    @Option(names = "--out", paramLabel = "DIR", description = "Where to put the receipt (default: beside FILE).")
    @Nullable
    Path folder;

    @Option(names = "--without-details", description = "Leave out the URI, the metadata and the entity's name.")
    boolean withoutDetails;

    @Override
    public Exit run(Environment env, Output out) throws IOException {
        Path document = env.path(wanted);
        if (Files.isDirectory(document)) {
            throw Failure.usage(wanted + " is a folder", "Name one file in it.");
        }
        boolean byId = source != null && !Files.exists(document) && RecordId.isValid(wanted);
        Receipt whole = source != null && byId ? withId(source) : ofDocument(env);
        Receipt receipt = withoutDetails ? whole.withoutDetails() : whole;
        // Only so that nothing damaged is handed on. Which ledger to trust is for whoever verifies it.
        VerifiedReceipt sound = receipt.verify(receipt.claimedLedger());
        StandingCheck.requireSoundStaple(receipt, new ReceiptVerifier(sound.ledgerId()));

        Path file = folder == null ? ReceiptFiles.beside(document) : ReceiptFiles.within(folder, document);
        Optional<Path> earlier = ReceiptFiles.save(file, receipt);
        out.json(new JsonObject()
                .put("receipt", file.toString())
                .put("earlier_receipt", earlier.map(Path::toString))
                .put("ledger_id", sound.ledgerId()));
        out.line("Wrote " + file);
        earlier.ifPresent(kept -> out.line("The receipt that was there is now " + kept));
        out.line("Its recipient needs the ledger's ID, by another way than the receipt: " + sound.ledgerId());
        return Exit.DONE;
    }

    private Receipt ofDocument(Environment env) throws IOException {
        ReceiptSearch search = new ReceiptSearch(wanted, env);
        Receipt receipt = search.find(source).receipt();
        VerifiedReceipt sound = receipt.verify(receipt.claimedLedger());
        sound.requireDocument(search.hash(sound.anchor().claim().hash().algorithm()));
        return receipt;
    }

    private Receipt withId(Path archive) throws IOException {
        SavedArchive saved = ReceiptJson.read(archive).asArchive();
        Receipt receipt = saved.receipts().get(new RecordId(wanted));
        if (receipt == null) {
            saved.requireUnderstood(archive);
            throw Failure.usage(wanted + " is neither a file nor an anchor in " + archive, "");
        }
        return receipt;
    }
}
