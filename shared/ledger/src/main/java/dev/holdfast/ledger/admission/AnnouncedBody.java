package dev.holdfast.ledger.admission;

import dev.holdfast.ledger.http.Request;
import dev.holdfast.ledger.problem.Code;
import dev.holdfast.ledger.problem.Problem;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What a request's headers say of its body. */
public final class AnnouncedBody {
    /** Only these, since some clients put a character set in this header, and their bodies can be read. */
    private static final Pattern COMPRESSION = Pattern.compile("gzip|deflate|compress|zstd|\\bbr\\b");

    private static final Pattern LENGTH = Pattern.compile("[0-9]{1,18}");

    private AnnouncedBody() {}

    /** @throws Problem if the body is compressed or too long */
    public static void requireReadable(Request head, int maxBytes) {
        String encoding = head.headers().get("content-encoding");
        if (encoding != null) {
            Matcher compression = COMPRESSION.matcher(encoding.toLowerCase(Locale.ROOT));
            if (compression.find()) {
                throw Problem.at(
                        "Content-Encoding",
                        Code.MALFORMED_REQUEST,
                        "a body compressed with " + compression.group() + " is not read; send it uncompressed");
            }
        }
        String length = head.headers().getOrDefault("content-length", "");
        if (LENGTH.matcher(length).matches() && Long.parseLong(length) > maxBytes) {
            throw tooLarge(maxBytes);
        }
    }

    public static Problem tooLarge(int maxBytes) {
        return new Problem(Code.TOO_LARGE, "the body of this request may have at most " + maxBytes + " bytes");
    }
}
