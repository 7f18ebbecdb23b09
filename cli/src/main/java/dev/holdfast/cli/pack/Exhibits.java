package dev.holdfast.cli.pack;

import dev.holdfast.cli.config.SelectedLedger;
import dev.holdfast.cli.connection.StandingAnswers;
import dev.holdfast.cli.pack.Documents.Document;
import dev.holdfast.cli.pack.Exhibit.Packed;
import dev.holdfast.cli.terminal.Failure;
import dev.holdfast.cli.verify.EvidenceCheck;
import dev.holdfast.ledger.history.Proof;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.receipt.ProvenStanding;
import dev.holdfast.ledger.receipt.Receipt;
import dev.holdfast.ledger.receipt.ReceiptVerifier;
import dev.holdfast.mcel.UnsupportedException;
import dev.holdfast.mcel.checkpoint.Checkpoint;
import dev.holdfast.witness.Finding;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Makes exhibits of documents: each receipt gains its evidence, loses the text that must not go out, and is verified. */
final class Exhibits {
    private final SelectedLedger selected;
    private final LedgerAnswers answers;
    private final StandingAnswers standings;
    private final ReceiptVerifier verifier;
    private final EvidenceCheck evidenceCheck;
    private final boolean withoutDetails;

    /** Receipts of one checkpoint share their evidence, as they will in an archive. */
    private final Map<Checkpoint, Set<JsonObject>> evidence = new HashMap<>();

    private final Map<Checkpoint, List<Finding>> findings = new HashMap<>();

    Exhibits(
            SelectedLedger selected,
            LedgerAnswers answers,
            StandingAnswers standings,
            ReceiptVerifier verifier,
            EvidenceCheck evidenceCheck,
            boolean withoutDetails) {
        this.selected = selected;
        this.answers = answers;
        this.standings = standings;
        this.verifier = verifier;
        this.evidenceCheck = evidenceCheck;
        this.withoutDetails = withoutDetails;
    }

    List<Exhibit> of(List<Document> documents) {
        documents.forEach(one ->
                evidenceOf(checkpointOf(one.receipt())).addAll(one.receipt().evidence()));
        answers.evidence()
                .forEach((checkpoint, entries) -> evidenceOf(checkpoint).addAll(entries));
        List<Exhibit> exhibits = new ArrayList<>();
        for (Document document : documents) {
            Packed own = packed(standings.stapledTo(document.receipt(), verifier));
            Optional<Exhibit.Standing> standing = Optional.ofNullable(
                            answers.lines().get(own.verified().anchor().id()))
                    .map(line -> new Exhibit.Standing(
                            line.corrections().stream().map(this::packed).toList(),
                            line.withdrawal().map(this::packed),
                            line.erased(),
                            Inquiry.withText(Stream.of(document.receipt())).anyMatch(answers.withheld()::contains),
                            line.twins()));
            List<Finding> found = findings.computeIfAbsent(own.verified().checkpoint(), _ -> judge(document, own));
            Exhibit exhibit = new Exhibit(
                    exhibits.size() + 1,
                    document.name(),
                    document.file(),
                    own,
                    found,
                    standing,
                    stapledTo(own.receipt()),
                    standings.about(document.receipt()).isPresent());
            requireAgreement(exhibit);
            exhibits.add(exhibit);
        }
        return List.copyOf(exhibits);
    }

    private Optional<ProvenStanding> stapledTo(Receipt receipt) {
        try {
            return verifier.standing(receipt);
        } catch (UnsupportedException _) {
            return Optional.empty(); // It is packed as it is, and the report lists it as not checked.
        }
    }

    /** The report must not tell one story while the receipt proves another. */
    private static void requireAgreement(Exhibit exhibit) {
        boolean isReportedEnded = exhibit.isCorrected() || exhibit.isWithdrawn();
        boolean isComparable = exhibit.standing().isPresent() && (exhibit.isProvedToday() || exhibit.isProvedEnded());
        if (isComparable && isReportedEnded != exhibit.isProvedEnded()) {
            throw Failure.unchecked(
                    exhibit.name()
                            + ": the ledger's proof of its standing disagrees with what the ledger just reported",
                    "It may have changed in between, so run it again. If it goes on, tell the ledger's operator.");
        }
    }

    private Packed packed(Receipt saved) {
        Receipt receipt = new Receipt(
                shown(saved.proof()),
                saved.keys(),
                saved.supporting().stream().map(this::shown).toList(),
                List.copyOf(evidenceOf(checkpointOf(saved))),
                saved.unknown());
        return new Packed(receipt, verifier.verify(receipt), verifier.names(receipt));
    }

    private Proof shown(Proof proof) {
        return withoutDetails || answers.withheld().contains(Inquiry.sequenceOf(proof))
                ? proof.withDetails(null)
                : proof;
    }

    private List<Finding> judge(Document document, Packed own) {
        String ifLacking = answers.history() == LedgerAnswers.History.NOT_ASKED
                ? "Leave out --offline, so that the ledger's evidence is fetched."
                : "A new record waits up to a minute for its evidence. "
                        + selected.toSeeWhoVouched(own.verified().ledgerId());
        try {
            return evidenceCheck.judge(own.verified(), own.receipt().evidence(), ifLacking);
        } catch (Failure e) {
            throw e.about(document.name());
        }
    }

    private Set<JsonObject> evidenceOf(Checkpoint checkpoint) {
        return evidence.computeIfAbsent(checkpoint, _ -> new LinkedHashSet<>());
    }

    private static Checkpoint checkpointOf(Receipt receipt) {
        return receipt.proof().bundle().unverified();
    }
}
