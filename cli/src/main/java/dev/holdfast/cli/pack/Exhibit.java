package dev.holdfast.cli.pack;

import dev.holdfast.client.AnchorView;
import dev.holdfast.ledger.payload.Anchor;
import dev.holdfast.ledger.receipt.GivenNames;
import dev.holdfast.ledger.receipt.ProvenStanding;
import dev.holdfast.ledger.receipt.Receipt;
import dev.holdfast.ledger.receipt.VerifiedReceipt;
import dev.holdfast.witness.Finding;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * One document of a pack, and all that the pack says of it.
 *
 * @param number from 1
 * @param name its path under {@link Pack#DOCUMENTS}
 * @param findings one for each entry of its receipt's evidence
 * @param standing empty if the ledger was not asked
 * @param proven what is stapled to its receipt
 * @param isProvedToday whether the ledger gave that proof for this pack
 */
record Exhibit(
        int number,
        String name,
        Path file,
        Packed own,
        List<Finding> findings,
        Optional<Exhibit.Standing> standing,
        Optional<ProvenStanding> proven,
        boolean isProvedToday) {
    static final String TIME_STAMP = "rfc3161";
    static final String COSIGNATURE = "cosignature";

    /** A receipt as it goes into the pack, and what it proves. The report shows no text that the receipt lacks. */
    record Packed(Receipt receipt, VerifiedReceipt verified, GivenNames names) {}

    /**
     * What the ledger reported, as in {@link LedgerAnswers.Line}.
     *
     * @param textLeftOut whether the saved receipt had text that the ledger no longer gives out
     */
    record Standing(
            List<Packed> corrections,
            Optional<Packed> withdrawal,
            boolean erased,
            boolean textLeftOut,
            List<AnchorView> twins) {}

    Anchor anchor() {
        return own.verified().anchor();
    }

    String entry() {
        return Pack.DOCUMENTS + "/" + name;
    }

    List<Packed> corrections() {
        return standing.map(Standing::corrections).orElse(List.of());
    }

    Optional<Packed> withdrawal() {
        return standing.flatMap(Standing::withdrawal);
    }

    boolean isCorrected() {
        return !corrections().isEmpty();
    }

    boolean isWithdrawn() {
        return withdrawal().isPresent();
    }

    boolean isProvedEnded() {
        return proven.flatMap(ProvenStanding::endedAt).isPresent();
    }

    boolean hasEndedTwin() {
        return twins().stream().anyMatch(twin -> !isCurrent(twin));
    }

    boolean hasCurrentTwin() {
        return twins().stream().anyMatch(Exhibit::isCurrent);
    }

    /** The content's other anchors that matter: those that have ended, and all if this one has. */
    List<AnchorView> twins() {
        return standing.map(Standing::twins).orElse(List.of()).stream()
                .filter(twin -> isCorrected() || isWithdrawn() || !isCurrent(twin))
                .toList();
    }

    private static boolean isCurrent(AnchorView anchor) {
        return anchor.standing() == AnchorView.Standing.CURRENT;
    }

    boolean lacksErasedText() {
        return standing.filter(known -> known.erased() || known.textLeftOut()).isPresent();
    }

    boolean hasEvidence() {
        return has(TIME_STAMP) || has(COSIGNATURE);
    }

    boolean has(String typeOfEvidence) {
        return own.receipt().evidence().stream()
                .anyMatch(entry -> entry.string("type").equals(typeOfEvidence));
    }
}
