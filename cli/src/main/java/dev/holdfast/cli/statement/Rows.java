package dev.holdfast.cli.statement;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.holdfast.cli.query.AnchorRows;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.map.AnchorStanding;
import dev.holdfast.ledger.map.Ending;
import dev.holdfast.ledger.payload.Details;
import dev.holdfast.ledger.payload.RecordBody;
import dev.holdfast.ledger.statement.StatementEntry;
import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

/**
 * A statement's records as rows of a list. They wait in a private temporary file until the whole has verified, since
 * they may not fit in memory, and the statement could change before it was read again.
 */
final class Rows implements Closeable {
    static final List<String> TABLE = List.of("sealed_at", "kind", "record_id", "standing", "title", "hash");

    /** Programs read these by position, so a new one goes at the end. */
    static final List<String> CSV = List.of(
            "sealed_at",
            "sequence",
            "block",
            "kind",
            "record_id",
            "standing",
            "ended_at",
            "anchor_type",
            "own_type",
            "hash",
            "supersedes",
            "withdraws",
            "reference_id",
            "submitter",
            "title",
            "uri",
            "metadata",
            "reason",
            "event_type",
            "actor",
            "address",
            "role",
            "name",
            "display_name");

    /** The ledger writes no others, and text that a forger added must not pass for a proved member of the row. */
    private static final List<String> DETAILS =
            List.of("uri", "metadata", "own_type", "reason", "name", "display_name", "jurisdiction_code", "identity");

    private final FileChannel file;
    private final Writer out;

    Rows() throws IOException {
        this.file = FileChannel.open(
                Files.createTempFile("holdfast-statement", null),
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE);
        this.out = new BufferedWriter(Channels.newWriter(file, UTF_8), 1 << 16);
    }

    void add(StatementEntry entry) {
        try {
            out.append(rowOf(entry).toString()).append('\n');
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** From the first row. Finish with one stream before asking for the next. */
    Stream<JsonObject> stream() throws IOException {
        out.flush();
        return new BufferedReader(Channels.newReader(file.position(0), UTF_8), 1 << 16)
                .lines()
                .map(line -> JsonObject.parse(line.getBytes(UTF_8)));
    }

    private static JsonObject rowOf(StatementEntry entry) {
        JsonObject row = new JsonObject()
                .put(
                        "sealed_at",
                        Instant.ofEpochSecond(entry.record().header().timestamp())
                                .toString())
                .put("sequence", entry.record().header().sequence())
                .put("block", entry.block());
        RecordBody body = entry.body();
        if (body == null) {
            return row.put("kind", "not understood");
        }
        row.put("kind", body.kind())
                .put("record_id", body.id())
                .putAll(body.members().without("entity_id", "anchor_id", "event_id", "signature"));
        AnchorStanding standing = entry.standing();
        if (standing != null) {
            Ending ending = standing.ending();
            row.put("standing", standing.standing())
                    .put("ended_at", ending == null ? null : ending.at().toString());
        }
        Details details = entry.details();
        if (details != null) {
            JsonObject text = details.fields();
            DETAILS.forEach(name -> row.put(name, text.value(name)));
            if (text.value("metadata").orElse(null) instanceof JsonObject notes) {
                row.put("title", AnchorRows.titleKey(notes).flatMap(notes::value));
            }
        }
        return row;
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
