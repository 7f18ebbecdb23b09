package dev.holdfast.cli.admin;

import static java.util.Objects.requireNonNull;

import dev.holdfast.cli.config.Location;
import dev.holdfast.cli.connection.Connection;
import dev.holdfast.cli.connection.EntityAction;
import dev.holdfast.cli.query.ListOptions;
import dev.holdfast.cli.terminal.Exit;
import dev.holdfast.cli.terminal.Failure;
import dev.holdfast.client.EntityClient;
import dev.holdfast.client.MemberView;
import dev.holdfast.ledger.id.Address;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.payload.Role;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "role",
        description = "List and name an entity's members, and grant and revoke their roles.",
        subcommands = {
            RoleCommand.ListAll.class,
            RoleCommand.Grant.class,
            RoleCommand.Name.class,
            RoleCommand.Revoke.class
        })
public final class RoleCommand {
    @Command(name = "list", description = "List the members and their roles.")
    static final class ListAll extends EntityAction {
        @Mixin
        ListOptions list = new ListOptions();

        @Override
        protected Exit run(Context in) throws IOException {
            list.print(
                    asMember(in).members().map(MemberView::toJson),
                    List.of("address", "roles", "signing_key", "name", "name_record"),
                    List.of("identity", "identity_record", "invited_until"),
                    in.out());
            return Exit.DONE;
        }
    }

    @Command(
            name = "grant",
            description = {
                "Admit a new member with a role, or give a member another. For an admin or the board.",
                "admin, secretary and treasurer may anchor. Every role may read."
            })
    static final class Grant extends EntityAction {
        @Parameters(
                paramLabel = "ROLE",
                description =
                        "admin, board, treasurer, secretary, operator, accountant, approver, payout_executor or auditor.")
        Role role = Role.AUDITOR;

        @Option(names = "--to", paramLabel = "ADDRESS", description = "An existing member (default: a new one).")
        @Nullable
        Address member;

        @Option(names = "--name", paramLabel = "NAME", description = "The member's name, as for role name.")
        @Nullable
        String name;

        @Option(
                names = "--issuer",
                paramLabel = "URL",
                description = "Grant it to whoever signs in at this provider with each --claim, and make no key.")
        @Nullable
        String issuer;

        @Option(
                names = "--claim",
                paramLabel = "NAME=VALUE",
                description = "What their ID token must say, such as email=ada@example.org. May be repeated.")
        List<String> claims = new ArrayList<>();

        @Mixin
        NewKeyOptions key = new NewKeyOptions();

        @Override
        protected Exit run(Context in) throws IOException {
            EntityClient client = asMember(in);
            JsonObject about = new JsonObject().put("role", role).put("name", name);
            if (issuer != null || !claims.isEmpty()) {
                grantToIdentity(client, about, in);
            } else if (member == null) {
                key.issue(
                        in, about, () -> name == null ? client.admit(role) : client.admit(role, name), _ -> List.of());
            } else if (key.file != null) {
                throw Failure.usage("an existing member keeps their key", "Leave out --to or --key-out.");
            } else {
                // The name goes first, since giving it again is harmless if the grant then fails.
                if (name != null) {
                    client.name(member, name);
                }
                in.out().show(about.put("address", member).put("record_id", client.grant(member, role)));
                in.connection().sealNow();
            }
            return Exit.DONE;
        }

        private void grantToIdentity(EntityClient client, JsonObject about, Context in) {
            if (issuer == null || claims.isEmpty() || member != null || key.file != null) {
                throw Failure.usage(
                        "an identity is an --issuer and at least one --claim", "Give both, without --to or --key-out.");
            }
            if (in.connection().location() instanceof Location.Embedded) {
                throw Failure.usage(
                        "only a ledger that is served knows its issuers",
                        "Run this with the --url of holdfast serve, and an admin's key in HOLDFAST_API_KEY.");
            }
            Map<String, String> required = new LinkedHashMap<>();
            for (String claim : claims) {
                String[] parts = claim.split("=", 2);
                // Taking the last of two values would admit someone whom the admin may not have meant.
                if (parts.length < 2 || required.put(parts[0], parts[1]) != null) {
                    throw Failure.usage("--claim " + claim + " is not valid", "Write NAME=VALUE, once for each name.");
                }
            }
            Address address = client.grantToIdentity(role, issuer, required, name);
            in.out().show(about.put("address", address).put("issuer", issuer).put("claims", required));
        }
    }

    @Command(
            name = "name",
            description = {
                "Give a member a name, or a new one. For an admin or the board.",
                "The entity's members see it, and it goes into the receipts of that member's later anchors."
            })
    static final class Name extends EntityAction {
        @Parameters(paramLabel = "NAME", description = "The name. An admin can erase it.")
        String name = "";

        @Option(names = "--of", paramLabel = "ADDRESS", description = "A present or former member (default: you).")
        @Nullable
        Address member;

        @Override
        protected Exit run(Context in) throws IOException {
            if (name.strip().matches("(?i)0x[0-9a-f]{40}")) {
                throw Failure.usage(name + " is an address, not a name", "Write: holdfast role name NAME --of ADDRESS");
            }
            Address named = member != null
                    ? member
                    : Connection.identify(in.connection().member(entity).client())
                            .address();
            RecordId record = asMember(in).name(named, name);
            in.out()
                    .show(new JsonObject()
                            .put("address", named)
                            .put("name", name.strip())
                            .put("record_id", record));
            in.connection().sealNow();
            return Exit.DONE;
        }
    }

    @Command(
            name = "revoke",
            description = "Revoke a member's roles, with effect from their next request. For an admin or the board.")
    static final class Revoke extends EntityAction {
        @Parameters(paramLabel = "ADDRESS", description = "The member.")
        @Nullable
        Address member;

        @Option(names = "--role", paramLabel = "ROLE", description = "Only this role (default: all).")
        @Nullable
        Role role;

        @Override
        protected Exit run(Context in) throws IOException {
            if (role == null) {
                asMember(in).revokeAll(requireNonNull(member));
            } else {
                asMember(in).revoke(requireNonNull(member), role);
            }
            in.out().show(new JsonObject().put("address", member).put("revoked", role == null ? "all" : role));
            in.connection().sealNow();
            return Exit.DONE;
        }
    }
}
