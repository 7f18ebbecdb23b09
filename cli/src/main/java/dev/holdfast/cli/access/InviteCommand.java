package dev.holdfast.cli.access;

import dev.holdfast.cli.config.Location;
import dev.holdfast.cli.connection.EntityAction;
import dev.holdfast.cli.terminal.Exit;
import dev.holdfast.cli.terminal.Failure;
import dev.holdfast.client.access.Invitation;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.payload.Role;
import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "invite", description = "Make a link that admits one new member. For an admin or the board.")
public final class InviteCommand extends EntityAction {
    @Parameters(paramLabel = "ROLE", description = "The new member's role, as for role grant.")
    Role role = Role.AUDITOR;

    @Option(names = "--name", paramLabel = "NAME", description = "The member's name, as for role name.")
    @Nullable
    String name;

    @Option(names = "--for", paramLabel = "TIME", description = "How long the link works: 1m to 30d (default: 7d).")
    Duration lifetime = Duration.ofDays(7);

    @Override
    protected Exit run(Context in) throws IOException {
        if (in.connection().location() instanceof Location.Embedded) {
            throw Failure.usage(
                    "a link needs a ledger that is served",
                    "Start holdfast serve, and run this with its --url and an admin's key in HOLDFAST_API_KEY.");
        }
        if (lifetime.compareTo(Duration.ofMinutes(1)) < 0 || lifetime.compareTo(Duration.ofDays(30)) > 0) {
            throw Failure.usage("--for must be from 1m to 30d", "");
        }
        Invitation invitation = asMember(in).invite(role, name, lifetime);
        // A server that knows no public address of its own gives only the path.
        String base =
                invitation.link().startsWith("/") ? in.connection().location().toString() : "";
        in.out()
                .show(new JsonObject()
                        .put("role", role)
                        .put("name", name)
                        .put("address", invitation.address())
                        .put("expires_at", invitation.expiresAt())
                        .put("link", base + invitation.link()));
        in.out()
                .line(
                        "Whoever uses the link first becomes this member, so send it privately. They run: holdfast login LINK");
        in.out()
                .line("To cancel it: holdfast role revoke " + invitation.address()
                        + in.selected().repeatFor(entity));
        return Exit.DONE;
    }
}
