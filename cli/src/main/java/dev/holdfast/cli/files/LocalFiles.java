package dev.holdfast.cli.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.holdfast.cli.terminal.Failure;
import dev.holdfast.ledger.json.JsonException;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.json.TextFiles;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;

/** Reads and writes the command's own files. A file is replaced whole or not at all. */
public final class LocalFiles {
    /** Ends the name of a file that is still being written, or whose writer was killed. */
    static final String UNFINISHED = ".holdfast-tmp";

    private static final int MAX_SETTINGS_BYTES = 1 << 20;

    /** A file lock belongs to the whole process, so this lock keeps the process's own threads apart. */
    private static final ReentrantLock TURN = new ReentrantLock();

    public interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

    public interface Step<T> {
        T run() throws IOException;
    }

    public interface Inspection<T> {
        T of(Path written) throws IOException;
    }

    private LocalFiles() {}

    /** At most {@code limit} + 1 bytes, so that the caller can refuse a longer file without holding it. */
    public static byte[] read(Path file, int limit) throws IOException {
        if (Files.isDirectory(file)) {
            throw Failure.usage(file + " is a folder, not a file", "");
        }
        try (InputStream in = Files.newInputStream(file)) {
            return in.readNBytes(limit + 1);
        }
    }

    /** A small text file, in whichever Unicode form an editor saved it, without the space around it. */
    public static String readText(Path file) throws IOException {
        return readSettings(file, saved -> TextFiles.decode(saved).strip());
    }

    public static <T> T readJson(Path file, Function<JsonObject, T> reader) throws IOException {
        return readSettings(file, saved -> reader.apply(JsonObject.parseSaved(saved)));
    }

    private static <T> T readSettings(Path file, Function<byte[], T> reader) throws IOException {
        byte[] saved = read(file, MAX_SETTINGS_BYTES);
        if (saved.length > MAX_SETTINGS_BYTES) {
            throw Failure.usage(file + " is larger than any key or settings file (1 MiB)", "Is it the right file?");
        }
        try {
            return reader.apply(saved);
        } catch (JsonException | IllegalArgumentException e) {
            throw Failure.usage("cannot use " + file + ": " + e.getMessage(), "Mend the file, or restore a copy.");
        }
    }

    public static void write(Path file, JsonObject json) throws IOException {
        write(file, out -> out.write(bytesOf(json.pretty())));
    }

    public static void write(Path file, Content content) throws IOException {
        writeChecked(file, content, written -> written);
    }

    /** The file gets its name only if the inspection returns. */
    public static <T> T writeChecked(Path file, Content content, Inspection<T> inspection) throws IOException {
        Files.createDirectories(folderOf(file));
        return replace(file, content, inspection);
    }

    /** Only the owner can read the file, from its first byte on. */
    public static void writePrivate(Path file, String text) throws IOException {
        createPrivateFolders(folderOf(file));
        replace(file, out -> out.write(bytesOf(text)), written -> written, mode(file, "rw-------"));
    }

    /** As {@link #writePrivate}, but never replaces a file, since that may be the only copy of a key. */
    public static void createPrivate(Path file, String text) throws IOException {
        if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
            throw Failure.usage(file + " already exists", "Choose another name: a key is never overwritten.");
        }
        writePrivate(file, text);
    }

    /** Runs the step while no other thread or process runs one for the same folder. */
    public static <T> T exclusively(Path folder, Step<T> step) throws IOException {
        createPrivateFolders(folder);
        TURN.lock();
        try (FileChannel channel =
                        FileChannel.open(folder.resolve(".lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
                FileLock _ = channel.lock()) {
            return step.run();
        } finally {
            TURN.unlock();
        }
    }

    static void createPrivateFolders(Path folder) throws IOException {
        Files.createDirectories(folder, mode(folder, "rwx------"));
    }

    /** Resolves links as far as the path exists, so that the result stays the same once the rest is created. */
    public static Path realPath(Path path) throws IOException {
        Path absolute = path.toAbsolutePath();
        Path parent = absolute.getParent();
        return parent == null || Files.exists(absolute)
                ? absolute.toRealPath()
                : realPath(parent).resolve(absolute.getFileName()).normalize();
    }

    public static Path folderOf(Path file) {
        Path absolute = file.toAbsolutePath();
        Path parent = absolute.getParent();
        return parent == null ? absolute : parent;
    }

    private static <T> T replace(Path file, Content content, Inspection<T> inspection, FileAttribute<?>... mode)
            throws IOException {
        Path staging = file.resolveSibling(
                "." + Long.toHexString(ThreadLocalRandom.current().nextLong()) + UNFINISHED);
        try {
            try (FileChannel channel =
                    FileChannel.open(staging, Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE), mode)) {
                content.writeTo(Channels.newOutputStream(channel));
                channel.force(true);
            }
            T result = inspection.of(staging);
            Files.move(staging, file, StandardCopyOption.ATOMIC_MOVE);
            return result;
        } catch (IOException e) {
            throw Failure.unchecked("cannot write " + file + ": " + Failure.reason(e), "");
        } finally {
            staging.toFile().delete();
        }
    }

    private static byte[] bytesOf(String text) {
        return (text.stripTrailing() + "\n").getBytes(UTF_8);
    }

    private static FileAttribute<?>[] mode(Path path, String permissions) {
        return path.getFileSystem().supportedFileAttributeViews().contains("posix")
                ? new FileAttribute<?>[] {
                    PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(permissions))
                }
                : new FileAttribute<?>[0];
    }
}
