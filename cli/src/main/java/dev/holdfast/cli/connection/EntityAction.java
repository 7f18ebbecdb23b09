package dev.holdfast.cli.connection;

import dev.holdfast.cli.terminal.Failure;
import dev.holdfast.client.EntityClient;
import dev.holdfast.client.LedgerClient;
import dev.holdfast.ledger.id.EntityId;
import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A command that reads or changes one entity's data. */
public abstract class EntityAction extends LedgerAction {
    @Option(names = "--entity", paramLabel = "ENTITY", description = "The entity (default: the key's own).")
    protected @Nullable EntityId entity;

    protected final EntityId entityId(Context in) throws IOException {
        Optional<EntityId> named = Optional.ofNullable(entity).or(in.selected()::entity);
        if (named.isEmpty() && !Connection.mayHaveKey(in.selected(), in.env())) {
            throw Failure.usage(
                    "no entity is selected", "Add --entity NAME, or put a member's key in HOLDFAST_API_KEY.");
        }
        return named.isPresent() ? named.get() : in.connection().member(null).entity();
    }

    /** A client with the user's key if there is one. A public entity can be read without. */
    protected final LedgerClient reader(Context in) throws IOException {
        return in.connection().reader(entity);
    }

    protected final EntityClient asReader(Context in) throws IOException {
        return reader(in).entity(entityId(in));
    }

    protected final EntityClient asMember(Context in) throws IOException {
        Connection.Member member = in.connection().member(entity);
        return member.client().entity(member.entity());
    }

    protected final EntityClient asOperator(Context in) throws IOException {
        return in.connection().operator().entity(entityId(in));
    }
}
