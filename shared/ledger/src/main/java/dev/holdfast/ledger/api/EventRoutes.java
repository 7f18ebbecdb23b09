package dev.holdfast.ledger.api;

import dev.holdfast.ledger.accept.IdempotencyKey;
import dev.holdfast.ledger.http.Response;
import dev.holdfast.ledger.id.EventType;
import dev.holdfast.ledger.intake.EventIntake;
import dev.holdfast.ledger.intake.Intake;
import dev.holdfast.ledger.json.JsonException;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.kind.EventKind;
import dev.holdfast.ledger.payload.Event;
import dev.holdfast.ledger.state.Entity;
import dev.holdfast.ledger.store.Index;
import dev.holdfast.ledger.store.Table;
import dev.holdfast.ledger.usage.Quotas;
import java.util.List;

/** Appending, reading and listing events. */
final class EventRoutes {
    private final Table table;
    private final EventIntake events;
    private final RecordViews records;
    private final Gate gate;

    EventRoutes(Intake intake, Gate gate, Quotas quotas) {
        this.table = intake.table();
        this.events = new EventIntake(intake, quotas);
        this.records = new RecordViews(table);
        this.gate = gate;
    }

    List<Route> routes() {
        return List.of(
                Route.of("POST", "/v1/events", this::append),
                Route.of(
                        "GET",
                        "/v1/events/{id}",
                        call -> Response.json(200, records.view(records.require(call, Event.class), call.caller()))),
                Route.listing("/v1/entities/{entity_id}/events", this::list, "order", "since", "until", "event_type"));
    }

    private Response append(Call call) {
        call.caller().requireKey();
        IdempotencyKey key = call.idempotencyKey()
                .orElseThrow(() -> JsonException.at(
                        IdempotencyKey.HEADER, "is a required header, so that a retry cannot append the event twice"));
        JsonObject body = call.body();
        gate.requireKeepingUp();
        return records.reply(events.append(call.caller(), call.ledgerId(), key, body), "/v1/events", call.caller());
    }

    private Response list(Call call) {
        Entity entity = records.readableEntity(call);
        EventType type = call.query().has("event_type") ? EventType.read(call.query(), "event_type") : null;
        return records.page(
                call,
                Pager.byTime(table, Index.BY_ENTITY, List.of(EventKind.listing(entity.id()))),
                record -> type == null || ((Event) record.body()).type().equals(type));
    }
}
