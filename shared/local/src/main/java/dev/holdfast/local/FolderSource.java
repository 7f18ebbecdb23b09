package dev.holdfast.local;

import dev.holdfast.ledger.store.ObjectSource;
import dev.holdfast.ledger.store.StoreException;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Arrays;
import java.util.Optional;
import java.util.regex.Pattern;

/** The files under a folder as objects, read-only: an embedded ledger's bucket, an export, or a download. */
public final class FolderSource implements ObjectSource {
    /** Printable ASCII that no system reads as a separator or a drive, and that neither hides a file nor climbs. */
    private static final Pattern SEGMENT = Pattern.compile("(?!\\.)[!-~&&[^/\\\\:*?\"<>|]]{1,255}");

    private static final int MAX_NAME_CHARS = 1024;

    private final Path folder;

    public FolderSource(Path folder) {
        this.folder = folder;
    }

    /**
     * {@inheritDoc}
     *
     * <p>The folder may be a stranger's, so a link that leads out of it, a pipe and a device are refused.
     */
    @Override
    public Optional<byte[]> read(String name) {
        return readPart(name, 0, MAX_OBJECT_BYTES);
    }

    @Override
    public Optional<byte[]> readPart(String name, int offset, int length) {
        if (!isName(name)) {
            return Optional.empty();
        }
        Path file = folder.resolve(name);
        try {
            Path real = file.toRealPath();
            // Asked once, so that a file removed meanwhile is absent rather than of the wrong kind.
            BasicFileAttributes attributes = Files.readAttributes(real, BasicFileAttributes.class);
            if (attributes.isDirectory()) {
                return Optional.empty();
            }
            if (!real.startsWith(folder.toRealPath()) || !attributes.isRegularFile()) {
                throw new StoreException(file + " is not a plain file inside " + folder);
            }
            if (attributes.size() > MAX_OBJECT_BYTES) {
                throw new StoreException(file + " is larger than any object of a ledger");
            }
            return Optional.of(readPart(real, offset, length));
        } catch (IOException e) {
            if (!Files.isDirectory(folder)) {
                throw new StoreException(folder + " is not a folder", e);
            }
            if (e instanceof NoSuchFileException || isUnderAFile(file)) {
                return Optional.empty();
            }
            throw DurableFiles.failure("read", file, e);
        }
    }

    private static byte[] readPart(Path file, int offset, int length) throws IOException {
        try (SeekableByteChannel channel = Files.newByteChannel(file)) {
            byte[] part = new byte[Math.clamp(channel.size() - offset, 0, length)];
            int read = Channels.newInputStream(channel.position(offset)).readNBytes(part, 0, part.length);
            return read == part.length ? part : Arrays.copyOf(part, read);
        }
    }

    static boolean isName(String name) {
        return name.length() <= MAX_NAME_CHARS
                && Arrays.stream(name.split("/", -1)).allMatch(SEGMENT.asMatchPredicate());
    }

    private static boolean isUnderAFile(Path path) {
        Path parent = path.getParent();
        return parent != null && (Files.isRegularFile(parent) || isUnderAFile(parent));
    }
}
