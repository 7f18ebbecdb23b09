package dev.holdfast.local.http;

import dev.holdfast.ledger.http.Urls;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.UnknownHostException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Where a server listens, and how its clients reach it. Immutable. Its messages name {@code holdfast serve}'s flags. */
public final class Listening {
    private static final String LOOPBACK = "127.0.0.1";
    private static final int MAX_PORT = 0xFFFF;

    private final String host;
    private final int port;
    private final @Nullable URI publicUrl;
    private final @Nullable PemFiles pemFiles;
    private final boolean allowsPlainHttp;

    private Listening(
            String host, int port, @Nullable URI publicUrl, @Nullable PemFiles pemFiles, boolean allowsPlainHttp) {
        this.host = host;
        this.port = port;
        this.publicUrl = publicUrl;
        this.pemFiles = pemFiles;
        this.allowsPlainHttp = allowsPlainHttp;
    }

    /** Plain HTTP on 127.0.0.1. Port 0 is any that is free. */
    public static Listening onPort(int port) {
        if (port < 0 || port > MAX_PORT) {
            throw new IllegalArgumentException("--port takes a number from 0 to 65535");
        }
        return new Listening(LOOPBACK, port, null, null, false);
    }

    /** An address or name of this machine, or {@code 0.0.0.0} or {@code ::} for all of them. */
    public Listening at(String host) {
        String name = host.strip().toLowerCase(Locale.ROOT);
        String inUrl = name.contains(":") && !name.startsWith("[") ? "[" + name + "]" : name;
        if (parse("http://" + inUrl).filter(url -> inUrl.equals(url.getHost())).isEmpty()) {
            throw new IllegalArgumentException(
                    "--listen takes an address or a host's name alone, such as 0.0.0.0; the port goes in --port");
        }
        return new Listening(inUrl, port, publicUrl, pemFiles, allowsPlainHttp);
    }

    /** The URL that clients use, which may be a proxy's. It may end in the {@code /public/} that they are told. */
    public Listening publishedAt(String url) {
        URI base = parse(url.strip().replaceFirst("(?<![/:])(/public)?/*$", ""))
                .filter(it -> "https".equalsIgnoreCase(it.getScheme()) || "http".equalsIgnoreCase(it.getScheme()))
                .filter(it -> it.getHost() != null && it.getPort() != 0 && it.getPort() <= MAX_PORT)
                .filter(it -> it.getRawUserInfo() == null && it.getRawQuery() == null && it.getRawFragment() == null)
                .orElseThrow(() -> new IllegalArgumentException(
                        "--public-url takes https://HOST[:PORT][/PATH], with no password or query"));
        return new Listening(host, port, base, pemFiles, allowsPlainHttp);
    }

    /** HTTPS, from PEM files that are read again whenever they change. One file may hold both. */
    public Listening withTls(Path certificates, Path key) {
        return new Listening(host, port, publicUrl, new PemFiles(certificates, key), allowsPlainHttp);
    }

    /** Lets API keys cross a network in the clear. */
    public Listening allowingPlainHttp() {
        return new Listening(host, port, publicUrl, pemFiles, true);
    }

    /**
     * Finds what would keep a server from starting, without opening a port.
     *
     * @throws IllegalArgumentException if the settings are unsafe or incomplete, or the TLS files cannot be used
     */
    public void check() {
        checkedAddress();
        pemFiles().ifPresent(PemFiles::read);
    }

    InetSocketAddress checkedAddress() {
        InetAddress address = resolved();
        if (!address.isLoopbackAddress() && pemFiles == null && !allowsPlainHttp) {
            throw new IllegalArgumentException(
                    "plain HTTP on " + host + " would send API keys over the network in the"
                            + " clear; give --tls-cert and --tls-key, or --allow-plain-http if only a proxy can reach the port");
        }
        if (address.isAnyLocalAddress() && publicUrl == null) {
            throw new IllegalArgumentException(
                    "--listen " + host + " needs --public-url, the URL by which clients reach the server");
        }
        if (publicUrl != null && !Urls.isConfidential(publicUrl) && !allowsPlainHttp) {
            throw new IllegalArgumentException("clients of " + publicUrl + " would send API keys over the network in"
                    + " the clear; give an https:// URL, or --allow-plain-http");
        }
        return new InetSocketAddress(address, port);
    }

    Optional<PemFiles> pemFiles() {
        return Optional.ofNullable(pemFiles);
    }

    /** The server's own URL, once it has this port. */
    public URI url(int boundPort) {
        return URI.create((pemFiles == null ? "http://" : "https://") + host + ":" + boundPort);
    }

    /** The URL for clients, with no slash at its end. */
    public URI publicUrl(int boundPort) {
        return publicUrl == null ? url(boundPort) : publicUrl;
    }

    /** What a request's {@code Host} may name, in lower case. */
    Set<String> hostNames() {
        Set<String> names = new HashSet<>(Set.of(LOOPBACK, "localhost", "[::1]"));
        names.add(host);
        names.add(publicUrl(port).getHost().toLowerCase(Locale.ROOT));
        return names;
    }

    private InetAddress resolved() {
        try {
            return InetAddress.getByName(host);
        } catch (UnknownHostException e) {
            throw new IllegalArgumentException("--listen: no address is known for " + host, e);
        }
    }

    private static Optional<URI> parse(String url) {
        try {
            return Optional.of(new URI(url));
        } catch (URISyntaxException _) {
            return Optional.empty();
        }
    }
}
