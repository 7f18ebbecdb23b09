package dev.holdfast.cli.terminal;

import dev.holdfast.ledger.json.JsonObject;
import java.io.PrintStream;
import java.util.List;

/**
 * The one way to the user's terminal: every text passes through {@link Text#safe}. Results go to standard output, as
 * words or with {@code --json} as one JSON object. Remarks and errors go to standard error.
 */
public final class Output {
    private final PrintStream out;
    private final PrintStream err;
    private final boolean json;
    private final String overProgress;
    private boolean answered;

    public Output(Environment env, boolean json) {
        this(env.out(), env.err(), json, env.terminal() ? Progress.WIPE : "");
    }

    private Output(PrintStream out, PrintStream err, boolean json, String overProgress) {
        this.out = out;
        this.err = err;
        this.json = json;
        this.overProgress = overProgress;
    }

    /** Sends words to standard error, for when standard output holds CSV. Flush it when done. */
    public Output asRemarks() {
        out.flush();
        return new Output(err, err, json, overProgress);
    }

    public boolean isJson() {
        return json;
    }

    /** One line of the result in words. Nothing with {@code --json}. */
    public void line(String text) {
        if (!json) {
            out.println(Text.safe(text));
        }
    }

    /** The result, with {@code --json} only. */
    public void json(JsonObject result) {
        if (json) {
            out.println(result.pretty());
            answered = true;
        }
    }

    /** Names and values in two columns. Nothing with {@code --json}. */
    public void fields(JsonObject fields) {
        int width = fields.names().stream().mapToInt(String::length).max().orElse(0);
        for (String name : fields.names()) {
            if (fields.has(name)) {
                line("  " + name + " ".repeat(width - name.length() + 2) + ListFormats.cell(fields, name));
            }
        }
    }

    /** A title over indented lines. Nothing if there are no lines, or with {@code --json}. */
    public void section(String title, List<String> lines) {
        if (!lines.isEmpty()) {
            line(title);
            lines.forEach(text -> line("  " + text));
        }
    }

    /** A result that is the same in both forms. */
    public void show(JsonObject result) {
        json(result);
        fields(result);
    }

    /** Prints the named members of each row as a table or CSV, or whole rows as {@code {"items": […]}}. */
    public void list(List<String> columns, Iterable<JsonObject> rows, boolean csv) {
        requireOneForm(csv);
        if (json) {
            jsonList(new JsonObject(), rows);
        } else if (csv) {
            ListFormats.csv(columns, rows, out);
        } else {
            ListFormats.table(columns, rows, out);
        }
    }

    /** Prints {@code {…, "items": […]}}, with these members first. For {@code --json} only. */
    public void jsonList(JsonObject start, Iterable<JsonObject> rows) {
        ListFormats.json(start, rows, out);
        answered = true;
    }

    public void requireOneForm(boolean csv) {
        if (json && csv) {
            throw Failure.usage("--json and --csv exclude each other", "Choose one.");
        }
    }

    /** A remark beside the result. */
    public void note(String text) {
        out.flush();
        err.println(overProgress + Text.safe(text));
        err.flush();
    }

    public void warn(String text) {
        note("warning: " + text);
    }

    public void report(Failure failure) {
        if (!answered) {
            json(failure.toJson());
        }
        note("holdfast: " + failure.getMessage());
        if (!failure.next().isEmpty()) {
            note(failure.next());
        }
    }

    /** For a command that keeps running after it has printed. */
    public void flush() {
        out.flush();
    }
}
