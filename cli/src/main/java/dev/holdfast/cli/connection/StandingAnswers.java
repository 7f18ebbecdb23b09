package dev.holdfast.cli.connection;

import dev.holdfast.cli.terminal.Failure;
import dev.holdfast.ledger.receipt.CheckFailedException;
import dev.holdfast.ledger.receipt.ProvenStanding;
import dev.holdfast.ledger.receipt.Receipt;
import dev.holdfast.ledger.receipt.ReceiptVerifier;
import dev.holdfast.mcel.UnsupportedException;
import dev.holdfast.mcel.VerificationException;
import dev.holdfast.mcel.record.LedgerRecord;
import java.util.Map;
import java.util.Optional;

/**
 * What a ledger proved today about some anchors.
 *
 * @param gap why some have no proof, if any has none
 * @param isFalse whether that is because the ledger's answer failed a check
 */
public record StandingAnswers(Map<LedgerRecord, ProvenStanding> proofs, Optional<Failure> gap, boolean isFalse) {
    public static final StandingAnswers NOT_ASKED = new StandingAnswers(Map.of(), Optional.empty(), false);

    public Optional<ProvenStanding> about(Receipt receipt) {
        return Optional.ofNullable(proofs.get(receipt.proof().record()));
    }

    /** The receipt with today's proof in place of an older or a damaged one, or else the very same receipt. */
    public Receipt stapledTo(Receipt receipt, ReceiptVerifier verifier) {
        return about(receipt)
                .filter(fresh -> improves(fresh, receipt, verifier))
                .map(receipt::withStanding)
                .orElse(receipt);
    }

    private static boolean improves(ProvenStanding fresh, Receipt receipt, ReceiptVerifier verifier) {
        try {
            return !receipt.hasStanding()
                    || verifier.standing(receipt).orElseThrow().checkpoint().number()
                            < fresh.checkpoint().number();
        } catch (VerificationException _) {
            return true;
        } catch (UnsupportedException | CheckFailedException _) {
            return false;
        }
    }
}
