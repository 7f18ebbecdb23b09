package dev.holdfast.cli.signin;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.holdfast.cli.config.Location;
import dev.holdfast.cli.files.LocalFiles;
import dev.holdfast.cli.terminal.Environment;
import dev.holdfast.cli.terminal.Failure;
import dev.holdfast.client.access.Session;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.mcel.Hash;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Where this user has signed in. A login is kept under its ledger's URL, so its key can go to no other. */
public final class SavedLogins {
    /** @param session empty after a logout, which keeps the rest */
    public record Login(Location.Remote ledger, String issuer, String client, Optional<Session> session) {
        private static Login read(JsonObject json) {
            return new Login(
                    Location.Remote.parse(json.string("url")),
                    json.string("issuer"),
                    json.string("client_id"),
                    json.optionalObject("session").map(Session::read));
        }

        public Login with(Optional<Session> other) {
            return new Login(ledger, issuer, client, other);
        }

        private JsonObject toJson() {
            return new JsonObject()
                    .put("url", ledger.toString())
                    .put("issuer", issuer)
                    .put("client_id", client)
                    .put(
                            "session",
                            session.map(open -> new JsonObject()
                                    .put("api_key", open.apiKey().reveal())
                                    .put("entity_id", open.entityId())
                                    .put("expires_at", open.expiresAt())));
        }
    }

    private static final String SUFFIX = ".json";

    private final Path folder;

    public SavedLogins(Environment env) {
        this.folder = env.configurationFolder().resolve("logins");
    }

    public Optional<Login> find(Location ledger) throws IOException {
        Path file = fileOf(ledger);
        return Files.exists(file) ? Optional.of(LocalFiles.readJson(file, Login::read)) : Optional.empty();
    }

    public void save(Login login) throws IOException {
        LocalFiles.writePrivate(fileOf(login.ledger), login.toJson().pretty());
    }

    public void forget(Location ledger) throws IOException {
        Files.deleteIfExists(fileOf(ledger));
    }

    /** A person's token names only the client. So a server that names another ledger's client could sign in there. */
    public void requireOwnClient(Login wanted) throws IOException {
        for (Path file : files()) {
            Login known = LocalFiles.readJson(file, Login::read);
            if (known.issuer.equals(wanted.issuer)
                    && known.client.equals(wanted.client)
                    && !known.ledger.equals(wanted.ledger)) {
                throw Failure.failed(
                        wanted.ledger + " asks for the sign-in that you use for " + known.ledger
                                + ", and could act as you there",
                        "Each ledger needs a client of its own. Only if that ledger's operator tells you that it has"
                                + " moved here: holdfast logout --forget " + known.ledger.option());
            }
        }
    }

    private List<Path> files() throws IOException {
        if (!Files.isDirectory(folder)) {
            return List.of();
        }
        try (Stream<Path> files = Files.list(folder)) {
            return files.filter(file -> String.valueOf(file.getFileName()).matches("[0-9a-f]{64}\\" + SUFFIX))
                    .toList();
        }
    }

    private Path fileOf(Location ledger) {
        return folder.resolve(Hash.sha3(ledger.toString().getBytes(UTF_8)).hex() + SUFFIX);
    }
}
