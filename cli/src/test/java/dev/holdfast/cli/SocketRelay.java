package dev.holdfast.cli;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;

/** A free loopback port whose connections are passed, byte for byte, to a Unix socket. */
final class SocketRelay implements AutoCloseable {
    private final ServerSocketChannel port =
            ServerSocketChannel.open().bind(new InetSocketAddress(InetAddress.ofLiteral("127.0.0.1"), 0));

    SocketRelay(Path target) throws IOException {
        Thread.startVirtualThread(() -> {
            try {
                while (true) {
                    SocketChannel client = port.accept();
                    SocketChannel server = SocketChannel.open(UnixDomainSocketAddress.of(target));
                    Thread.startVirtualThread(() -> copy(client, server));
                    Thread.startVirtualThread(() -> copy(server, client));
                }
            } catch (IOException _) {
                // The relay was closed.
            }
        });
    }

    int port() {
        return port.socket().getLocalPort();
    }

    private static void copy(SocketChannel from, SocketChannel to) {
        try (from;
                to) {
            for (ByteBuffer buffer = ByteBuffer.allocate(16 << 10); from.read(buffer) >= 0; buffer.clear()) {
                for (buffer.flip(); buffer.hasRemaining(); ) {
                    to.write(buffer);
                }
            }
        } catch (IOException _) {
            // The other direction ended first.
        }
    }

    @Override
    public void close() throws IOException {
        port.close();
    }
}
