package dev.holdfast.local.http;

import dev.holdfast.ledger.http.Request;
import dev.holdfast.ledger.problem.Code;
import dev.holdfast.ledger.problem.Problem;
import io.netty.handler.codec.TooLongFrameException;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.TooLongHttpHeaderException;
import io.netty.util.AsciiString;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;

/** Netty's reader of requests, with a limit on the number of headers: each takes far more memory than its text. */
final class Heads extends HttpRequestDecoder {
    private int headers;

    Heads() {
        super(new HttpDecoderConfig()
                .setMaxInitialLineLength(Limits.MAX_HEAD_BYTES / 2)
                .setMaxHeaderSize(Limits.MAX_HEAD_BYTES)
                .setMaxChunkSize(Integer.MAX_VALUE));
    }

    @Override
    protected HttpMessage createMessage(String[] line) throws Exception {
        headers = 0;
        return super.createMessage(line);
    }

    @Override
    protected AsciiString splitHeaderName(byte[] line, int start, int length) {
        if (++headers > Limits.MAX_HEADERS) {
            throw new TooLongHttpHeaderException();
        }
        return super.splitHeaderName(line, start, length);
    }

    /** A proxy in front may have gone by the other header, and would then disagree on where this request ends. */
    @Override
    protected void handleTransferEncodingChunkedWithContentLength(HttpMessage message) {
        throw new IllegalArgumentException("both Transfer-Encoding and Content-Length");
    }

    /**
     * The request, with an empty body.
     *
     * @throws Problem if it cannot be read
     */
    static Request read(HttpRequest message) {
        if (message.decoderResult().cause() instanceof TooLongFrameException) {
            throw new Problem(
                    Code.TOO_LARGE,
                    "a request may have a first line of 16 KiB, and " + Limits.MAX_HEADERS
                            + " headers of 32 KiB in all");
        }
        if (message.decoderResult().isFailure()) {
            throw new Problem(Code.MALFORMED_REQUEST, "this is not a valid HTTP/1.1 request");
        }
        Map<String, String> headers = new HashMap<>();
        for (Map.Entry<String, String> header : message.headers()) {
            headers.merge(header.getKey().toLowerCase(Locale.ROOT), header.getValue(), (a, b) -> a + "," + b);
        }
        if (!headers.getOrDefault("transfer-encoding", "chunked").equalsIgnoreCase("chunked")) {
            throw new Problem(
                    Code.MALFORMED_REQUEST, "Transfer-Encoding may only be chunked; gzip and the like are not read");
        }
        URI target = targetOf(message);
        return new Request(
                message.method().name(),
                target.getRawPath(),
                Objects.requireNonNullElse(target.getRawQuery(), ""),
                headers,
                new byte[0]);
    }

    private static URI targetOf(HttpRequest message) {
        try {
            URI target = new URI(message.uri());
            if (Objects.requireNonNullElse(target.getRawPath(), "").startsWith("/")) {
                return target;
            }
        } catch (URISyntaxException _) {
            // Refused below.
        }
        throw new Problem(Code.MALFORMED_REQUEST, "the URL is badly encoded, or has no path");
    }
}
