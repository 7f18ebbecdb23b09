package dev.holdfast.cli.access;

import dev.holdfast.cli.config.LedgerOptions;
import dev.holdfast.cli.config.SelectedLedger;
import dev.holdfast.cli.signin.SavedLogins;
import dev.holdfast.cli.signin.SavedLogins.Login;
import dev.holdfast.cli.terminal.Action;
import dev.holdfast.cli.terminal.Environment;
import dev.holdfast.cli.terminal.Exit;
import dev.holdfast.cli.terminal.Failure;
import dev.holdfast.cli.terminal.Output;
import dev.holdfast.client.LedgerClient;
import dev.holdfast.client.RefusedException;
import dev.holdfast.client.UnavailableException;
import dev.holdfast.client.access.Session;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.problem.Code;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "logout", description = "End the session of holdfast login, and delete its key from this computer.")
public final class LogoutCommand implements Action {
    private static final Duration PATIENCE = Duration.ofSeconds(1);

    @Mixin
    LedgerOptions where = new LedgerOptions();

    @Option(names = "--forget", description = "Also let another URL use this sign-in, as after the ledger has moved.")
    boolean forget;

    @Override
    public Exit run(Environment env, Output out) throws IOException {
        SelectedLedger selected = where.select(env);
        SavedLogins logins = new SavedLogins(env);
        Optional<Login> login = logins.find(selected.location());
        Optional<Session> session = login.flatMap(Login::session);
        // The key leaves this computer even if the ledger cannot be told.
        if (forget) {
            logins.forget(selected.location());
        } else if (login.isPresent()) {
            logins.save(login.get().with(Optional.empty()));
        }
        session.ifPresent(open -> end(login.orElseThrow(), open));

        out.json(new JsonObject().put("signed_out", session.isPresent()));
        out.line((session.isPresent() ? "Signed out of " : "You have no session with ") + selected.location());
        if (selected.key().isPresent()) {
            out.warn("the API key in HOLDFAST_API_KEY or the profile is no session of holdfast login, and still works");
        }
        return Exit.DONE;
    }

    private static void end(Login login, Session session) {
        try (LedgerClient ledger = LedgerClient.at(login.ledger().url())) {
            ledger.withPatience(PATIENCE).withKey(session.apiKey()).signOut();
        } catch (RefusedException | UnavailableException | IllegalArgumentException e) {
            boolean isOver = e instanceof RefusedException refusal && refusal.is(Code.UNAUTHENTICATED);
            if (!isOver) {
                throw Failure.unchecked(
                        "the key is deleted here, but the ledger did not end the session: " + e.getMessage(),
                        "It ends by itself at " + session.expiresAt() + ".");
            }
        }
    }
}
