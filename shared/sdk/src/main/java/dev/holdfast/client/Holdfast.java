package dev.holdfast.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.SYNC;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.holdfast.ledger.accept.Submission;
import dev.holdfast.ledger.id.ApiKey;
import dev.holdfast.ledger.id.DocumentHash;
import dev.holdfast.ledger.id.HashAlgorithm;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.receipt.CheckFailedException;
import dev.holdfast.ledger.receipt.Receipt;
import dev.holdfast.ledger.receipt.VerifiedReceipt;
import dev.holdfast.mcel.UnsupportedException;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.UUID;
import java.util.function.Consumer;

/**
 * Anchors a file, or verifies one, in one call. Thread-safe. For anything else, use {@link LedgerClient}.
 *
 * <pre>{@code
 * try (Holdfast ledger = Holdfast.connect(url, apiKey, ledgerId)) {
 *     ledger.anchor(file);
 * }
 * Instant sealed = Holdfast.verify(file, ledgerId).sealedAt();
 * }</pre>
 */
public final class Holdfast implements AutoCloseable {
    private static final Duration SEALING_LIMIT = Duration.ofMinutes(5);

    private final LedgerClient client;
    private final LedgerId trusted;
    private final MemberView member;

    Holdfast(LedgerClient client, LedgerId trusted) {
        // An anchor cannot be taken back, so a wrong URL has to show before the first one.
        LedgerId found = client.ledger().id();
        if (!found.equals(trusted)) {
            throw new IllegalArgumentException("the server's ledger is " + found + ", not " + trusted);
        }
        this.client = client;
        this.trusted = trusted;
        this.member = client.me()
                .orElseThrow(() -> new IllegalArgumentException("the operator's key cannot anchor; use a member's"));
    }

    /**
     * Connects to a ledger, to anchor for the entity that the key belongs to.
     *
     * @param url where the ledger's routes are, without {@code /v1}
     * @param apiKey a member's key
     * @param ledgerId the ledger that you trust, learnt from its operator and not from this server
     * @throws IllegalArgumentException if an argument is malformed, or the server holds another ledger
     * @throws RefusedException if the ledger does not know the key
     * @throws UnavailableException if no usable answer comes
     */
    public static Holdfast connect(String url, String apiKey, String ledgerId) {
        LedgerClient client = LedgerClient.at(URI.create(url));
        try {
            return new Holdfast(client.withKey(ApiKey.of(apiKey)), LedgerId.parse(ledgerId));
        } catch (RuntimeException e) {
            client.close();
            throw e;
        }
    }

    /** As {@link #anchor(Path, Consumer)}, with the type {@code DOCUMENT} and no other field. */
    public VerifiedReceipt anchor(Path file) throws IOException {
        return anchor(file, submission -> {});
    }

    /**
     * Anchors the file's SHA-256, waits up to five minutes for the receipt, verifies it, and saves it beside the file
     * as {@code FILE.receipt.json}. The file and its name are not sent. The same call again makes no second anchor, so
     * it is safe to repeat after any failure.
     *
     * @param fields sets the submission's other fields, as in {@code it -> it.metadata("year", "2026")}
     * @throws FileAlreadyExistsException before anything is sent, if the receipt's place holds anything but a receipt
     *     for this same anchor
     * @throws RefusedException if the ledger says no
     * @throws UnavailableException if no usable answer comes
     * @throws CheckFailedException if the ledger's receipt does not verify
     */
    public VerifiedReceipt anchor(Path file, Consumer<Submission.Builder> fields) throws IOException {
        DocumentHash hash = hash(file, HashAlgorithm.SHA256);
        Submission.Builder builder = Submission.builder(member.entityId(), hash);
        fields.accept(builder);
        Submission submission = builder.build();
        RecordId id = submission.claim().anchorId(trusted, member.address());

        Path receiptFile = receiptBeside(file);
        requireFreeFor(id, receiptFile);
        client.submit(submission);
        Receipt receipt = client.awaitReceipt(id, SEALING_LIMIT, ReceiptOption.SUPPORTING);
        VerifiedReceipt verified = receipt.verify(trusted);
        if (!verified.requireDocument(hash).id().equals(id)) {
            throw new UnavailableException("the ledger sent the receipt of another anchor than " + id, null);
        }
        try {
            save(receipt, receiptFile);
        } catch (FileAlreadyExistsException e) {
            requireFreeFor(id, receiptFile); // The one there is kept: it may have gained time-stamps since.
        }
        return verified;
    }

    /** As {@link #verify(Path, Path, String)}, with the receipt that is beside the file. */
    public static VerifiedReceipt verify(Path file, String ledgerId) throws IOException {
        return verify(file, receiptBeside(file), ledgerId);
    }

    /**
     * Checks, with no network, that the ledger sealed an anchor of this file. Any entity of the ledger may have made
     * it: the result's {@code anchor().entityId()} says which. Time-stamps, cosignatures and a stapled standing
     * are not checked.
     *
     * @param ledgerId the ledger that you trust
     * @throws CheckFailedException if the receipt is damaged, forged, of another ledger or for another file
     * @throws UnsupportedException if only a later release can judge it
     */
    public static VerifiedReceipt verify(Path file, Path receiptFile, String ledgerId) throws IOException {
        VerifiedReceipt verified = read(receiptFile).verify(LedgerId.parse(ledgerId));
        verified.requireDocument(hash(file, verified.anchor().claim().hash().algorithm()));
        return verified;
    }

    @Override
    public void close() {
        client.close();
    }

    /** A receipt may be the only proof of an earlier version of the file, so none is ever replaced. */
    private void requireFreeFor(RecordId id, Path receiptFile) throws IOException {
        if (Files.exists(receiptFile) && !proves(receiptFile, id)) {
            throw new FileAlreadyExistsException(
                    receiptFile.toString(), null, "it is not a receipt for this anchor; move it away first");
        }
    }

    private boolean proves(Path receiptFile, RecordId id) throws IOException {
        try {
            return read(receiptFile).verify(trusted).anchor().id().equals(id);
        } catch (CheckFailedException | UnsupportedException e) {
            return false;
        }
    }

    private static Path receiptBeside(Path file) {
        return file.resolveSibling(file.getFileName() + ".receipt.json");
    }

    private static DocumentHash hash(Path file, HashAlgorithm algorithm) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return DocumentHash.of(algorithm, in);
        }
    }

    private static Receipt read(Path receiptFile) throws IOException {
        try (InputStream in = Files.newInputStream(receiptFile)) {
            return Receipt.parse(in.readNBytes(Receipt.MAX_BYTES + 1));
        }
    }

    /** By way of another name, so that a crash cannot leave half a receipt. */
    private static void save(Receipt receipt, Path receiptFile) throws IOException {
        Path partial = receiptFile.resolveSibling("." + UUID.randomUUID() + ".partial");
        try {
            Files.writeString(partial, receipt.toJson().pretty(), UTF_8, CREATE_NEW, WRITE, SYNC);
            Files.move(partial, receiptFile);
        } finally {
            Files.deleteIfExists(partial);
        }
    }
}
