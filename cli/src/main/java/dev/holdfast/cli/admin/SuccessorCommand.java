package dev.holdfast.cli.admin;

import dev.holdfast.cli.config.LedgerOptions;
import dev.holdfast.cli.connection.LastGood;
import dev.holdfast.cli.connection.PublishedLedger;
import dev.holdfast.cli.terminal.Action;
import dev.holdfast.cli.terminal.Environment;
import dev.holdfast.cli.terminal.Exit;
import dev.holdfast.cli.terminal.Failure;
import dev.holdfast.cli.terminal.Output;
import dev.holdfast.cli.terminal.Text;
import dev.holdfast.ledger.audit.Audit;
import dev.holdfast.ledger.audit.AuditException;
import dev.holdfast.ledger.audit.AuditReport;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.mapstore.StateMap;
import dev.holdfast.ledger.payload.Predecessor;
import dev.holdfast.ledger.seal.GenesisOptions;
import dev.holdfast.ledger.telemetry.Telemetry;
import dev.holdfast.local.EmbeddedLedger;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "successor",
        description = {
            "Start a new embedded ledger in place of one that is spoiled, or whose signing key is lost or stolen.",
            "Its first record names the old ledger and the last checkpoint that you vouch for.",
            "It has no entities, and a new ID that verifiers must be told. The old ledger is not changed."
        })
public final class SuccessorCommand implements Action {
    @Parameters(paramLabel = "FOLDER", description = "The new ledger's folder.")
    Path folder = Path.of("");

    @Option(
            names = "--from",
            paramLabel = "SOURCE",
            description = "The old ledger's folder, export, URL or s3://BUCKET (default: the selected ledger).")
    @Nullable
    String place;

    @Mixin
    LedgerOptions where = new LedgerOptions();

    @Option(names = "--checkpoint", paramLabel = "N", description = "The last good checkpoint (default: the latest).")
    @Nullable
    Long lastGood;

    @Option(names = "--public-records", description = "Let anyone read the new ledger's records, for good.")
    boolean publicRecords;

    @Override
    public Exit run(Environment env, Output out) throws IOException {
        if (EmbeddedLedger.exists(folder)) {
            throw occupied();
        }
        Predecessor predecessor = audited(env);
        EmbeddedLedger.Options options =
                new EmbeddedLedger.Options(new GenesisOptions(publicRecords, predecessor), Telemetry.SILENT);
        try (EmbeddedLedger ledger = EmbeddedLedger.open(folder, options)) {
            if (!ledger.isNew()) {
                throw occupied();
            }
            out.show(new JsonObject()
                    .put("folder", folder.toString())
                    .put("ledger_id", ledger.ledgerId())
                    .put("predecessor", predecessor));
        }
        out.line("Stop using the old ledger, and announce the new ID and that checkpoint to all who verify.");
        out.line("Next: holdfast entity create ENTITY --data " + Text.path(folder));
        return Exit.DONE;
    }

    private Predecessor audited(Environment env) throws IOException {
        try (PublishedLedger old = PublishedLedger.open(place, where, env)) {
            LedgerId id = old.trustedId();
            try {
                AuditReport report = audit(old, LastGood.limit(lastGood));
                LastGood.requireReached(lastGood, report);
                return new Predecessor(id, report.head().number(), report.head().commitment());
            } catch (AuditException fault) {
                throw LastGood.after(fault, last -> audit(old, last));
            }
        }
    }

    /** A successor takes nothing from the old state objects, so damage to them does not stand in its way. */
    private static AuditReport audit(PublishedLedger old, long last) {
        return Audit.visit(StateMap.hiddenIn(old.objects()), old.trustedId(), Audit.Options.DEFAULT, last, _ -> {});
    }

    private Failure occupied() {
        return Failure.usage("there is a ledger in " + folder + " already", "Name a new folder.");
    }
}
