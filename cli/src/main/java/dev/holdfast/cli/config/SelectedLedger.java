package dev.holdfast.cli.config;

import dev.holdfast.cli.files.LocalFiles;
import dev.holdfast.cli.terminal.Environment;
import dev.holdfast.ledger.history.KeyChain;
import dev.holdfast.ledger.id.ApiKey;
import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.id.LedgerId;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The ledger that the options, the environment and the profile select. Making one opens no socket and writes nothing.
 *
 * @param stated the ledger ID that the user gave, by option, variable or profile
 * @param repeat the options that select the same ledger again, each after a space, for a suggested command
 */
public record SelectedLedger(
        Location location,
        Optional<LedgerId> stated,
        Optional<EntityId> entity,
        Optional<ApiKey> key,
        Optional<Path> signingKey,
        String repeat) {

    /** The ID that receipts must carry, and why it is trusted. */
    public record Trust(LedgerId id, String source) {}

    /** As {@link #repeat}, with the entity if the user named one. */
    public String repeatFor(@Nullable EntityId named) {
        return named == null ? repeat : repeat + " --entity " + named;
    }

    /** Advice for someone who lacks a time-stamp or a cosignature. */
    public String toSeeWhoVouched(LedgerId trusted) {
        return "To see who has vouched: holdfast log" + repeat + " --ledger " + trusted;
    }

    /** The folders that change whenever a command runs, and so are never anchored with a folder above them. */
    public List<Path> ownFolders(Environment env) throws IOException {
        List<Path> own = new ArrayList<>();
        for (Path folder : List.of(env.configurationFolder(), env.cacheFolder(), env.defaultDataFolder())) {
            own.add(LocalFiles.realPath(folder));
        }
        if (location instanceof Location.Embedded(Path folder)) {
            own.add(folder);
        }
        return own;
    }

    /** The ledger ID to trust. It is never taken from a receipt or from the network. */
    public Optional<Trust> trust(Environment env) throws IOException {
        if (stated.isPresent()) {
            return Optional.of(new Trust(stated.get(), "as given"));
        }
        Optional<Pins.Pin> pin = new Pins(env).find(location);
        if (pin.isPresent()) {
            return Optional.of(new Trust(pin.get().ledger(), "pinned to " + location));
        }
        if (location instanceof Location.Embedded embedded) {
            return embedded.bucket()
                    .map(bucket ->
                            new Trust(KeyChain.claimedBy(bucket).ledgerId(), "the embedded ledger in " + embedded));
        }
        return Optional.empty();
    }
}
