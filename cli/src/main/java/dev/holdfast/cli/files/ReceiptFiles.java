package dev.holdfast.cli.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.holdfast.cli.terminal.Failure;
import dev.holdfast.cli.terminal.Text;
import dev.holdfast.ledger.id.DocumentHash;
import dev.holdfast.ledger.id.HashAlgorithm;
import dev.holdfast.ledger.receipt.Check;
import dev.holdfast.ledger.receipt.Receipt;
import dev.holdfast.ledger.statement.StatementFile;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** Where receipts are kept, and the rule that none is ever overwritten. */
public final class ReceiptFiles {
    public static final String RECEIPT = ".receipt.json";
    public static final String ARCHIVE = ".receipts.json";
    public static final String FOLDER_ARCHIVE = "holdfast" + ARCHIVE;

    private static final int SNIFFED_BYTES = 1 << 16;

    private ReceiptFiles() {}

    public static Path beside(Path document) {
        return document.resolveSibling(document.getFileName() + RECEIPT);
    }

    /** Where {@code anchor --out folder} puts the receipt of a file, or the archive of a folder. */
    public static Path within(Path folder, Path source) throws IOException {
        return Files.isDirectory(source)
                ? folder.resolve(Optional.ofNullable(source.toRealPath().getFileName())
                                .map(Path::toString)
                                .orElse("root")
                        + ARCHIVE)
                : folder.resolve(source.getFileName() + RECEIPT);
    }

    /** Looks at the content as well as the name, since {@code hotel.receipt.json} may well be a document. */
    public static boolean isReceipt(Path file) {
        String name = String.valueOf(file.getFileName());
        if (!name.endsWith(RECEIPT) && !name.endsWith(ARCHIVE)) {
            return false;
        }
        return name.equals(FOLDER_ARCHIVE) || isEarlier(name) || mentionsFormat(file);
    }

    public static boolean mentionsFormat(Path file) {
        return mentions(file, "holdfast-receipt");
    }

    /** Points to the right command if the file looks like a statement. Looking into a pipe would consume it. */
    static void refuseStatement(Path file) {
        if (Files.isRegularFile(file) && mentions(file, StatementFile.FAMILY) && !mentionsFormat(file)) {
            throw Failure.usage(
                    file + " is a statement, not a receipt or a document that has one",
                    "Check it with: holdfast statement verify " + Text.path(file));
        }
    }

    private static boolean mentions(Path file, String format) {
        try (InputStream in = Files.newInputStream(file)) {
            return new String(in.readNBytes(SNIFFED_BYTES), ISO_8859_1)
                    .replace("\0", "")
                    .contains('"' + format);
        } catch (IOException e) {
            return false;
        }
    }

    static Failure damaged(Path file, String why) {
        return Failure.failed(
                        "the format check failed: " + file + ": " + why,
                        "Is it a receipt? If so it is damaged: get it again from whoever anchored the document,"
                                + " or with holdfast receipt and the document's path.")
                .with("check", Check.FORMAT);
    }

    /** Whether {@link #keepEarlier} gave the name. */
    public static boolean isEarlier(String name) {
        return name.matches("(?s).*\\.was-[0-9a-f]{12}\\.receipts?\\.json");
    }

    /** The name that such a file had before. */
    public static String formerName(String name) {
        return name.replaceFirst("\\.was-[0-9a-f]{12}(\\.receipts?\\.json)$", "$1");
    }

    /** Saves the receipt, and returns where the one that it replaces now is. */
    public static Optional<Path> save(Path file, Receipt receipt) throws IOException {
        if (holds(file, receipt)) {
            return Optional.empty();
        }
        Optional<Path> earlier = keepEarlier(file);
        LocalFiles.write(file, receipt.toJson());
        return earlier;
    }

    private static boolean holds(Path file, Receipt receipt) throws IOException {
        return Files.exists(file)
                && new String(LocalFiles.read(file, Receipt.MAX_BYTES), UTF_8)
                        .strip()
                        .equals(receipt.toJson().pretty().strip());
    }

    /** Copies the file, if there is one. The copy is named by its hash, so it never replaces different content. */
    public static Optional<Path> keepEarlier(Path file) throws IOException {
        if (!Files.exists(file)) {
            return Optional.empty();
        }
        String mark;
        try (InputStream in = Files.newInputStream(file)) {
            mark = DocumentHash.of(HashAlgorithm.SHA256, in).hex().substring(0, 12);
        }
        String name = String.valueOf(file.getFileName());
        String suffix = name.endsWith(ARCHIVE) ? ARCHIVE : RECEIPT;
        String stem = name.endsWith(suffix) ? name.substring(0, name.length() - suffix.length()) : name;
        Path copy = file.resolveSibling(stem + ".was-" + mark + suffix);
        LocalFiles.write(copy, out -> Files.copy(file, out));
        return Optional.of(copy);
    }
}
