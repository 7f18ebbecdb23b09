package dev.holdfast.ledger.intake;

import static java.util.Objects.requireNonNull;

import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.payload.Disclosure;
import dev.holdfast.ledger.payload.Envelope;
import dev.holdfast.ledger.problem.Code;
import dev.holdfast.ledger.problem.Problem;
import dev.holdfast.ledger.state.LatestDisclosure;
import dev.holdfast.ledger.state.Member;
import dev.holdfast.ledger.store.Write;
import java.util.List;

/** Accepts an admin's word on whether the entity discloses its anchors' standing. */
public record DisclosureIntake(Intake intake) {
    private static final int MAX_ATTEMPTS = 100;

    /** A repeat of the entity's last word makes no record. */
    public void set(Member member, boolean discloses) {
        EntityId id = member.entityId();
        for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
            RosterReading reading = new RosterReading(intake.table(), Caller.of(member), id, null);
            LatestDisclosure before = intake.table()
                    .get(LatestDisclosure.keyOf(id))
                    .map(LatestDisclosure::read)
                    .orElse(null);
            Disclosure disclosure = new Disclosure(
                    RecordId.random(intake.random()),
                    id,
                    discloses,
                    requireNonNull(reading.actor),
                    reading.entity.lastChange(),
                    before == null ? null : before.record());
            if (!LatestDisclosure.isAllowed(reading.roster, disclosure)) {
                throw new Problem(Code.FORBIDDEN, "only an admin sets " + Disclosure.FIELD);
            }
            if (before != null && before.discloses() == discloses) {
                return;
            }
            LatestDisclosure after = LatestDisclosure.after(before, disclosure);
            List<Write> writes = reading.writes();
            writes.add(Write.advance(after.item(), after.version() - 1));
            Envelope envelope = Envelope.salted(disclosure, intake.clock().instant(), null, intake.random());
            if (intake.commit(List.of(Intake.record(envelope, null, reading.entity)), writes)) {
                return;
            }
        }
        throw Intake.contended();
    }
}
