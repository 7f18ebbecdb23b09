package dev.holdfast.cli.verify;

import dev.holdfast.cli.config.SelectedLedger;
import dev.holdfast.cli.connection.LiveStanding;
import dev.holdfast.cli.connection.StandingAnswers;
import dev.holdfast.cli.terminal.Environment;
import dev.holdfast.cli.terminal.Failure;
import dev.holdfast.cli.terminal.Output;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.map.Standing;
import dev.holdfast.ledger.receipt.ProvenStanding;
import dev.holdfast.ledger.receipt.Receipt;
import dev.holdfast.ledger.receipt.ReceiptVerifier;
import dev.holdfast.mcel.UnsupportedException;
import dev.holdfast.mcel.VerificationException;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;

/** Finds whether verified anchors still stand: from the ledger if the options say so, and from their staples. */
record StandingCheck(CorroborationOptions options, SelectedLedger selected, Environment env, Output out) {
    StandingReport of(SortedMap<String, Receipt> byName, LedgerId trusted) throws IOException {
        boolean asks = options.isOnline() && !byName.isEmpty();
        StandingAnswers answers =
                asks ? new LiveStanding(selected, trusted, env, out).about(byName.values()) : StandingAnswers.NOT_ASKED;
        ReceiptVerifier verifier = new ReceiptVerifier(trusted);
        Map<String, ProvenStanding> known = new HashMap<>();
        boolean hasNewer = false;
        for (Map.Entry<String, Receipt> named : byName.entrySet()) {
            Receipt receipt = named.getValue();
            Optional<ProvenStanding> fresh = answers.about(receipt);
            fresh.ifPresent(proven -> known.put(named.getKey(), proven));
            try {
                // An ending is final, but an old "current" is no answer to a question about today.
                stapledTo(options.addEvidence ? answers.stapledTo(receipt, verifier) : receipt, verifier)
                        .filter(saved -> !asks || saved.standing() != Standing.CURRENT)
                        .ifPresent(saved -> known.putIfAbsent(named.getKey(), saved));
            } catch (UnsupportedException _) {
                hasNewer = true;
            } catch (Failure damaged) {
                throw byName.size() == 1 ? damaged : damaged.about(named.getKey());
            }
        }
        StandingReport report = new StandingReport(byName.keySet(), known, asks, answers, hasNewer);
        answers.gap().ifPresent(why -> warnOf(why, report));
        return report;
    }

    private void warnOf(Failure gap, StandingReport report) {
        // With --current a false answer is the error, unless an anchor that has ended takes its place.
        if (report.answers().isFalse() && (!options.current || report.countEnded() > 0)) {
            out.warn(gap.getMessage() + ". Keep the receipt, and tell the operator.");
        }
        if (options.addEvidence) {
            out.warn((report.answers().proofs().isEmpty() ? "no standing is saved" : "not every standing is saved")
                    + (report.answers().isFalse() ? "" : ", because " + gap.getMessage()));
        }
    }

    /** Throws a {@link Failure} if it is damaged or foreign, and {@link UnsupportedException} if it is of a later format. */
    static Optional<ProvenStanding> stapledTo(Receipt receipt, ReceiptVerifier verifier) {
        try {
            return verifier.standing(receipt);
        } catch (VerificationException e) {
            throw Failure.failed(
                            "the standing check failed: " + e.getMessage(),
                            "The standing that is stapled to the receipt is damaged or forged. The rest is sound. Replace"
                                    + " it with holdfast verify --add-evidence, or delete the file's member \"standing\".")
                    .with("check", "standing");
        }
    }

    /** For a command that hands a receipt on. */
    static void requireSoundStaple(Receipt receipt, ReceiptVerifier verifier) {
        try {
            var _ = stapledTo(receipt, verifier);
        } catch (UnsupportedException _) {
            // A later release can judge it.
        }
    }
}
