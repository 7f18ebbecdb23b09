package dev.holdfast.local.http;

import dev.holdfast.ledger.http.Request;
import dev.holdfast.ledger.http.Response;
import dev.holdfast.ledger.site.Page;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.handler.codec.DateFormatter;
import io.netty.handler.codec.http.DefaultHttpContent;
import io.netty.handler.codec.http.DefaultHttpResponse;
import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpVersion;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.Date;
import java.util.HexFormat;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** One request and its reply, as the thread that answers it sees them. Its methods block. */
final class Exchange {
    /**
     * Netty copies what it is given, so a slow reader is given one piece at a time. Less than a piece, in either
     * direction, does not count as progress.
     */
    static final int PIECE_BYTES = 32 << 10;

    private static final int NETWORK_BYTES = 8;

    private final Connection connection;
    private final Channel channel;
    private final Request head;
    private final CompletableFuture<Boolean> ended = new CompletableFuture<>();
    private volatile @Nullable Body body;
    private volatile Budget.@Nullable Share share;

    Exchange(Connection connection, Channel channel, Request head, Body body) {
        this.connection = connection;
        this.channel = channel;
        this.head = head;
        this.body = body;
    }

    /** The request, with an empty body. */
    Request head() {
        return head;
    }

    /** The client's IPv4 address, or the half of its IPv6 address that it cannot choose. */
    String network() {
        byte[] address = channel.remoteAddress() instanceof InetSocketAddress remote
                ? remote.getAddress().getAddress()
                : new byte[0];
        return HexFormat.of().formatHex(address, 0, Math.min(address.length, NETWORK_BYTES));
    }

    /** From now on the connection is not taken for an idle one. The share is closed at the end. */
    void keepUntilAnswered(Budget.Share share) {
        this.share = share;
        var _ = ended.thenRun(share::close);
    }

    void waitForClient() {
        Optional.ofNullable(share).ifPresent(Budget.Share::waitForClient);
    }

    void stopWaiting() {
        Optional.ofNullable(share).ifPresent(Budget.Share::stopWaiting);
    }

    boolean isWaiting() {
        return Optional.ofNullable(share).filter(Budget.Share::isWaiting).isPresent();
    }

    /** Gives up on the client. Does not block. */
    void cutOff() {
        channel.eventLoop().execute(() -> connection.cutOff(this));
    }

    boolean hasBody() {
        Body arriving = body;
        return arriving != null && arriving.isDone();
    }

    /**
     * The body, once. If it is longer than the limit, so is what this returns.
     *
     * @return null if {@code mayHold} refused the memory for it, or the client was cut off
     */
    byte @Nullable [] body(int limit, IntPredicate mayHold) throws IOException, InterruptedException {
        Body arriving = body;
        body = null;
        if (arriving == null || limit == 0) {
            return new byte[0];
        }
        if (!arriving.isDone()) {
            channel.eventLoop().execute(() -> connection.receive(limit, mayHold));
        }
        return arriving.await();
    }

    void send(Response response) throws IOException, InterruptedException {
        HttpResponse start = startOf(response);
        byte[] content = head.method().equals("HEAD") ? new byte[0] : response.body();
        if (content.length <= PIECE_BYTES) {
            channel.eventLoop().execute(() -> {
                connection.startReply(start);
                connection.endReply(Unpooled.wrappedBuffer(content));
            });
            return;
        }
        channel.eventLoop().execute(() -> connection.startReply(start));
        int sent = 0;
        for (; content.length - sent > PIECE_BYTES; sent += PIECE_BYTES) {
            waitForClient();
            ByteBuf piece = Unpooled.wrappedBuffer(content, sent, PIECE_BYTES);
            if (!channel.writeAndFlush(new DefaultHttpContent(piece)).await().isSuccess()) {
                throw new IOException("the reply broke off");
            }
        }
        ByteBuf last = Unpooled.wrappedBuffer(content, sent, content.length - sent);
        channel.eventLoop().execute(() -> connection.endReply(last));
    }

    /** Closes the connection without an answer. */
    void abort() {
        end();
        var _ = channel.close();
    }

    boolean isKept() {
        return share != null;
    }

    void end() {
        ended.complete(true);
    }

    @SuppressWarnings("JavaUtilDate") // Netty's formatter takes nothing else.
    static HttpResponse startOf(Response response) {
        HttpResponse start =
                new DefaultHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.valueOf(response.status()));
        start.headers()
                .set(HttpHeaderNames.DATE, DateFormatter.format(Date.from(Instant.now())))
                .set(HttpHeaderNames.CACHE_CONTROL, "no-store")
                .setInt(HttpHeaderNames.CONTENT_LENGTH, response.body().length);
        Page.SECURITY_HEADERS.forEach(start.headers()::set);
        response.headers().forEach(start.headers()::set);
        return start;
    }
}
