package dev.holdfast.ledger.http;

import java.net.InetAddress;
import java.net.URI;
import java.net.UnknownHostException;

/** The rule of every client and server here: a secret travels by https, or by plain HTTP on loopback. */
public final class Urls {
    private Urls() {}

    /** Whether what is sent to this URL stays off the network, or is encrypted on it. */
    public static boolean isConfidential(URI url) {
        return "https".equalsIgnoreCase(url.getScheme())
                || ("http".equalsIgnoreCase(url.getScheme()) && isLoopback(url));
    }

    /** Goes by the text, since what a name resolves to now says nothing of the next look-up. */
    public static boolean isLoopback(URI url) {
        String host = String.valueOf(url.getHost());
        try {
            // Given an address, getByName only parses it.
            return host.equalsIgnoreCase("localhost")
                    || (isAddress(host) && InetAddress.getByName(host).isLoopbackAddress());
        } catch (UnknownHostException e) {
            return false;
        }
    }

    /** A URI's host is an address if it is in brackets, is four numbers, or is one number that fits in 32 bits. */
    private static boolean isAddress(String host) {
        if (host.startsWith("[")) {
            return true;
        }
        return host.matches("[0-9.]{1,15}") && (host.contains(".") || Long.parseLong(host) <= 0xFFFF_FFFFL);
    }
}
