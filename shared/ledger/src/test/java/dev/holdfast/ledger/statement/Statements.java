package dev.holdfast.ledger.statement;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.ledger.Reply;
import dev.holdfast.ledger.TestLedger.Actor;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.json.JsonObject;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Fetches and verifies statements that are small enough to hold. */
public final class Statements {
    private Statements() {}

    /** A statement that passed. */
    public record Verified(StatementHead head, List<StatementEntry> entries) {
        public List<String> ids() {
            return entries.stream().map(entry -> entry.body().id().value()).toList();
        }

        /** By the anchor's ID. */
        public Map<String, String> standings() {
            Map<String, String> standings = new LinkedHashMap<>();
            entries.stream()
                    .filter(entry -> entry.standing() != null)
                    .forEach(entry -> standings.put(
                            entry.body().id().value(),
                            JsonObject.nameOf(entry.standing().standing())));
            return standings;
        }
    }

    /** @param between runs after each page */
    public static List<Reply> pages(Actor member, String query, Runnable between) {
        List<Reply> pages = new ArrayList<>();
        for (Optional<String> cursor = Optional.of(""); cursor.isPresent(); between.run()) {
            assertThat(pages).as("paging ends").hasSizeLessThan(100);
            pages.add(member.get(member.path("/statement?" + query + "&cursor=" + cursor.get())));
            cursor = pages.getLast().expect(200).optionalString("next_cursor");
        }
        return pages;
    }

    public static JsonObject joined(List<Reply> pages) {
        return pages.getFirst()
                .json()
                .without("next_cursor")
                .put(
                        "records",
                        pages.stream()
                                .flatMap(page -> page.json().objects("records").stream())
                                .toList());
    }

    public static JsonObject fetch(Actor member, String query) {
        return joined(pages(member, query, () -> {}));
    }

    public static Verified verify(JsonObject statement, LedgerId trusted) {
        return verify(statement.encode(), trusted);
    }

    public static Verified verify(byte[] saved, LedgerId trusted) {
        try {
            List<StatementEntry> entries = new ArrayList<>();
            return new Verified(
                    StatementFile.open(() -> new ByteArrayInputStream(saved)).verify(trusted, entries::add), entries);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
