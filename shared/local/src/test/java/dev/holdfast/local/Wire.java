package dev.holdfast.local;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.holdfast.ledger.json.JsonObject;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketException;
import java.net.URI;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;

/** A bare socket to a test's own server, for a client that stalls, reads slowly or sends what no library would. */
final class Wire implements AutoCloseable {
    record Head(int status, Map<String, String> headers) {}

    private final Socket socket = new Socket();

    Wire(URI server) throws IOException {
        socket.setReceiveBufferSize(4096);
        socket.setSoTimeout((int) Caller.PATIENCE.toMillis());
        socket.connect(new InetSocketAddress(server.getHost(), server.getPort()));
    }

    /** A request's head. An empty key is none. */
    static String head(String methodAndPath, String key, String... headers) {
        return methodAndPath + " HTTP/1.1\r\nHost: localhost\r\n"
                + (key.isEmpty() ? "" : "Authorization: Bearer " + key + "\r\n")
                + String.join("\r\n", headers) + (headers.length == 0 ? "" : "\r\n") + "\r\n";
    }

    Wire send(String text) throws IOException {
        socket.getOutputStream().write(text.getBytes(ISO_8859_1));
        return this;
    }

    Wire stopSending() throws IOException {
        socket.shutdownOutput();
        return this;
    }

    /** Leaves the body unread. */
    Head readHead() throws IOException {
        int status = Integer.parseInt(readLine().split(" ", 3)[1]);
        Map<String, String> headers = new HashMap<>();
        for (String line = readLine(); !line.isEmpty(); line = readLine()) {
            String[] parts = line.split(": ", 2);
            headers.put(parts[0].toLowerCase(Locale.ROOT), parts[1]);
        }
        return new Head(status, headers);
    }

    byte[] readBody(Head head) throws IOException {
        return socket.getInputStream()
                .readNBytes(Integer.parseInt(head.headers().get("content-length")));
    }

    JsonObject readJson() throws IOException {
        return JsonObject.parse(readBody(readHead()));
    }

    /** Waits for the server to close, and says how many bytes came before. */
    int readToEnd() throws IOException {
        try {
            return socket.getInputStream().readAllBytes().length;
        } catch (SocketException _) {
            return 0;
        }
    }

    private String readLine() throws IOException {
        InputStream in = socket.getInputStream();
        StringBuilder line = new StringBuilder();
        for (int next = in.read(); next != '\n'; next = in.read()) {
            if (next < 0) {
                throw new IOException("the server closed the connection");
            }
            line.append((char) next);
        }
        return line.toString().strip();
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
