package dev.holdfast.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.holdfast.client.Retries.Repeat;
import dev.holdfast.ledger.http.Request;
import dev.holdfast.ledger.http.Response;
import dev.holdfast.ledger.id.ApiKey;
import dev.holdfast.ledger.json.JsonException;
import dev.holdfast.ledger.json.JsonObject;
import java.net.URLEncoder;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** JSON requests to one ledger under one key. */
record JsonRequests(
        Transport transport, Retries retries, @Nullable ApiKey key) {
    <T> T get(String path, Map<String, String> query, Function<JsonObject, T> reader) {
        return send(request("GET", path, query, Map.of(), null), Repeat.HARMLESS, reader);
    }

    /** For a request whose repeat the ledger recognises, or that only reads. */
    <T> T post(String path, Map<String, String> headers, JsonObject body, Function<JsonObject, T> reader) {
        return send(request("POST", path, Map.of(), headers, body), Repeat.HARMLESS, reader);
    }

    /** For a request that sets or clears a value, and makes no record. */
    void set(String method, String path, @Nullable JsonObject body) {
        send(request(method, path, Map.of(), Map.of(), body), Repeat.HARMLESS, Function.identity());
    }

    /** For a request that makes a new record each time. */
    <T> T change(String method, String path, JsonObject body, Function<JsonObject, T> reader) {
        return send(request(method, path, Map.of(), Map.of(), body), Repeat.HARMFUL, reader);
    }

    void delete(String path, Map<String, String> query) {
        send(request("DELETE", path, query, Map.of(), null), Repeat.HARMFUL, Function.identity());
    }

    /** Fetches a page only when the stream reaches it. */
    <T> Stream<T> list(String path, Filter filter, Function<JsonObject, T> reader) {
        record Page<E>(List<E> items, @Nullable String next) {}
        Paging paging = new Paging();
        Function<@Nullable String, Page<T>> fetch = cursor -> get(
                path,
                filter.query(cursor),
                json -> new Page<>(
                        json.list("items", JsonObject.class).stream()
                                .map(reader)
                                .toList(),
                        paging.after(json, "items")));
        return Stream.iterate(
                        Optional.of(fetch.apply(null)),
                        Optional::isPresent,
                        page -> page.map(Page::next).map(fetch))
                .mapMulti((page, sink) -> page.orElseThrow().items().forEach(sink));
    }

    /** Follows the cursors from a page that was fetched already, and gives the objects in each page's {@code array}. */
    Stream<JsonObject> from(JsonObject first, String path, Map<String, String> query, String array) {
        record Page(List<JsonObject> items, @Nullable String next) {}
        Paging paging = new Paging();
        Function<JsonObject, Page> reader =
                json -> new Page(json.list(array, JsonObject.class), paging.after(json, array));
        Function<String, Page> fetch = cursor -> {
            Map<String, String> next = new HashMap<>(query);
            next.put("cursor", cursor);
            return get(path, next, reader);
        };
        return Stream.iterate(
                        Optional.of(reader.apply(first)),
                        Optional::isPresent,
                        page -> page.map(Page::next).map(fetch))
                .mapMulti((page, sink) -> page.orElseThrow().items().forEach(sink));
    }

    private Request request(
            String method,
            String path,
            Map<String, String> query,
            Map<String, String> extra,
            @Nullable JsonObject body) {
        Map<String, String> headers = new HashMap<>(extra);
        if (key != null) {
            headers.put("authorization", "Bearer " + key.reveal());
        }
        if (body != null) {
            headers.put("content-type", "application/json");
        }
        String encoded = query.entrySet().stream()
                .map(pair -> escape(pair.getKey()) + "=" + escape(pair.getValue()))
                .collect(Collectors.joining("&"));
        return new Request(method, path, encoded, headers, body == null ? new byte[0] : body.encode());
    }

    private static String escape(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20");
    }

    private <T> T send(Request request, Repeat repeat, Function<JsonObject, T> reader) {
        Response response = retries.send(transport, request, repeat);
        if (response.status() / 100 != 2) {
            throw Replies.problemOf(response)
                    .orElseThrow(() -> new UnavailableException(Replies.unexpected(transport, response), null));
        }
        try {
            return reader.apply(response.status() == 204 ? new JsonObject() : JsonObject.parse(response.body()));
        } catch (JsonException e) {
            throw new UnavailableException(Replies.unexpected(transport, response) + " (" + e.getMessage() + ")", e);
        }
    }

    /** Follows one list's cursors, and stops a server that would never end the list. */
    private static final class Paging {
        /** An honest page is empty when none of 2,000 items met the filter, so this allows a gap of ten million items. */
        private static final int MAX_EMPTY_PAGES = 5000;

        private final Set<String> cursors = new HashSet<>();
        private int emptyInARow;

        /** The cursor of the page after this one, or null if it is the last. */
        @Nullable
        String after(JsonObject page, String array) {
            String next = page.optionalString("next_cursor").orElse(null);
            if (next == null) {
                return null;
            }
            if (!cursors.add(next)) {
                throw JsonException.at("next_cursor", "does not advance");
            }
            emptyInARow = page.list(array, JsonObject.class).isEmpty() ? emptyInARow + 1 : 0;
            if (emptyInARow == MAX_EMPTY_PAGES) {
                throw new UnavailableException(
                        "the ledger sent " + MAX_EMPTY_PAGES
                                + " empty pages in a row; if the list is really that long, ask for a shorter period",
                        null);
            }
            return next;
        }
    }
}
