package dev.holdfast.cli.config;

import dev.holdfast.cli.terminal.Environment;
import dev.holdfast.ledger.id.LedgerId;
import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of every command that talks to a ledger or trusts one. */
public final class LedgerOptions extends LocationOptions {
    @Option(names = "--ledger", paramLabel = "ID", description = "The ledger ID to trust, or set HOLDFAST_LEDGER.")
    @Nullable
    LedgerId ledger;

    public boolean hasLedger() {
        return ledger != null;
    }

    /** Only what the option gave. */
    public Optional<LedgerId> ledgerId() {
        return Optional.ofNullable(ledger);
    }

    /** Only what the option gave. */
    public Optional<String> profileName() {
        return Optional.ofNullable(profile);
    }

    @Override
    public SelectedLedger select(Environment env) throws IOException {
        SelectedLedger found = super.select(env);
        return new SelectedLedger(
                found.location(),
                Optional.ofNullable(ledger).or(found::stated),
                found.entity(),
                found.key(),
                found.signingKey(),
                found.repeat());
    }
}
