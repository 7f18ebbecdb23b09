package dev.holdfast.local.http;

import static java.util.Objects.requireNonNull;

import dev.holdfast.ledger.http.Request;
import dev.holdfast.ledger.http.Response;
import dev.holdfast.ledger.problem.Problem;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.http.DefaultFullHttpResponse;
import io.netty.handler.codec.http.DefaultLastHttpContent;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.HttpVersion;
import io.netty.handler.codec.http.LastHttpContent;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** One client's socket, which carries one request at a time. Only the network's thread may call it. */
final class Connection extends SimpleChannelInboundHandler<HttpObject> {
    /** Closing on a client that is still sending would reset the connection, and it would never read the refusal. */
    private static final long MAX_DISCARDED_BYTES = 64 << 20;

    private static final Duration LINGER = Duration.ofSeconds(1);
    private static final Duration WHILE_WORKING = Duration.ofDays(1);

    private final Channel channel;
    private final Limits limits;
    private final Connections all;
    private final Consumer<Exchange> dispatch;

    private long deadline;
    private @Nullable Exchange exchange;
    private @Nullable Body body;
    private boolean isBodyArriving;
    private boolean awaitsContinue;
    private boolean isLastRequest;
    private boolean ignoresInput;
    private long discarded;

    Connection(Channel channel, Limits limits, Connections all, Consumer<Exchange> dispatch) {
        this.channel = channel;
        this.limits = limits;
        this.all = all;
        this.dispatch = dispatch;
        allow(limits.toSend());
    }

    @Override
    protected void channelRead0(ChannelHandlerContext context, HttpObject message) {
        if (ignoresInput) {
            return;
        }
        if (message instanceof HttpRequest request) {
            begin(request);
        } else if (message instanceof HttpContent content) {
            take(content);
        }
    }

    private void begin(HttpRequest request) {
        if (exchange != null || isLastRequest) {
            // Pipelined requests would pile up in memory. HTTP has the client send them again after a close.
            isLastRequest = true;
            ignoresInput = true;
            channel.config().setAutoRead(false);
            return;
        }
        Request head;
        try {
            head = Heads.read(request);
        } catch (Problem unreadable) {
            isLastRequest = true;
            ignoresInput = true;
            Response refusal = Response.of(unreadable);
            startReply(Exchange.startOf(refusal));
            endReply(Unpooled.wrappedBuffer(refusal.body()));
            return;
        }
        isLastRequest =
                !HttpUtil.isKeepAlive(request) || !request.protocolVersion().isKeepAliveDefault();
        awaitsContinue = HttpUtil.is100ContinueExpected(request);
        isBodyArriving = true;
        body = new Body(HttpUtil.getContentLength(request, -1L));
        Exchange begun = new Exchange(this, channel, head, body);
        exchange = begun;
        allow(WHILE_WORKING);
        all.touch(this);
        // After the rest of this read, which often holds the whole body.
        channel.eventLoop().execute(() -> dispatch.accept(begun));
    }

    private void take(HttpContent content) {
        isBodyArriving = !(content instanceof LastHttpContent);
        if (content.decoderResult().isFailure()) {
            close();
        } else if (body == null) {
            discarded += content.content().readableBytes();
            if (discarded > MAX_DISCARDED_BYTES || (!isBodyArriving && exchange == null)) {
                close();
            }
        } else {
            int piecesBefore = body.pieces();
            body.add(content.content(), !isBodyArriving);
            channel.config().setAutoRead(!body.mustPause());
            if (body.isDone()) {
                body = null;
                allow(WHILE_WORKING);
                requireNonNull(exchange).stopWaiting();
            } else if (body.pieces() > piecesBefore) {
                requireNonNull(exchange).waitForClient();
            }
        }
    }

    /** Reads on, now that the request is admitted. */
    void receive(int limit, IntPredicate mayHold) {
        if (body == null) {
            return;
        }
        body.admit(limit, mayHold);
        if (body.isDone()) {
            body = null;
            return;
        }
        allow(limits.toSend());
        requireNonNull(exchange).waitForClient();
        channel.config().setAutoRead(true);
        if (awaitsContinue) {
            var _ = channel.writeAndFlush(
                    new DefaultFullHttpResponse(HttpVersion.HTTP_1_1, HttpResponseStatus.CONTINUE));
        }
    }

    /** A sender is answered that the server is overloaded. A reader's reply has begun, and can only break off. */
    void cutOff(Exchange stalled) {
        if (!stalled.equals(exchange)) {
            return;
        }
        if (body == null) {
            all.drop(this, "stalled");
        } else {
            body.drop();
        }
    }

    void startReply(HttpResponse start) {
        if (body != null) {
            body.drop();
            body = null;
        }
        isLastRequest |= isBodyArriving;
        if (isBodyArriving) {
            channel.config().setAutoRead(true);
        }
        allow(limits.toRead());
        HttpUtil.setKeepAlive(start, !isLastRequest);
        var _ = channel.write(start);
    }

    void endReply(ByteBuf last) {
        Exchange answered = exchange;
        ChannelFuture written = channel.writeAndFlush(new DefaultLastHttpContent(last));
        if (answered != null && !written.isDone()) {
            answered.waitForClient();
        }
        var _ = written.addListener(sent -> {
            if (answered != null) {
                answered.end();
            }
            exchange = null;
            all.touch(this);
            if (!sent.isSuccess() || (isLastRequest && !isBodyArriving && !ignoresInput)) {
                close();
            } else {
                allow(ignoresInput ? LINGER : limits.toSend());
            }
        });
    }

    /** A client may stop sending and still wait for its answer. */
    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (event instanceof ChannelInputShutdownEvent) {
            isLastRequest = true;
            if (exchange == null || isBodyArriving) {
                close();
            }
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        if (body != null) {
            body.breakOff();
            body = null;
        }
    }

    /** Resets and failed handshakes are a network's daily life, and are not logged. */
    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        close();
    }

    boolean isOverdue(long now) {
        return now - deadline > 0;
    }

    /** Whether it has a request that was admitted and given room. */
    boolean isKept() {
        return exchange != null && exchange.isKept();
    }

    boolean waitsForClient() {
        return exchange != null && exchange.isWaiting();
    }

    boolean isSending() {
        return exchange != null;
    }

    void close() {
        var _ = channel.close();
    }

    private void allow(Duration time) {
        deadline = System.nanoTime() + time.toNanos();
    }
}
