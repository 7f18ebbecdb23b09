package dev.holdfast.cli.access;

import dev.holdfast.cli.config.LedgerOptions;
import dev.holdfast.cli.config.Location;
import dev.holdfast.cli.config.SelectedLedger;
import dev.holdfast.cli.connection.Connection;
import dev.holdfast.cli.signin.BrowserFlow;
import dev.holdfast.cli.signin.DeviceFlow;
import dev.holdfast.cli.signin.IdToken;
import dev.holdfast.cli.signin.Provider;
import dev.holdfast.cli.signin.SavedLogins;
import dev.holdfast.cli.signin.SavedLogins.Login;
import dev.holdfast.cli.signin.SignedIn;
import dev.holdfast.cli.terminal.Action;
import dev.holdfast.cli.terminal.Environment;
import dev.holdfast.cli.terminal.Exit;
import dev.holdfast.cli.terminal.Failure;
import dev.holdfast.cli.terminal.Output;
import dev.holdfast.client.LedgerView;
import dev.holdfast.client.MemberView;
import dev.holdfast.client.access.Session;
import dev.holdfast.ledger.id.Address;
import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.json.JsonObject;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "login",
        sortOptions = false,
        description = {
            "Sign in to a ledger with your company account, or accept an invitation.",
            "Later commands for the same URL use the session. An invitation's key is saved in a profile."
        })
public final class LoginCommand implements Action {
    private static final List<String> ONLY_FOR_JOBS = List.of("https://token.actions.githubusercontent.com");

    @Parameters(paramLabel = "LINK", arity = "0..1", description = "An invitation's link.")
    @Nullable
    String link;

    @Mixin
    LedgerOptions where = new LedgerOptions();

    @Option(names = "--entity", paramLabel = "ENTITY", description = "The entity, if you are a member of several.")
    @Nullable
    EntityId entity;

    @Option(names = "--member", paramLabel = "ADDRESS", description = "The member, if several match you.")
    @Nullable
    Address member;

    @Option(names = "--for", paramLabel = "TIME", description = "How long the session lasts: 1m to 12h (default: 8h).")
    Duration lifetime = Duration.ofHours(8);

    @Option(names = "--issuer", paramLabel = "URL", description = "Which of the ledger's providers to sign in at.")
    @Nullable
    String issuer;

    @Option(names = "--browser", description = "Use a browser on this computer, and not a code that you type in.")
    boolean browser;

    @Option(names = "--port", paramLabel = "N", description = "The port that the browser returns to (default: any).")
    int port;

    @Override
    public Exit run(Environment env, Output out) throws IOException {
        if (link != null) {
            InvitationLink.parse(link).accept(where, env, out);
            return Exit.DONE;
        }
        if (lifetime.compareTo(Duration.ofMinutes(1)) < 0 || lifetime.compareTo(Duration.ofHours(12)) > 0) {
            throw Failure.usage("--for must be from 1m to 12h", "");
        }
        if (port < 0 || port > 0xFFFF) {
            throw Failure.usage("--port must be from 0 to 65535", "");
        }
        SelectedLedger selected = where.select(env);
        if (!(selected.location() instanceof Location.Remote remote)) {
            throw Failure.usage("signing in needs a ledger's URL", "Add --url URL, or give an invitation's link.");
        }
        try (Connection connection = Connection.open(selected, env, out)) {
            connection.requireConfidential();
            Session session =
                    signIn(connection, remote, Optional.ofNullable(entity).or(selected::entity), env, out);
            MemberView me = Connection.identify(connection.withKey(session.apiKey()));
            out.line("Signed in to " + remote);
            out.show(describe(me).put("expires_at", session.expiresAt()));
        }
        if (selected.key().isPresent()) {
            out.warn(
                    "commands use the API key in HOLDFAST_API_KEY or the profile, and not this session, while it is set");
        } else {
            out.line("Next: holdfast anchor FILE" + selected.repeat());
        }
        return Exit.DONE;
    }

    private Session signIn(
            Connection connection, Location.Remote remote, Optional<EntityId> wanted, Environment env, Output out)
            throws IOException {
        SavedLogins logins = new SavedLogins(env);
        Optional<Login> before = logins.find(remote);
        String client = connection
                .ledger()
                .signInClient()
                .orElseThrow(() -> Failure.failed(
                        "the ledger at " + remote + " offers no sign-in for people",
                        "Ask an admin of your entity for an invitation, and run holdfast login LINK."));
        Login login = new Login(remote, chooseIssuer(connection.ledger(), before), client, Optional.empty());
        logins.requireOwnClient(login);

        Provider provider = Provider.discover(login.issuer(), client, remote.url());
        out.note(remote + " will get your sign-in to the application " + client + " at " + login.issuer()
                + ". Go on only if that application is this ledger's.");
        IdToken token = browser || port != 0 || !provider.hasDeviceFlow()
                ? BrowserFlow.run(provider, port, env.random(), out)
                : DeviceFlow.run(provider, out);
        Session session = token.exchange(connection.keyless(), wanted.orElse(null), member, lifetime);
        logins.save(login.with(Optional.of(session)));
        before.flatMap(Login::session).ifPresent(old -> SignedIn.endQuietly(connection.keyless(), old));
        return session;
    }

    private String chooseIssuer(LedgerView ledger, Optional<Login> before) {
        List<String> trusted = ledger.issuers();
        if (issuer != null && !trusted.contains(issuer)) {
            throw Failure.usage("the ledger does not trust that issuer", "Choose from: " + String.join(", ", trusted));
        }
        return Optional.ofNullable(issuer)
                .or(() -> before.map(Login::issuer).filter(trusted::contains))
                .or(() -> trusted.stream()
                        .filter(url -> !ONLY_FOR_JOBS.contains(url))
                        .findFirst())
                .orElseThrow(() -> Failure.failed("the ledger names no issuer for people", "Tell its operator."));
    }

    static JsonObject describe(MemberView me) {
        return new JsonObject()
                .put("entity_id", me.entityId())
                .put("address", me.address())
                .put("name", me.name())
                .put("roles", me.roles());
    }
}
