package dev.holdfast.cli.config;

import dev.holdfast.cli.files.LocalFiles;
import dev.holdfast.cli.terminal.Environment;
import dev.holdfast.cli.terminal.Failure;
import dev.holdfast.ledger.id.ApiKey;
import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.json.JsonException;
import dev.holdfast.ledger.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Named settings for one ledger, kept in a file that only its owner can read. */
public record Profile(
        Optional<String> url,
        Optional<String> data,
        Optional<EntityId> entity,
        Optional<LedgerId> ledger,
        Optional<ApiKey> key,
        Optional<String> signingKey) {
    public static final String DEFAULT_NAME = "default";
    static final Profile EMPTY = read(new JsonObject());

    private static final String SUFFIX = ".json";

    public static Path file(Environment env, String name) {
        if (!name.matches("[A-Za-z0-9][A-Za-z0-9._-]{0,63}")) {
            throw Failure.usage("a profile's name is 1 to 64 letters, digits and . _ -", "");
        }
        return folder(env).resolve(name + SUFFIX);
    }

    static Optional<Profile> find(Environment env, String name) throws IOException {
        Path file = file(env, name);
        return Files.exists(file) ? Optional.of(LocalFiles.readJson(file, Profile::read)) : Optional.empty();
    }

    public static Profile named(Environment env, String name) throws IOException {
        return find(env, name)
                .orElseThrow(() -> Failure.usage(
                        "there is no profile named " + name,
                        "See holdfast profile list, or make it: holdfast profile set " + name + " --url URL"));
    }

    public static List<String> names(Environment env) throws IOException {
        if (!Files.isDirectory(folder(env))) {
            return List.of();
        }
        try (Stream<Path> files = Files.list(folder(env))) {
            return files.map(file -> String.valueOf(file.getFileName()))
                    .filter(name -> name.endsWith(SUFFIX) && !name.startsWith("."))
                    .map(name -> name.substring(0, name.length() - SUFFIX.length()))
                    .sorted()
                    .toList();
        }
    }

    private static Path folder(Environment env) {
        return env.configurationFolder().resolve("profiles");
    }

    /** Refuses unknown members: a misspelt {@code ledger_id} must not mean "trust any ledger". */
    public static Profile read(JsonObject json) {
        json.only(List.of("url", "data", "entity_id", "ledger_id", "api_key", "signing_key"));
        if (json.has("url") && json.has("data")) {
            throw JsonException.at("url", "and data exclude each other");
        }
        return new Profile(
                json.optionalString("url"),
                json.optionalString("data"),
                json.optionalString("entity_id").map(_ -> EntityId.read(json)),
                json.optionalString("ledger_id").map(_ -> LedgerId.read(json, "ledger_id")),
                json.optionalString("api_key").map(ApiKey::of),
                json.optionalString("signing_key"));
    }

    public void save(Environment env, String name) throws IOException {
        LocalFiles.writePrivate(file(env, name), withSecrets().pretty());
    }

    JsonObject withSecrets() {
        return withoutSecrets().put("api_key", key.map(ApiKey::reveal));
    }

    public JsonObject withoutSecrets() {
        return new JsonObject()
                .put("url", url)
                .put("data", data)
                .put("entity_id", entity)
                .put("ledger_id", ledger)
                .put("signing_key", signingKey);
    }
}
