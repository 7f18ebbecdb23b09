package dev.holdfast.cli.admin;

import dev.holdfast.cli.config.LedgerOptions;
import dev.holdfast.cli.config.Location;
import dev.holdfast.cli.config.Pins;
import dev.holdfast.cli.config.SelectedLedger;
import dev.holdfast.cli.connection.AwsStores;
import dev.holdfast.cli.connection.ClockCheck;
import dev.holdfast.cli.terminal.Action;
import dev.holdfast.cli.terminal.Environment;
import dev.holdfast.cli.terminal.Exit;
import dev.holdfast.cli.terminal.Failure;
import dev.holdfast.cli.terminal.Output;
import dev.holdfast.cli.terminal.Text;
import dev.holdfast.ledger.history.KeyChain;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.repair.StateRepair;
import dev.holdfast.ledger.restore.Restore;
import dev.holdfast.ledger.restore.RestoreReport;
import dev.holdfast.ledger.seal.HaltException;
import dev.holdfast.ledger.state.Halt;
import dev.holdfast.ledger.store.ObjectSource;
import dev.holdfast.ledger.store.StoreException;
import dev.holdfast.ledger.store.Stores;
import dev.holdfast.local.EmbeddedLedger;
import dev.holdfast.local.FolderSource;
import dev.holdfast.local.LocalStores;
import dev.holdfast.mcel.UnsupportedException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "restore",
        description = {
            "Rebuild a ledger's lost or rolled-back table from its bucket. For the operator.",
            "With --from, make a new folder for an embedded ledger from its mirror or a backup.",
            "It audits the bucket first, and rebuilds any lost or damaged object of the state map.",
            "In an embedded ledger it also rebuilds a lost head, log or block.",
            "It never changes a record or a checkpoint. If interrupted, run it again."
        })
public final class RestoreCommand implements Action {
    @Mixin
    LedgerOptions where = new LedgerOptions();

    @Option(names = "--table", paramLabel = "NAME", description = "On AWS: the DynamoDB table to fill.")
    @Nullable
    String table;

    @Option(names = "--bucket", paramLabel = "NAME", description = "On AWS: the ledger's S3 bucket.")
    @Nullable
    String bucket;

    @Mixin
    CopyOptions copy = new CopyOptions();

    @Override
    public Exit run(Environment env, Output out) throws IOException {
        SelectedLedger selected = where.select(env);
        RestoreReport report;
        if (copy.isGiven()) {
            if (table != null || bucket != null || !(selected.location() instanceof Location.Embedded folder)) {
                throw Failure.usage("--from makes an embedded ledger", "Name its new folder with --data.");
            }
            report = copy.restore(folder, selected, env, out);
            sealQueued(folder.folder(), env, out);
        } else if (table != null && bucket != null && !where.hasData()) {
            boolean isRemote = selected.location() instanceof Location.Remote;
            Stores stores = AwsStores.stores(table, bucket, env);
            report = restore(
                    stores,
                    isRemote ? selected.trust(env).map(SelectedLedger.Trust::id) : selected.stated(),
                    id -> StateRepair.run(stores.bucket(), id).stream().toList(),
                    out);
        } else if (table == null && bucket == null && selected.location() instanceof Location.Embedded(Path folder)) {
            report = restoreEmbedded(folder, selected, env, out);
        } else {
            throw Failure.usage(
                    "restore works on a ledger's stores, not through its API",
                    "Give --data for an embedded ledger, or both --table and --bucket for one on AWS.");
        }
        out.json(report.toJson());
        out.line("Restored " + Text.count(report.records(), "record") + " from " + Text.count(report.blocks(), "block")
                + ", and queued " + Text.count(report.requeued(), "unsealed record") + " again.");
        report.setAside().forEach(record -> out.line("Set aside " + record.id() + ": " + record.reason()));
        report.notes().forEach(out::line);
        return Exit.DONE;
    }

    private static RestoreReport restoreEmbedded(Path folder, SelectedLedger selected, Environment env, Output out)
            throws IOException {
        if (!EmbeddedLedger.exists(folder)) {
            throw Failure.unchecked("there is no ledger in " + folder, "Select one with --data.");
        }
        // With the table gone, only the pin can show that the bucket has lost checkpoints.
        Optional<Pins.Pin> pin = new Pins(env).find(selected.location());
        ObjectSource objects = new FolderSource(EmbeddedLedger.bucketOf(folder));
        if (pin.isPresent()
                && objects.read(Layout.checkpoint(Math.max(1, pin.get().checkpoint())))
                        .isEmpty()) {
            throw Pins.refusal(
                    selected.location(),
                    "no longer holds checkpoint " + pin.get().checkpoint());
        }
        new ClockCheck(folder, env, out).beforeSealing();
        RestoreReport report;
        try (LocalStores local = open(folder)) {
            Optional<LedgerId> trusted = selected.trust(env).map(SelectedLedger.Trust::id);
            report = restore(local.stores(), trusted, local::repair, out);
        }
        sealQueued(folder, env, out);
        return report;
    }

    /** A lost key does not undo the restore, after which the ledger can be read. */
    private static void sealQueued(Path folder, Environment env, Output out) {
        try (EmbeddedLedger ledger = EmbeddedLedger.open(folder, EmbeddedLedger.Options.DEFAULT, AwsStores.s3(env))) {
            ledger.sealNow();
        } catch (HaltException e) {
            if (e.halt().reason() != Halt.Reason.KEY_LOST) {
                throw e;
            }
            out.warn("nothing more can be sealed: " + e.getMessage());
        }
    }

    /** A damaged file may hold the only copy of unsealed records, so discarding it is left to its owner. */
    private static LocalStores open(Path folder) {
        try {
            return LocalStores.open(folder);
        } catch (StoreException e) {
            if (e.getCause() != null && e.getCause().getCause() instanceof UnsupportedException newer) {
                throw newer;
            }
            throw Failure.unchecked(
                    String.valueOf(e.getMessage()),
                    "If the table is damaged, move table.sqlite* out of the folder, and run this again.");
        }
    }

    private static RestoreReport restore(
            Stores stores, Optional<LedgerId> trusted, Function<LedgerId, List<String>> repair, Output out) {
        LedgerId id =
                trusted.orElseGet(() -> KeyChain.claimedBy(stores.bucket()).ledgerId());
        out.note("Restoring ledger " + id + (trusted.isPresent() ? "" : ", going by the bucket's own word"));
        // Said at once, since a second run would find nothing to repair.
        List<String> repairs = repair.apply(id);
        repairs.forEach(out::line);
        try {
            RestoreReport report = Restore.run(stores, id);
            return out.isJson() ? report.withNotes(repairs) : report;
        } catch (IllegalArgumentException e) {
            throw Failure.failed(
                    String.valueOf(e.getMessage()), "Check that the table and the bucket belong together.");
        }
    }
}
