package dev.holdfast.cli.query;

import dev.holdfast.cli.terminal.ListFormats;
import dev.holdfast.client.AnchorView;
import dev.holdfast.ledger.json.JsonObject;
import java.util.List;
import java.util.Optional;

/** An anchor as a row of a list. */
public final class AnchorRows {
    static final List<String> TABLE = List.of(
            "timestamp",
            "anchor_id",
            "entity_id",
            "anchor_type",
            "status",
            "standing",
            "title",
            "submitter_name",
            "notes",
            "hash",
            "superseded_by");

    /** Programs read these by position, so a new one goes at the end. */
    static final List<String> CSV = List.of(
            "timestamp",
            "anchor_id",
            "entity_id",
            "anchor_type",
            "status",
            "hash",
            "superseded_by",
            "supersedes",
            "reference_id",
            "submitter",
            "uri",
            "metadata",
            "standing",
            "own_type",
            "submitter_name",
            "title");

    /** The notes that can serve as a title, best first. */
    private static final List<String> TITLES = List.of("title", "file_name");

    private static final int WIDEST_TEXT = 60;

    private AnchorRows() {}

    static JsonObject forCsv(AnchorView anchor) {
        JsonObject notes = notesOf(anchor);
        return anchor.toJson().put("title", titleKey(notes).map(notes::string));
    }

    /** Long text is cut, since one cell sets the width of its whole column. */
    static JsonObject forTable(AnchorView anchor) {
        JsonObject row = forCsv(anchor);
        JsonObject notes = notesOf(anchor);
        row.put("anchor_type", anchor.ownType())
                .put("notes", titleKey(notes).map(notes::without).orElse(notes));
        for (String column : List.of("title", "submitter_name", "notes")) {
            row.put(column, shortened(ListFormats.cell(row, column)));
        }
        return row;
    }

    private static JsonObject notesOf(AnchorView anchor) {
        return anchor.toJson().optionalObject("metadata").orElseGet(JsonObject::new);
    }

    public static Optional<String> titleKey(JsonObject notes) {
        return TITLES.stream()
                .flatMap(wanted -> notes.names().stream().filter(wanted::equalsIgnoreCase))
                .findFirst();
    }

    public static String shortened(String text) {
        return text.codePointCount(0, text.length()) <= WIDEST_TEXT
                ? text
                : text.substring(0, text.offsetByCodePoints(0, WIDEST_TEXT - 3)) + "...";
    }
}
