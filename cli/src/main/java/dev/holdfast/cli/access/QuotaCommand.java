package dev.holdfast.cli.access;

import dev.holdfast.cli.connection.LedgerAction;
import dev.holdfast.cli.terminal.Exit;
import dev.holdfast.cli.terminal.Failure;
import dev.holdfast.client.EntityClient;
import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.json.JsonObject;
import java.io.IOException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "quota",
        description = "Limit the anchors and events that an entity may add in a day. For the operator.")
public final class QuotaCommand extends LedgerAction {
    @Parameters(paramLabel = "N|none", description = "The most for each day in UTC, or none to lift the limit.")
    String limit = "";

    @Option(names = "--entity", paramLabel = "ENTITY", required = true, description = "The entity.")
    @Nullable
    EntityId entity;

    @Override
    protected Exit run(Context in) throws IOException {
        EntityClient client = in.connection().operator().entity(Objects.requireNonNull(entity));
        JsonObject result = new JsonObject().put("entity_id", entity);
        if (limit.equalsIgnoreCase("none")) {
            client.removeQuota();
            in.out().json(result.putOrNull("daily_quota", null));
            in.out().line("Entity " + entity + " has no quota.");
        } else if (limit.matches("[0-9]{1,15}")) {
            long quota = Long.parseLong(limit);
            client.setQuota(quota);
            in.out().show(result.put("daily_quota", quota));
        } else {
            throw Failure.usage(limit + " is not a quota", "Write a whole number in digits, such as 5000, or none.");
        }
        return Exit.DONE;
    }
}
