package dev.holdfast.ledger.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.holdfast.ledger.http.Response;
import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.json.JsonException;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.json.Rfc3339;
import dev.holdfast.ledger.map.Period;
import dev.holdfast.ledger.payload.StateRecord;
import dev.holdfast.ledger.payload.Upgrade;
import dev.holdfast.ledger.prove.StatementPages;
import dev.holdfast.ledger.prove.StatementPages.Listing;
import dev.holdfast.ledger.prove.StatementPages.Place;
import dev.holdfast.ledger.prove.States;
import dev.holdfast.ledger.state.Accepted;
import dev.holdfast.ledger.state.Keys;
import dev.holdfast.ledger.state.Mark;
import dev.holdfast.ledger.state.Position;
import dev.holdfast.ledger.statement.StatementFile;
import dev.holdfast.ledger.statement.StatementHead;
import dev.holdfast.ledger.store.ObjectSource;
import dev.holdfast.ledger.store.Table;
import dev.holdfast.mcel.Hash;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** An entity's statement, in pages that all come from the checkpoint of the first. */
final class StatementRoutes {
    /** Lambda's reply may have 6 MB once its quotes are escaped. */
    static final int MAX_PAGE_BYTES = 3_000_000;

    private final Table table;
    private final Gate gate;
    private final States states;
    private final RecordViews records;
    private final StatementPages statements;

    StatementRoutes(Table table, ObjectSource bucket, Gate gate, States states) {
        this.table = table;
        this.gate = gate;
        this.states = states;
        this.records = new RecordViews(table);
        this.statements = new StatementPages(states.map(), bucket, states.fanout());
    }

    List<Route> routes() {
        return List.of(Route.of(
                "GET", "/v1/entities/{entity_id}/statement", this::page, "since", "until", "details", "cursor"));
    }

    private Response page(Call call) {
        EntityId entity = records.member(call).entityId();
        Period period = periodOf(call.query());
        boolean details = call.flag("details", true);
        Cursor cursor = call.query().optionalString("cursor").map(Cursor::read).orElse(null);
        gate.requireLevel(StateRecord.LEVEL);

        Mark mark = gate.readState().mark();
        if (cursor != null) {
            if (cursor.block < firstBlockWithState(mark) || cursor.block > mark.indexed()) {
                throw Cursor.foreign();
            }
            Listing listing = statements
                    .of(states.at(mark, cursor.block), entity, period)
                    .filter(found -> Cursor.at(cursor.place, found.head()).equals(cursor))
                    .orElseThrow(Cursor::foreign);
            return reply(new JsonObject(), listing, cursor.place, details);
        }
        return statements
                .of(states.at(mark), entity, period)
                .map(listing -> reply(listing.head().toJson(), listing, listing.start(), details))
                .orElseGet(() -> Response.json(202, new JsonObject().put("status", "pending"))
                        .with("Retry-After", "1"));
    }

    private Response reply(JsonObject start, Listing listing, Place from, boolean details) {
        StatementPages.Page page = listing.page(
                        from,
                        MAX_PAGE_BYTES - start.encode().length,
                        ids -> details && !ids.isEmpty() ? Accepted.detailsIn(table, ids) : Map.of())
                .orElseThrow(Cursor::foreign);
        Optional<String> next = Optional.ofNullable(page.next())
                .map(place -> Cursor.at(place, listing.head()).encode());
        return Response.json(
                200, start.put(StatementFile.RECORDS, page.entries()).putOrNull("next_cursor", next));
    }

    /** Asking for the state of a block from before the upgrade would pass for damage to the bucket. */
    private long firstBlockWithState(Mark mark) {
        return table.get(Keys.position(
                        Upgrade.to(StateRecord.LEVEL, mark.ledgerId()).id()))
                .map(position -> Position.read(position).block())
                .orElse(1L);
    }

    private static Period periodOf(JsonObject query) {
        Instant since = Query.time(query, "since").orElse(null);
        Instant until = Query.time(query, "until").orElse(null);
        if (since != null && until != null && until.isBefore(since)) {
            throw JsonException.at("until", "must not be before since");
        }
        Period period = new Period(since, until).inWholeSeconds();
        requireWritable("since", period.since());
        requireWritable("until", period.until());
        return period;
    }

    private static void requireWritable(String name, @Nullable Instant time) {
        if (time != null && Rfc3339.parse(time.toString()).isEmpty()) {
            throw JsonException.at(name, "must be no later than 9999-12-31T23:59:59Z");
        }
    }

    /**
     * A place in one statement. It grants nothing, since a member may ask for any of the entity's records.
     *
     * @param scope tells this entity, period and checkpoint from others
     */
    private record Cursor(long block, Place place, long scope) {
        private static final int BYTES = 3 * Long.BYTES + Integer.BYTES;

        static Cursor at(Place place, StatementHead head) {
            String scope = head.entity() + " " + head.period().since() + " "
                    + head.period().until() + " " + head.state().checkpoint().commitment();
            return new Cursor(
                    head.state().checkpoint().number(),
                    place,
                    ByteBuffer.wrap(Hash.sha3(scope.getBytes(UTF_8)).bytes()).getLong());
        }

        static Cursor read(String text) {
            if (!text.matches("[-_0-9A-Za-z]{" + Math.ceilDiv(4 * BYTES, 3) + "}")) {
                throw foreign();
            }
            ByteBuffer in = ByteBuffer.wrap(Base64.getUrlDecoder().decode(text));
            return new Cursor(in.getLong(), new Place(in.getLong(), in.getInt()), in.getLong());
        }

        String encode() {
            ByteBuffer out = ByteBuffer.allocate(BYTES)
                    .putLong(block)
                    .putLong(place.segment())
                    .putInt(place.record())
                    .putLong(scope);
            return Base64.getUrlEncoder().withoutPadding().encodeToString(out.array());
        }

        static JsonException foreign() {
            return JsonException.at("cursor", "is not one that this statement gave out, for this period");
        }
    }
}
