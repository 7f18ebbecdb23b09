package dev.holdfast.cli.access;

import dev.holdfast.cli.connection.LedgerAction;
import dev.holdfast.cli.query.ListOptions;
import dev.holdfast.cli.terminal.Exit;
import dev.holdfast.client.EntityView;
import dev.holdfast.client.LedgerClient;
import dev.holdfast.client.MemberView;
import dev.holdfast.ledger.id.EntityId;
import java.io.IOException;
import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "usage",
        description = "Show how many anchors and events each entity added in a day, and its daily quota.")
public final class UsageCommand extends LedgerAction {
    @Option(
            names = "--entity",
            paramLabel = "ENTITY",
            description = "Only this entity (default: the key's own, or all for the operator).")
    @Nullable
    EntityId entity;

    @Option(names = "--day", paramLabel = "DATE", description = "A day in UTC, as 2026-03-01 (default: today).")
    @Nullable
    LocalDate day;

    @Mixin
    ListOptions list = new ListOptions();

    @Override
    protected Exit run(Context in) throws IOException {
        LedgerClient client = in.connection().operator();
        Stream<EntityId> entities = Optional.ofNullable(entity)
                .or(() -> client.me().map(MemberView::entityId))
                .map(Stream::of)
                .orElseGet(() -> client.entities().map(EntityView::id));
        list.print(
                entities.map(id -> client.entity(id).usage(day).toJson().without("complete")),
                List.of("entity_id", "day", "anchors", "events", "daily_quota"),
                List.of(),
                in.out());
        return Exit.DONE;
    }
}
