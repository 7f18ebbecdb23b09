package dev.holdfast.cli.signin;

import dev.holdfast.cli.config.Location;
import dev.holdfast.cli.config.SelectedLedger;
import dev.holdfast.cli.terminal.Environment;
import dev.holdfast.cli.terminal.Failure;
import dev.holdfast.cli.terminal.Output;
import dev.holdfast.client.LedgerClient;
import dev.holdfast.client.LedgerView;
import dev.holdfast.client.RefusedException;
import dev.holdfast.client.UnavailableException;
import dev.holdfast.client.access.Session;
import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.problem.Code;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The session of a command that was given no key for a remote ledger: that of {@code holdfast login}, or else one bought
 * with the CI job's token. It is looked for only when a key is needed.
 */
public final class SignedIn implements AutoCloseable {
    /** Hashing can take hours. The key stays in memory, and the session is ended with the command. */
    private static final Duration JOB_LIFETIME = Duration.ofHours(12);

    private final SelectedLedger selected;
    private final LedgerClient keyless;
    private final LedgerView ledger;
    private final Environment env;
    private Optional<Session> session = Optional.empty();
    private boolean isJobs;

    public SignedIn(SelectedLedger selected, LedgerClient keyless, LedgerView ledger, Environment env) {
        this.selected = selected;
        this.keyless = keyless;
        this.ledger = ledger;
        this.env = env;
    }

    /** Whether there may be a session. It opens no socket. */
    public static boolean isPossible(SelectedLedger selected, Environment env) {
        return selected.location() instanceof Location.Remote
                && (JobToken.isOffered(env) || saved(selected, env).isPresent());
    }

    /** @param entity the one to sign in for, if the job's identity is in several */
    public Optional<Session> session(Optional<EntityId> entity) {
        if (session.isEmpty() && selected.location() instanceof Location.Remote) {
            session = saved(selected, env).map(this::requireOpen).or(() -> ofJob(entity.orElse(null)));
        }
        return session;
    }

    /** A job that cannot sign in may still read what is public, as it could if it had no token. */
    public Optional<Session> forReading(Optional<EntityId> entity, Output out) {
        try {
            return session(entity);
        } catch (Failure e) {
            if (saved(selected, env).isPresent()) {
                throw e;
            }
            out.warn("reading only what is public, because " + e.getMessage());
            return Optional.empty();
        }
    }

    private static Optional<Session> saved(SelectedLedger selected, Environment env) {
        try {
            return new SavedLogins(env).find(selected.location()).flatMap(SavedLogins.Login::session);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The ledger is asked, since it is its clock that counts. */
    private Session requireOpen(Session saved) {
        try {
            keyless.withKey(saved.apiKey()).me();
            return saved;
        } catch (IllegalArgumentException e) {
            throw Failure.usage("the saved session cannot be used: " + e.getMessage(), signInAgain());
        } catch (RefusedException e) {
            if (!e.is(Code.UNAUTHENTICATED)) {
                throw e;
            }
            String why = env.clock().instant().isBefore(saved.expiresAt())
                    ? " was ended, or your roles were revoked"
                    : " expired at " + saved.expiresAt();
            throw Failure.failed("your session with " + selected.location() + why, signInAgain());
        }
    }

    private String signInAgain() {
        return "Sign in again: holdfast login" + selected.repeat();
    }

    private Optional<Session> ofJob(@Nullable EntityId entity) {
        if (!JobToken.isOffered(env) || ledger.issuers().isEmpty()) {
            return Optional.empty();
        }
        LedgerId audience = JobToken.audience(selected, env);
        Session bought = JobToken.fetch(audience, env).exchange(keyless, entity, null, JOB_LIFETIME);
        isJobs = true;
        return Optional.of(bought);
    }

    @Override
    public void close() {
        if (isJobs) {
            session.ifPresent(open -> endQuietly(keyless, open));
        }
    }

    /** For a session whose key is about to be lost, so that a failure only lets it run out by itself. */
    public static void endQuietly(LedgerClient ledger, Session session) {
        try {
            ledger.withPatience(Duration.ZERO).withKey(session.apiKey()).signOut();
        } catch (RefusedException | UnavailableException | IllegalArgumentException _) {
            // See above.
        }
    }
}
