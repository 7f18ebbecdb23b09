package dev.holdfast.cli.terminal;

import static java.util.stream.Collectors.joining;

import dev.holdfast.ledger.json.JsonObject;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;

/** The three forms of a list. Each streams, so a list may be longer than memory. */
public final class ListFormats {
    private static final int ROWS_MEASURED = 1000;

    private ListFormats() {}

    static void table(List<String> columns, Iterable<JsonObject> rows, PrintStream out) {
        List<List<String>> first = new ArrayList<>();
        first.add(columns.stream().map(name -> name.toUpperCase(Locale.ROOT)).toList());
        Iterator<JsonObject> rest = rows.iterator();
        while (first.size() <= ROWS_MEASURED && rest.hasNext()) {
            first.add(shownCells(columns, rest.next()));
        }
        int[] widths = new int[columns.size()];
        for (List<String> cells : first) {
            for (int i = 0; i < widths.length; i++) {
                widths[i] = Math.max(widths[i], cells.get(i).length());
            }
        }
        first.forEach(cells -> out.println(aligned(cells, widths)));
        rest.forEachRemaining(row -> out.println(aligned(shownCells(columns, row), widths)));
    }

    static void csv(List<String> columns, Iterable<JsonObject> rows, PrintStream out) {
        out.print(String.join(",", columns) + "\r\n");
        for (JsonObject row : rows) {
            out.print(columns.stream().map(column -> csvCell(row, column)).collect(joining(",", "", "\r\n")));
        }
    }

    static void json(JsonObject start, Iterable<JsonObject> rows, PrintStream out) {
        Iterator<JsonObject> rest = rows.iterator();
        // Fetch the first page before printing, so that a list that fails at once prints only its error.
        boolean more = rest.hasNext();
        String members = start.toString();
        out.println(
                members.substring(0, members.length() - 1) + (start.names().isEmpty() ? "" : ",\n") + "\"items\": [");
        while (more) {
            JsonObject row = rest.next();
            more = rest.hasNext();
            out.println("  " + row + (more ? "," : ""));
        }
        out.println("]}");
    }

    /** A member as plain text, not yet made safe. */
    public static String cell(JsonObject row, String name) {
        return row.value(name).map(ListFormats::plain).orElse("");
    }

    private static String plain(Object value) {
        return switch (value) {
            case List<?> values -> values.stream().map(ListFormats::plain).collect(joining(", "));
            case JsonObject object ->
                object.names().stream()
                        .map(name -> name + "=" + cell(object, name))
                        .collect(joining(", "));
            default -> value.toString();
        };
    }

    private static List<String> shownCells(List<String> columns, JsonObject row) {
        return columns.stream().map(column -> Text.safe(cell(row, column))).toList();
    }

    private static String aligned(List<String> cells, int[] widths) {
        StringBuilder line = new StringBuilder();
        for (int i = 0; i < widths.length; i++) {
            line.append(cells.get(i))
                    .repeat(' ', Math.max(0, widths[i] - cells.get(i).length()) + 2);
        }
        return line.toString().stripTrailing();
    }

    private static String csvCell(JsonObject row, String column) {
        String text = Text.safe(cell(row, column));
        if (!(row.value(column).orElse("") instanceof Number)) {
            // A spreadsheet set to split at semicolons starts a cell after each one, whatever the quotes.
            text = text.replaceAll("(^|;)(?=[\\s\\p{Z}\"]*[-=+@＝＋－＠])", "$1'");
        }
        boolean quoted = text.chars().anyMatch(c -> c == ',' || c == ';' || c == '"');
        return quoted ? '"' + text.replace("\"", "\"\"") + '"' : text;
    }
}
