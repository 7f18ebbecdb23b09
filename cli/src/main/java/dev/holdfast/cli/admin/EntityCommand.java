package dev.holdfast.cli.admin;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.holdfast.cli.config.Location;
import dev.holdfast.cli.config.SelectedLedger;
import dev.holdfast.cli.connection.Connection;
import dev.holdfast.cli.connection.EntityAction;
import dev.holdfast.cli.connection.LedgerAction;
import dev.holdfast.cli.query.ListOptions;
import dev.holdfast.cli.query.PeriodOptions;
import dev.holdfast.cli.terminal.Environment;
import dev.holdfast.cli.terminal.Exit;
import dev.holdfast.cli.terminal.Failure;
import dev.holdfast.cli.terminal.Output;
import dev.holdfast.client.EntityClient;
import dev.holdfast.client.EntityView;
import dev.holdfast.client.LedgerClient;
import dev.holdfast.client.NewEntity;
import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.payload.EntityStatus;
import dev.holdfast.ledger.payload.EntityType;
import dev.holdfast.ledger.payload.Role;
import dev.holdfast.ledger.payload.Visibility;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "entity",
        description = "Create, list and change the organisations that anchor.",
        subcommands = {
            EntityCommand.Create.class,
            EntityCommand.ListAll.class,
            EntityCommand.Show.class,
            EntityCommand.Update.class,
            EntityCommand.Recover.class,
            EntityCommand.Changes.class
        })
public final class EntityCommand {
    private static NewKeyOptions.Keeper keyring(LedgerAction.Context in, EntityId entity) {
        return key -> in.connection().saveKey(entity, key).stream().toList();
    }

    @Command(name = "create", description = "Register an entity, and make its first admin. For the operator.")
    static final class Create extends LedgerAction {
        @Parameters(paramLabel = "ENTITY", description = "Its ID: lower-case letters, digits and . _ : -")
        @Nullable
        EntityId id;

        @Option(names = "--name", paramLabel = "NAME", description = "Its full name (default: the ID).")
        @Nullable
        String name;

        @Option(
                names = "--type",
                paramLabel = "TYPE",
                description = "hub_corp, hub_nonprofit, foundation or other (default).")
        EntityType type = EntityType.OTHER;

        @Option(names = "--jurisdiction", paramLabel = "CODE", description = "Where it is registered, such as US-DE.")
        String jurisdiction = "";

        @Option(names = "--public", description = "Let anyone read its anchors and events, for good.")
        boolean isPublic;

        @Option(names = "--draft", description = "Let it anchor only once it is made active.")
        boolean draft;

        @Option(names = "--require-signatures", description = "Accept only anchors that their submitter has signed.")
        boolean requireSignatures;

        @Mixin
        NewKeyOptions key = new NewKeyOptions();

        @Override
        protected Connection open(SelectedLedger selected, Environment env, Output out) throws IOException {
            return Connection.openOrCreate(selected, env, out);
        }

        @Override
        protected Exit run(Context in) throws IOException {
            EntityId entity = requireNonNull(id);
            NewEntity wanted = NewEntity.named(entity, requireNonNullElse(name, entity.value()))
                    .type(type)
                    .jurisdiction(jurisdiction)
                    .visibility(isPublic ? Visibility.PUBLIC : Visibility.PRIVATE)
                    .status(draft ? EntityStatus.DRAFT : EntityStatus.ACTIVE)
                    .requireSignatures(requireSignatures);
            JsonObject about = new JsonObject().put("entity_id", entity).put("role", Role.ADMIN);
            key.issue(in, about, () -> in.connection().operator().register(wanted), keyring(in, entity));
            return Exit.DONE;
        }
    }

    @Command(name = "list", description = "List the public entities. The operator sees all entities.")
    static final class ListAll extends LedgerAction {
        @Mixin
        ListOptions list = new ListOptions();

        @Override
        protected Exit run(Context in) throws IOException {
            Connection connection = in.connection();
            LedgerClient client = connection.location() instanceof Location.Embedded
                    ? connection.operator()
                    : connection.reader(null);
            list.print(
                    client.entities().map(EntityView::toJson),
                    List.of("entity_id", "status", "visibility", "display_name"),
                    List.of(
                            "entity_type",
                            "jurisdiction_code",
                            "require_signatures",
                            "created_at",
                            "disclose_standing"),
                    in.out());
            return Exit.DONE;
        }
    }

    @Command(name = "show", description = "Show an entity.")
    static final class Show extends EntityAction {
        @Override
        protected Exit run(Context in) throws IOException {
            in.out().show(asReader(in).describe().toJson());
            return Exit.DONE;
        }
    }

    @Command(name = "update", description = "Change an entity's name, status or settings.")
    static final class Update extends EntityAction {
        @Option(
                names = "--status",
                paramLabel = "STATUS",
                description = "active, suspended (by the operator alone), or dissolved, which is final.")
        @Nullable
        EntityStatus status;

        @Option(
                names = "--require-signatures",
                arity = "1",
                paramLabel = "BOOL",
                description = "true or false. For an admin.")
        @Nullable
        Boolean requireSignatures;

        @Option(
                names = "--disclose-standing",
                arity = "1",
                paramLabel = "BOOL",
                description = "Whether a receipt's holder may learn if it is still current. For an admin.")
        @Nullable
        Boolean discloseStanding;

        @Option(names = "--name", paramLabel = "NAME", description = "A new full name. The ID stays. For an admin.")
        @Nullable
        String name;

        @Override
        protected Exit run(Context in) throws IOException {
            boolean updates = status != null || requireSignatures != null;
            if (!updates && name == null && discloseStanding == null) {
                throw Failure.usage(
                        "there is nothing to change",
                        "Give --name, --status, --require-signatures or --disclose-standing.");
            }
            EntityView changed = name == null ? null : asMember(in).rename(name);
            if (discloseStanding != null) {
                changed = asMember(in).discloseStanding(discloseStanding);
            }
            if (updates) {
                // A remote ledger gets the user's one key either way; an embedded one has both at hand.
                EntityClient client = requireSignatures == null ? asOperator(in) : asMember(in);
                changed = client.update(status, requireSignatures);
            }
            in.out().show(requireNonNull(changed).toJson());
            in.connection().sealNow();
            return Exit.DONE;
        }
    }

    @Command(
            name = "recover",
            description = "Give an entity a new admin, if its admins have lost their keys. For the operator.")
    static final class Recover extends LedgerAction {
        @Parameters(paramLabel = "ENTITY", description = "The entity.")
        @Nullable
        EntityId id;

        @Mixin
        NewKeyOptions key = new NewKeyOptions();

        @Override
        protected Exit run(Context in) throws IOException {
            EntityId entity = requireNonNull(id);
            JsonObject about = new JsonObject().put("entity_id", entity).put("role", Role.ADMIN);
            key.issue(in, about, in.connection().operator().entity(entity)::recover, keyring(in, entity));
            return Exit.DONE;
        }
    }

    @Command(
            name = "changes",
            description = "List the records of an entity's grants, revocations, keys, names and credits.")
    static final class Changes extends EntityAction {
        @Mixin
        PeriodOptions list = new PeriodOptions();

        @Override
        protected Exit run(Context in) throws IOException {
            List<String> first =
                    List.of("timestamp", "kind", "actor", "address", "role", "roles", "amount", "entity_status");
            // CSV keeps its earlier columns in their places.
            List<String> rest =
                    list.isCsv() ? List.of("require_signatures", "record_id", "status") : List.of("record_id");
            List<String> names = List.of("actor_name", "address_name", "name", "display_name", "disclose_standing");
            list.print(
                    asMember(in).changes(list.filter()),
                    Stream.of(first, rest, names).flatMap(List::stream).toList(),
                    List.of(),
                    in.out());
            return Exit.DONE;
        }
    }
}
