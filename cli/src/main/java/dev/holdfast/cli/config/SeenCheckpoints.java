package dev.holdfast.cli.config;

import dev.holdfast.cli.config.Pins.Pin;
import dev.holdfast.cli.files.LocalFiles;
import dev.holdfast.cli.terminal.Environment;
import dev.holdfast.cli.terminal.Failure;
import dev.holdfast.ledger.id.LedgerId;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/**
 * The highest checkpoint at which each ledger has proved a standing to this user. Unlike a pin it is kept by ledger ID,
 * so it holds at any address, and has no say in which ledger is trusted.
 */
public final class SeenCheckpoints {
    private final Path folder;

    public SeenCheckpoints(Environment env) {
        this.folder = env.configurationFolder().resolve("seen");
    }

    public Optional<Pin> find(LedgerId ledger) throws IOException {
        Path file = fileOf(ledger);
        try {
            return Files.exists(file) ? Optional.of(LocalFiles.readJson(file, Pin::read)) : Optional.empty();
        } catch (Failure damaged) {
            throw Failure.unchecked(damaged.getMessage(), "Delete it. It only notes how far that ledger had come.");
        }
    }

    /** Remembers a checkpoint if it is the highest yet. */
    public void advance(Pin seen) throws IOException {
        LocalFiles.exclusively(folder, () -> {
            if (find(seen.ledger()).map(Pin::checkpoint).orElse(0L) < seen.checkpoint()) {
                LocalFiles.writePrivate(fileOf(seen.ledger()), seen.toJson().pretty());
            }
            return seen;
        });
    }

    private Path fileOf(LedgerId ledger) {
        return folder.resolve(ledger + ".json");
    }
}
