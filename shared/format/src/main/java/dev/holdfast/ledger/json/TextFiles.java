package dev.holdfast.ledger.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** Text as editors and shells save it: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. */
public final class TextFiles {
    private TextFiles() {}

    /**
     * Never guesses at a legacy code page, because a wrong guess would be recorded for ever.
     *
     * @throws JsonException naming the line that is not valid in the encoding
     */
    public static String decode(byte[] saved) {
        String text = strictly(charsetOf(saved), saved);
        int start = 0;
        while (text.startsWith("\ufeff", start)) {
            start++;
        }
        return text.substring(start);
    }

    /** As {@link #decode}, for text of any length. Reading throws {@link CharacterCodingException} where it is damaged. */
    static Reader reader(InputStream saved) throws IOException {
        InputStream bytes = new BufferedInputStream(saved, 1 << 16);
        bytes.mark(Integer.BYTES);
        Charset charset = charsetOf(bytes.readNBytes(Integer.BYTES));
        bytes.reset();
        Reader text = new BufferedReader(new InputStreamReader(bytes, charset.newDecoder()));
        do {
            text.mark(1);
        } while (text.read() == '\ufeff');
        text.reset();
        return text;
    }

    static String strictly(Charset charset, byte[] bytes) {
        String text = new String(bytes, charset);
        // The fast decoder marks damage with U+FFFD, which may also be the text's own.
        if (text.indexOf('\ufffd') >= 0) {
            ByteBuffer in = ByteBuffer.wrap(bytes);
            try {
                charset.newDecoder().decode(in);
            } catch (CharacterCodingException e) {
                long line = 1
                        + new String(bytes, 0, in.position(), charset)
                                .chars()
                                .filter(c -> c == '\n')
                                .count();
                throw new JsonException(
                        null,
                        "line " + line + " is not valid " + charset
                                + ": the text may be in a legacy encoding such as Windows-1252; save it as UTF-8");
            }
        }
        return text;
    }

    /** Goes by the mark, or by where the zero bytes of a first ASCII character fall. */
    private static Charset charsetOf(byte[] saved) {
        int start = ByteBuffer.wrap(Arrays.copyOf(saved, 4)).getInt();
        if (saved.length >= 4 && start >>> 16 == 0) {
            return Charset.forName("UTF-32BE");
        }
        if (saved.length >= 4 && (start & 0xFFFF) == 0) {
            return Charset.forName("UTF-32LE");
        }
        if (saved.length >= 2 && (start >>> 16 == 0xFEFF || saved[0] == 0)) {
            return StandardCharsets.UTF_16BE;
        }
        if (saved.length >= 2 && (start >>> 16 == 0xFFFE || saved[1] == 0)) {
            return StandardCharsets.UTF_16LE;
        }
        return UTF_8;
    }
}
