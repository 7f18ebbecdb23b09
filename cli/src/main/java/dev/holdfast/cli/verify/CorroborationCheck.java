package dev.holdfast.cli.verify;

import static java.util.Objects.requireNonNull;

import dev.holdfast.cli.config.Location;
import dev.holdfast.cli.config.SelectedLedger;
import dev.holdfast.cli.files.ReceiptSearch;
import dev.holdfast.cli.files.SavedEvidence;
import dev.holdfast.cli.terminal.Environment;
import dev.holdfast.cli.terminal.Failure;
import dev.holdfast.client.LedgerClient;
import dev.holdfast.client.RefusedException;
import dev.holdfast.ledger.history.DamagedObjectException;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.receipt.Receipt;
import dev.holdfast.ledger.receipt.ReceiptVerifier;
import dev.holdfast.ledger.receipt.VerifiedReceipt;
import dev.holdfast.ledger.store.ObjectSource;
import dev.holdfast.ledger.tlog.PublishedHistory;
import dev.holdfast.mcel.checkpoint.Checkpoint;
import dev.holdfast.witness.Evidence;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** Checks verified receipts against today's published history, and against outside parties that the user trusts. */
final class CorroborationCheck {
    /** Short, because a person is waiting and can run the command again. */
    private static final Duration PATIENCE = Duration.ofSeconds(3);

    private static final Comparator<Checkpoint> BY_NUMBER = Comparator.comparingLong(Checkpoint::number);

    /** How many checkpoints today's history has, and the evidence that was fetched from it. */
    private record Published(long checkpoints, Map<Checkpoint, List<JsonObject>> evidence) {}

    /** What was found, and the evidence that is there to be saved. */
    record Checked(Corroboration found, Map<Checkpoint, List<JsonObject>> fetched) {}

    private final CorroborationOptions options;
    private final SelectedLedger selected;
    private final EvidenceCheck evidenceCheck;

    /** Reads the user's certificates and keys at once, so that a bad one is reported before a document is hashed. */
    CorroborationCheck(CorroborationOptions options, SelectedLedger selected, Environment env) throws IOException {
        this.options = options;
        this.selected = selected;
        this.evidenceCheck = options.parties.read(env);
    }

    Checked ofOne(ReceiptSearch.Found found, VerifiedReceipt verified) {
        if (options.addEvidence && !Files.isRegularFile(found.file())) {
            throw Failure.usage("--add-evidence needs a receipt that is in a file", "Save the receipt first.");
        }
        Map<Checkpoint, Receipt> one = Map.of(verified.checkpoint(), found.receipt());
        return check(one, one.keySet(), verified.ledgerId());
    }

    /**
     * Checks a folder's receipts, given one for each checkpoint.
     *
     * <p>Published evidence for the newest receipt also covers the older ones, once all are proved to be in one history.
     * Evidence that is saved may be for another history than today's, so there each checkpoint needs its own.
     */
    Checked ofMany(Map<Checkpoint, Receipt> receipts, LedgerId trusted) {
        if (receipts.isEmpty()) {
            return new Checked(Corroboration.NONE, Map.of());
        }
        if (options.isOnline() && !options.addEvidence) {
            var newest = Collections.max(receipts.entrySet(), Map.Entry.comparingByKey(BY_NUMBER));
            Receipt bare = newest.getValue().withEvidence(List.of());
            return check(Map.of(newest.getKey(), bare), receipts.keySet(), trusted);
        }
        return check(receipts, receipts.keySet(), trusted);
    }

    private Checked check(Map<Checkpoint, Receipt> held, Collection<Checkpoint> checkpoints, LedgerId trusted) {
        Optional<Published> published = options.isOnline()
                ? Optional.of(reading(source -> prove(source, trusted, held, checkpoints)))
                : Optional.empty();
        Map<Checkpoint, List<JsonObject>> fetched =
                published.map(Published::evidence).orElse(Map.of());
        ReceiptVerifier verifier = new ReceiptVerifier(trusted);
        List<Corroboration> each = new ArrayList<>();
        for (Checkpoint checkpoint : held.keySet().stream().sorted(BY_NUMBER).toList()) {
            Receipt receipt = requireNonNull(held.get(checkpoint));
            List<JsonObject> evidence = fetched.getOrDefault(checkpoint, receipt.evidence());
            each.add(new Corroboration(
                    published.map(Published::checkpoints),
                    evidence,
                    wantsEvidence()
                            ? evidenceCheck.judge(verifier.verify(receipt), evidence, ifLacking(trusted))
                            : List.of()));
        }
        return new Checked(Corroboration.ofAll(each), fetched);
    }

    private boolean wantsEvidence() {
        return options.addEvidence || !evidenceCheck.required().isEmpty();
    }

    private String ifLacking(LedgerId trusted) {
        return options.isOnline()
                ? "A new record waits up to a minute for its evidence. " + selected.toSeeWhoVouched(trusted)
                : "Fetch the ledger's evidence with --online, or save it with --add-evidence.";
    }

    private <T> T reading(Function<ObjectSource, T> reader) {
        return switch (selected.location()) {
            case Location.Remote remote -> {
                try (LedgerClient client = LedgerClient.at(remote.url())) {
                    yield reader.apply(client.withPatience(PATIENCE).bucket());
                } catch (RefusedException e) {
                    // A refusal says nothing against the receipt.
                    throw Failure.unchecked(remote + " shows no ledger: " + e.getMessage(), "Check --url.");
                }
            }
            case Location.Embedded embedded ->
                reader.apply(embedded.bucket()
                        .orElseThrow(() -> Failure.unchecked(
                                "there is no ledger in " + embedded, "Name the ledger's address with --url.")));
        };
    }

    private Published prove(
            ObjectSource source, LedgerId trusted, Map<Checkpoint, Receipt> held, Collection<Checkpoint> checkpoints) {
        try {
            PublishedHistory history = PublishedHistory.of(source, trusted)
                    .orElseThrow(() -> Failure.unchecked("the ledger keeps no transparency log", "Audit it instead."));
            // In order, so that each tile is fetched once.
            checkpoints.stream().sorted(BY_NUMBER).forEach(history::requireIncludes);
            Map<Checkpoint, List<JsonObject>> evidence = new HashMap<>();
            if (wantsEvidence()) {
                held.forEach((checkpoint, receipt) -> evidence.put(
                        checkpoint, Evidence.addTo(receipt, history).evidence()));
            }
            return new Published(history.log().tree().size(), evidence);
        } catch (DamagedObjectException e) {
            if (selected.stated().isPresent() && e.objectName().equals(Layout.key(1))) {
                throw Failure.unchecked(
                        selected.location() + " does not hold that ledger: " + e.getMessage(),
                        "Name the ledger's address with --url.");
            }
            throw Failure.failed(
                            "the history check failed: " + e.getMessage(),
                            "The receipt is sound, but what the ledger publishes does not bear it out. Keep the"
                                    + " receipt: it is the operator's signed word.")
                    .with("check", "history");
        }
    }

    /** With {@code --add-evidence}, saves what there is, even if the newest receipts must wait for theirs. */
    void save(Checked checked, StandingReport standing, Collection<Path> files, LedgerId trusted) throws IOException {
        if (!options.addEvidence || checked.fetched.isEmpty()) {
            return;
        }
        ReceiptVerifier verifier = new ReceiptVerifier(trusted);
        for (Path file : files) {
            SavedEvidence.addTo(
                    file, checked.fetched, receipt -> standing.answers().stapledTo(receipt, verifier));
        }
        if (checked.fetched.containsValue(List.of())) {
            Failure lack = lackOfEvidence(checked, standing, trusted);
            Failure failure = options.current ? standing.unlessCurrent().orElse(lack) : lack;
            JsonObject members = standing.members();
            members.names().forEach(name -> members.value(name).ifPresent(value -> failure.with(name, value)));
            throw failure;
        }
    }

    private Failure lackOfEvidence(Checked checked, StandingReport standing, LedgerId trusted) {
        boolean isSaved = !standing.answers().proofs().isEmpty() && !standing.hasNewer();
        boolean gathers = reading(source -> PublishedHistory.of(source, trusted)
                .flatMap(history -> history.latestRound(0))
                .isPresent());
        return Failure.unchecked(
                (isSaved ? "the standing is saved: " + standing.words().string("standing") + "; " : "")
                        + (checked.fetched.size() == 1 ? "the receipt" : "a receipt")
                        + " is in the published history, but no time-stamp or cosignature covers it yet",
                (gathers
                                ? "Try again in a minute. "
                                : "The ledger has gathered none so far, and may not be set up to. Its operator can say. ")
                        + selected.toSeeWhoVouched(trusted));
    }
}
