package dev.holdfast.ledger.audit;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;

/** Holds what a large audit cannot keep in memory. It is made at the first write, and goes when it is closed. */
final class TempFile implements AutoCloseable {
    private @Nullable FileChannel file;
    private long size;

    long size() {
        return size;
    }

    void append(ByteBuffer bytes) {
        try {
            if (file == null) {
                file = FileChannel.open(
                        Files.createTempFile("holdfast-audit-", null),
                        StandardOpenOption.READ,
                        StandardOpenOption.WRITE,
                        StandardOpenOption.DELETE_ON_CLOSE);
            }
            while (bytes.hasRemaining()) {
                size += file.write(bytes);
            }
        } catch (IOException e) {
            throw unusable(e);
        }
    }

    ByteBuffer read(long position, int length) {
        ByteBuffer bytes = ByteBuffer.allocate(length);
        try {
            while (bytes.hasRemaining()) {
                if (file == null || file.read(bytes, position + bytes.position()) < 0) {
                    throw new EOFException("the file was cut short");
                }
            }
            return bytes.flip();
        } catch (IOException e) {
            throw unusable(e);
        }
    }

    @Override
    public void close() {
        try {
            if (file != null) {
                file.close();
            }
        } catch (IOException e) {
            throw unusable(e);
        }
    }

    private static AuditException unusable(IOException cause) {
        return new AuditException(
                AuditException.Kind.UNAVAILABLE,
                System.getProperty("java.io.tmpdir", "the temporary folder"),
                "a large audit needs 32 bytes a record and about 2 KB a block here (" + cause + ")");
    }
}
