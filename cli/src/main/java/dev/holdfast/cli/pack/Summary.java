package dev.holdfast.cli.pack;

import dev.holdfast.cli.terminal.Text;
import dev.holdfast.witness.Finding;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** What the terminal, the README and the report all say of a pack as a whole. */
record Summary(Pack pack) {
    /** What a reader must not miss. */
    List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        if (pack.count(Exhibit::isCorrected) > 0) {
            warnings.add(have(Exhibit::isCorrected) + " been corrected.");
        }
        if (!pack.askedLedger() && pack.count(Exhibit::isProvedEnded) > 0) {
            warnings.add(have(Exhibit::isProvedEnded) + " been corrected or withdrawn, as the receipts show.");
        }
        Predicate<Exhibit> withdrawn = one -> one.isWithdrawn() && !one.isCorrected();
        if (pack.count(withdrawn) > 0) {
            warnings.add(have(withdrawn) + " been withdrawn.");
        }
        Predicate<Exhibit> withdrawnLater = one -> one.isWithdrawn() && one.isCorrected();
        if (pack.count(withdrawnLater) > 0) {
            warnings.add(have(withdrawnLater) + " a last correction that was withdrawn.");
        }
        if (pack.count(Exhibit::hasEndedTwin) > 0) {
            warnings.add(have(Exhibit::hasEndedTwin) + " another anchor, which was corrected or withdrawn.");
        }
        if (pack.count(Exhibit::hasCurrentTwin) > 0) {
            warnings.add(have(Exhibit::hasCurrentTwin) + " another anchor, which the ledger reported as current.");
        }
        return warnings;
    }

    String standing() {
        if (!pack.askedLedger()) {
            return "The ledger was not asked whether " + (isSingle() ? "this document has" : "these documents have")
                    + " been corrected or withdrawn, or whether any text in the receipts has been erased.";
        }
        long ended = pack.count(one -> one.isCorrected() || one.isWithdrawn());
        String start = "At " + pack.madeAt() + " the ledger reported ";
        return ended == 0
                ? start + "no correction of " + (isSingle() ? "this document" : "these documents")
                        + ", and no withdrawal."
                : start + Text.count(corrections(), "correction") + " and "
                        + Text.count(pack.count(Exhibit::isWithdrawn), "withdrawal")
                        + ", whose receipts are in this pack.";
    }

    long corrections() {
        return pack.exhibits().stream()
                .mapToLong(one -> one.corrections().size())
                .sum();
    }

    /** Empty if the pack lacks no text that the ledger took back. */
    List<String> erasures() {
        return pack.count(Exhibit::lacksErasedText) == 0
                ? List.of()
                : List.of(
                        have(Exhibit::lacksErasedText) + " a receipt with text that the ledger has erased or no longer"
                                + " gives out. That text is left out, and the proofs hold without it.");
    }

    String evidence() {
        long covered = pack.count(Exhibit::hasEvidence);
        boolean coversAll = covered == pack.exhibits().size();
        String source = switch (pack.history()) {
            case NOT_ASKED -> " The ledger was not asked for " + (covered == 0 ? "any." : "more.");
            case UNREADABLE -> " The ledger could not be asked for " + (covered == 0 ? "any." : "more.");
            case NOT_KEPT -> " The ledger keeps no log that could have any.";
            case READ -> coversAll ? "" : " The ledger had none for " + (covered == 0 ? them() : "the rest") + ".";
        };
        if (covered == 0) {
            return "This pack holds no time-stamp or cosignature, so its times rest on the word of the ledger's"
                    + " operator." + source;
        }
        long checked = pack.count(one -> one.findings().stream().anyMatch(Finding.Witnessed.class::isInstance));
        return have(Exhibit::hasEvidence) + " a time-stamp or cosignature in the name of an outside party."
                + (checked == 0 ? " Who signed them was not checked." : "") + source;
    }

    private boolean isSingle() {
        return pack.exhibits().size() == 1;
    }

    private String them() {
        return isSingle() ? "this document" : "these documents";
    }

    /** "This document has", "1 of the 3 documents has", "All 3 documents have". */
    private String have(Predicate<Exhibit> condition) {
        long count = pack.count(condition);
        String all = Text.count(pack.exhibits().size(), "document");
        if (count == pack.exhibits().size()) {
            return count == 1 ? "This document has" : "All " + all + " have";
        }
        return Text.number(count) + " of the " + all + (count == 1 ? " has" : " have");
    }
}
