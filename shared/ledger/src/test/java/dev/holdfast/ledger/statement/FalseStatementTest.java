package dev.holdfast.ledger.statement;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.receipt.Receipt;
import dev.holdfast.ledger.statement.ReceiptComparison.Finding;
import dev.holdfast.ledger.statement.Statements.Verified;
import dev.holdfast.mcel.record.RecordHeader;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Statements that the ledger's real key signed. */
class FalseStatementTest {
    private final Liar liar = new Liar();
    private final RecordId draft = liar.anchor("draft");
    private final Instant second = liar.sealHonestly().plusSeconds(1);

    private List<Finding> findings(JsonObject statement, RecordId... held) {
        return findings(statement, Stream.of(held).map(liar::receipt).toList());
    }

    private List<Finding> findings(JsonObject statement, List<Receipt> held) {
        ReceiptComparison comparison = new ReceiptComparison();
        held.forEach(receipt -> comparison.add("", receipt.verify(liar.forge.id())));
        Verified verified = Statements.verify(statement, liar.forge.id());
        verified.entries().forEach(comparison::see);
        return comparison.results(verified.head()).stream()
                .map(ReceiptComparison.Result::finding)
                .toList();
    }

    private void assertContradictsItself(String how) {
        assertThatThrownBy(() -> Statements.verify(liar.statement(null, null), liar.forge.id()))
                .isInstanceOf(FalseStatementException.class)
                .hasMessageContaining(how);
    }

    @Test
    void anHonestStatementIsContradictedByNoReceipt() {
        RecordId theirs = liar.forge
                .add(liar.forge.anchor(liar.forge.register("rival").admin, "theirs"))
                .id();
        RecordId kept = liar.anchor("kept");
        RecordId correction = liar.correct(draft, "final");
        liar.sealHonestly();
        JsonObject early = liar.statement(null, second);
        JsonObject late = liar.statement(second, null);
        RecordId later = liar.withdraw(kept);
        liar.sealHonestly();

        assertThat(findings(late, kept, theirs, draft, later))
                .containsExactly(
                        Finding.INCLUDED,
                        Finding.OTHER_ENTITY,
                        Finding.OUTSIDE_THE_PERIOD,
                        Finding.AFTER_THE_CHECKPOINT);
        assertThat(findings(early, draft, correction)).containsExactly(Finding.INCLUDED, Finding.OUTSIDE_THE_PERIOD);
    }

    @Test
    void anOmittedRecordIsProvedByItsReceiptInItsOwnPeriodOnly() {
        RecordId shown = liar.anchor("shown");
        RecordId omitted = liar.anchor("omitted");
        Instant sealed = liar.sealOmittingTheLast();

        assertThat(findings(liar.statement(null, null), shown, omitted))
                .containsExactly(Finding.INCLUDED, Finding.OMITTED);
        assertThat(findings(liar.statement(sealed, sealed.plusSeconds(1)), omitted))
                .containsExactly(Finding.OMITTED);
        assertThat(findings(liar.statement(null, sealed), omitted)).containsExactly(Finding.OUTSIDE_THE_PERIOD);
    }

    @Test
    void aCorrectionThatIsHiddenAfterThePeriodIsProvedByItsReceipt() {
        RecordId correction = liar.correct(draft, "final");
        liar.sealAsIfTheLastSaid(null);

        assertThat(findings(liar.statement(null, second), correction)).containsExactly(Finding.ENDING_HIDDEN);
        assertContradictsItself("calls " + draft + " current");
    }

    @Test
    void soIsAWithdrawalThatIsHiddenOrPassedOffAsACorrection() {
        RecordId withdrawal = liar.withdraw(draft);
        liar.sealOmittingTheLast();
        assertThat(findings(liar.statement(null, second), withdrawal)).containsExactly(Finding.ENDING_HIDDEN);

        liar.withdraw(draft);
        liar.sealAsIfTheLastSaid(liar.correction(draft, "final"));

        assertThat(findings(liar.statement(null, second), withdrawal)).containsExactly(Finding.ENDING_HIDDEN);
        assertContradictsItself("holds the record by which it was withdrawn");
    }

    @Test
    void anEndingInThePeriodNeedsItsRecordUnlessSomeRecordIsNotUnderstood() {
        liar.anchor("unrelated");
        liar.sealAsIfTheLastSaid(liar.correction(draft, "final"));
        assertContradictsItself("holds no record that did so");

        liar.forge.add(RecordHeader.TYPE_EVENT, "{\"entity_id\":\"acme\",\"kind\":\"newer\",\"v\":1}".getBytes(UTF_8));
        liar.sealHonestly();

        assertThat(Statements.verify(liar.statement(null, null), liar.forge.id())
                        .entries()
                        .getLast()
                        .body())
                .isNull();
    }

    @Test
    void aReceiptFromAnotherHistoryProvesTheFork() {
        Liar twin = new Liar();
        RecordId other = twin.anchor("another draft");
        twin.sealHonestly();

        assertThat(findings(liar.statement(null, null), List.of(twin.receipt(other))))
                .containsExactly(Finding.FORKED);
    }
}
