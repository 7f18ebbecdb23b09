package dev.holdfast.cli.pack;

import dev.holdfast.cli.config.DocumentType;
import dev.holdfast.cli.pack.Exhibit.Packed;
import dev.holdfast.cli.terminal.ListFormats;
import dev.holdfast.cli.terminal.Text;
import dev.holdfast.client.AnchorView;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.payload.Anchor;
import dev.holdfast.ledger.payload.Payload;
import dev.holdfast.ledger.receipt.GivenNames;
import dev.holdfast.ledger.receipt.ProvenStanding;
import dev.holdfast.ledger.receipt.VerifiedReceipt;
import dev.holdfast.witness.Finding;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;

/**
 * One document's rows in the report. Text that a user wrote has a row to itself under a label of ours, so that it can
 * neither pass for the report's own words nor reorder them.
 */
final class ExhibitFacts {
    private static final String BY_OPERATOR = ", by the operator's clock";

    private final JsonObject rows = new JsonObject();

    private ExhibitFacts() {}

    static JsonObject of(Exhibit exhibit, Pack pack) {
        ExhibitFacts facts = new ExhibitFacts();
        facts.what(exhibit, pack);
        facts.who(exhibit.own());
        facts.when(exhibit);
        facts.standing(exhibit, pack);
        return facts.rows;
    }

    static String standingInBrief(Exhibit exhibit) {
        if (exhibit.standing().isEmpty()) {
            return exhibit.isProvedEnded() ? "NO LONGER CURRENT" : "not asked";
        }
        if (exhibit.isCorrected()) {
            return exhibit.isWithdrawn() ? "CORRECTED, then WITHDRAWN" : "CORRECTED";
        }
        if (exhibit.isWithdrawn()) {
            return "WITHDRAWN";
        }
        return exhibit.hasEndedTwin() ? "current, but see its other anchor" : "current";
    }

    private void what(Exhibit exhibit, Pack pack) {
        Anchor anchor = exhibit.anchor();
        JsonObject details = exhibit.own().verified().details();
        rows.put("File", exhibit.entry())
                .put("Hash", anchor.claim().hash())
                .put("Receipt", pack.receiptEntry(exhibit))
                .put("Anchor", anchor.id())
                .put("Corrects anchor", anchor.claim().supersedes())
                .put("Refers to anchor", anchor.claim().reference())
                .put(
                        "Type, as given",
                        DocumentType.of(anchor.claim().type(), details).toString());
        for (String name : details.without("own_type").names()) {
            rows.put((name.equals("uri") ? "URI" : capitalised(name)) + ", as given", ListFormats.cell(details, name));
        }
    }

    private void who(Packed own) {
        VerifiedReceipt verified = own.verified();
        rows.put("Entity", verified.anchor().entityId())
                .put("Registered as", verified.entityName())
                .put("Renamed itself", own.names().entity().map(GivenNames.Name::text))
                .put(
                        "Submitter",
                        verified.anchor().submitter()
                                + verified.role()
                                        .map(role -> ", in the role " + Text.words(role))
                                        .orElse(""))
                .put("Named by the entity", own.names().submitter().map(GivenNames.Name::text))
                .put("Signed", verified.signer().map(key -> "by the submitter, with " + key));
    }

    private void when(Exhibit exhibit) {
        VerifiedReceipt verified = exhibit.own().verified();
        rows.put(
                        "Accepted",
                        verified.payload()
                                .map(Payload::acceptedAt)
                                .map(time -> time.truncatedTo(ChronoUnit.SECONDS) + BY_OPERATOR))
                .put(
                        "Sealed",
                        verified.sealedAt() + BY_OPERATOR + ", as record "
                                + verified.record().header().sequence() + " in checkpoint "
                                + verified.checkpoint().number());
        List<Finding> findings = exhibit.findings();
        if (!exhibit.hasEvidence()) {
            rows.put("Outside parties", "This pack holds no time-stamp or cosignature for it.");
        }
        for (int i = 0; i < findings.size(); i++) {
            String type = exhibit.own().receipt().evidence().get(i).string("type");
            String label = switch (type) {
                case Exhibit.TIME_STAMP -> "time-stamp";
                case Exhibit.COSIGNATURE -> "cosignature";
                default -> "unknown type";
            };
            rows.put("Evidence " + (i + 1) + ": " + label, inWords(findings.get(i)));
        }
        List<String> notChecked = verified.notChecked().stream()
                .filter(what -> exhibit.proven().isEmpty() || !what.equals(VerifiedReceipt.STAPLE))
                .toList();
        rows.put("Also not checked", notChecked.isEmpty() ? null : notChecked);
    }

    /** The time in an entry that was not checked is not shown, since anyone could have written it. */
    private static String inWords(Finding finding) {
        return switch (finding) {
            case Finding.Witnessed(var _, String party, var time) ->
                time.map(seen -> "Checked. The record existed by " + seen + ", by the clock of ")
                                .orElse("Checked. The record was seen, at no stated time, by ")
                        + party;
            case Finding.NotChecked(String reason) -> "Not checked, because " + reason;
            case Finding.Failed(String reason) -> "FAILED: " + reason;
        };
    }

    private void standing(Exhibit exhibit, Pack pack) {
        rows.put(
                "Standing",
                exhibit.standing().isEmpty()
                        ? "The ledger was not asked."
                        : standingInBrief(exhibit) + ", as the ledger reported at " + pack.madeAt());
        rows.put("Proof of standing", exhibit.proven().map(ExhibitFacts::inWords));
        for (int i = 0; i < exhibit.corrections().size(); i++) {
            VerifiedReceipt correction = exhibit.corrections().get(i).verified();
            rows.put(
                    "Correction " + (i + 1),
                    sealed(correction, pack.correctionEntry(exhibit, i)) + ". The new content has the hash "
                            + correction.anchor().claim().hash());
        }
        Optional<VerifiedReceipt> withdrawal = exhibit.withdrawal().map(Packed::verified);
        rows.put("Withdrawal", withdrawal.map(verified -> sealed(verified, Pack.withdrawalEntry(exhibit))))
                .put(
                        "Reason, as given",
                        withdrawal.flatMap(verified -> verified.details().optionalString("reason")));
        exhibit.standing().ifPresent(standing -> {
            rows.put(
                    "Other anchors of this content",
                    exhibit.twins().isEmpty()
                            ? null
                            : exhibit.twins().stream()
                                    .map(ExhibitFacts::inWords)
                                    .toList());
            if (standing.erased()) {
                rows.put("Erased", "The ledger has erased this anchor's free text. It is not in this pack.");
            } else if (standing.textLeftOut()) {
                rows.put("Left out", "Text that the ledger has erased or no longer gives out, such as a name.");
            }
        });
    }

    private static String sealed(VerifiedReceipt verified, String entry) {
        return "Sealed " + verified.sealedAt() + BY_OPERATOR + ". Its receipt is " + entry;
    }

    private static String inWords(ProvenStanding proven) {
        return "The ledger signed that it was " + Text.words(proven.standing()) + " as of " + proven.asOf()
                + BY_OPERATOR + ", at checkpoint " + proven.checkpoint().number() + ". The proof is in the receipt.";
    }

    private static String inWords(AnchorView twin) {
        return twin.id()
                + switch (twin.standing()) {
                    case CURRENT -> " (current)";
                    case SUPERSEDED -> " (corrected)";
                    case WITHDRAWN -> " (withdrawn)";
                };
    }

    private static String capitalised(String name) {
        return name.isEmpty()
                ? name
                : Character.toUpperCase(name.charAt(0)) + name.substring(1).replace('_', ' ');
    }
}
