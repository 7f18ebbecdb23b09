package dev.holdfast.cli.access;

import dev.holdfast.cli.config.LedgerOptions;
import dev.holdfast.cli.config.Location;
import dev.holdfast.cli.config.Profile;
import dev.holdfast.cli.config.SelectedLedger;
import dev.holdfast.cli.connection.Connection;
import dev.holdfast.cli.terminal.Environment;
import dev.holdfast.cli.terminal.Failure;
import dev.holdfast.cli.terminal.Output;
import dev.holdfast.client.Credentials;
import dev.holdfast.client.RefusedException;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.local.EmbeddedLedger;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An invitation as its link spells it. The secret goes only to the ledger that the link names, and does not print. */
final class InvitationLink {
    private static final Pattern FORM = Pattern.compile("<?([^#<]+)/app/#invitation=(hfi_[\\w-]{1,512})>?");
    private static final String ASK_AGAIN = "Ask the admin to revoke that member and send a new invitation.";

    private final Location.Remote ledger;
    private final String secret;

    private InvitationLink(Location.Remote ledger, String secret) {
        this.ledger = ledger;
        this.secret = secret;
    }

    /** Mail programs put angle brackets around a link. */
    static InvitationLink parse(String text) {
        Matcher parts = FORM.matcher(text.strip());
        if (!parts.matches()) {
            throw Failure.usage(
                    "that is not an invitation's link",
                    "Give the whole link, in quotes. To sign in with your account: holdfast login --url URL");
        }
        return new InvitationLink(Location.Remote.parse(parts.group(1)), parts.group(2));
    }

    /** The link works once, so there must be a place for the key before it is used. */
    void accept(LedgerOptions where, Environment env, Output out) throws IOException {
        if (where.hasUrl() || where.hasData()) {
            throw Failure.usage("the link names its ledger", "Leave out --url and --data.");
        }
        String name = where.profileName().orElse(Profile.DEFAULT_NAME);
        Path file = Profile.file(env, name);
        requireFree(file, where, env);
        JsonObject settings = new JsonObject().put("url", ledger.toString()).put("ledger_id", where.ledgerId());
        String repeat = where.profileName().map(given -> " --profile " + given).orElse("");
        SelectedLedger selected = new SelectedLedger(
                ledger, where.ledgerId(), Optional.empty(), Optional.empty(), Optional.empty(), repeat);

        try (Connection connection = Connection.open(selected, env, out)) {
            connection.requireConfidential();
            Profile.read(settings).save(env, name);
            Credentials credentials;
            try {
                credentials = connection.keyless().acceptInvitation(secret);
            } catch (RuntimeException e) {
                Files.delete(file);
                throw e instanceof RefusedException ? Failure.of(e).advising(ASK_AGAIN) : e;
            }
            Profile.read(settings.put("api_key", credentials.apiKey().reveal())).save(env, name);
            out.line("Joined " + ledger + ". Your key does not expire, and its only copy is in " + file);
            out.show(LoginCommand.describe(Connection.identify(connection.withKey(credentials.apiKey())))
                    .put("profile", name));
            out.line("Next: holdfast anchor FILE" + repeat);
        }
    }

    private static void requireFree(Path file, LedgerOptions where, Environment env) {
        boolean hidesOwnLedger = where.profileName().isEmpty() && EmbeddedLedger.exists(env.defaultDataFolder());
        if (Files.exists(file) || hidesOwnLedger) {
            throw Failure.usage(
                    hidesOwnLedger ? "you use a ledger on this computer by default" : file + " already exists",
                    "The link is still good. Add --profile with a new name, to save the key under.");
        }
    }
}
