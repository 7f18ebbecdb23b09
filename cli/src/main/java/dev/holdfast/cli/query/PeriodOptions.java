package dev.holdfast.cli.query;

import dev.holdfast.cli.terminal.Failure;
import dev.holdfast.client.Filter;
import dev.holdfast.ledger.json.JsonException;
import dev.holdfast.ledger.json.JsonObject;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of a list that is in order of time. */
public final class PeriodOptions extends ListOptions {
    @Option(names = "--since", paramLabel = "TIME", description = "From this day (in UTC) or RFC 3339 time on.")
    @Nullable
    String since;

    @Option(names = "--until", paramLabel = "TIME", description = "Before this day or time.")
    @Nullable
    String until;

    @Option(names = "--oldest-first", description = "Begin with the oldest.")
    boolean oldestFirst;

    @Override
    public Filter filter() {
        Filter filter = super.filter();
        filter = since == null ? filter : filter.since(time("--since", since));
        filter = until == null ? filter : filter.until(time("--until", until));
        return oldestFirst ? filter.oldestFirst() : filter;
    }

    /** A day in UTC, or an RFC 3339 time. */
    public static Instant time(String option, String given) {
        String text = given.strip();
        try {
            return new JsonObject()
                    .put(option, text.length() == 10 ? text + "T00:00:00Z" : text)
                    .time(option);
        } catch (JsonException e) {
            throw Failure.usage(
                    option + " " + given + " is not a time", "Write 2026-01-31 or 2026-01-31T09:30:00+01:00.");
        }
    }
}
