package dev.holdfast.ledger.api;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.ledger.ReleasedCode;
import dev.holdfast.ledger.TestLedger;
import dev.holdfast.ledger.TestLedger.Actor;
import dev.holdfast.ledger.audit.Audit;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.map.Standing;
import dev.holdfast.ledger.problem.Code;
import dev.holdfast.ledger.receipt.Receipt;
import dev.holdfast.ledger.restore.Restore;
import dev.holdfast.ledger.store.MemoryTable;
import dev.holdfast.ledger.store.Stores;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** An entity's choice of whether strangers learn the standing of its anchors. */
class DisclosureTest extends ApiFixture {
    private static boolean discloses(Actor member) {
        return member.get(member.path(""))
                .expect(200)
                .optionalFlag("disclose_standing")
                .orElseThrow();
    }

    private static TestLedger restored(TestLedger old, MemoryTable table) {
        Stores stores = new Stores(table, old.stores.bucket(), old.stores.keyWrapper());
        Restore.run(stores, old.id(), Duration.ZERO);
        return old.reopenedOn(stores);
    }

    private List<JsonObject> disclosures() {
        return OpenApi.check("GET /v1/entities/{entity_id}/records", admin.get(admin.path("/records?order=oldest")))
                .items()
                .stream()
                .filter(change -> change.string("kind").equals("disclosure"))
                .toList();
    }

    @Test
    void theChoiceHoldsAtOnceAndThroughOtherUpdatesAndARestore() {
        String id = admin.anchor("minutes");
        ledger.seal();
        Receipt receipt = admin.receipt(id);
        assertThat(discloses(admin)).isTrue();
        MemoryTable backup = table().copy();

        for (boolean wish : List.of(false, false, true, false)) {
            assertThat(admin.disclose(wish).expect(200).flag("disclose_standing"))
                    .isEqualTo(wish);
            stranger.standing(receipt).expect(wish ? 200 : 404);
        }
        update(admin, "require_signatures", true).expect(200);
        admin.rename("Acme Two").expect(200);
        assertThat(discloses(admin.at(restored(ledger, table().copy()))))
                .as("while it is queued")
                .isFalse();
        auditedAnchors();

        assertThat(disclosures().stream().map(change -> change.flag("disclose_standing")))
                .containsExactly(false, true, false);
        for (MemoryTable table : List.of(new MemoryTable("new"), backup)) {
            TestLedger again = restored(ledger, table);
            again.stranger.standing(receipt).expect(Code.NOT_FOUND);
            assertThat(discloses(admin.at(again))).isFalse();
        }
    }

    @Test
    void onlyAnAdminChoosesAndARefusedRequestChangesNothing() {
        update(admin.grant("board"), "disclose_standing", false).expect(Code.FORBIDDEN);
        update(operator, "disclose_standing", false).expect(Code.FORBIDDEN);
        assertInvalid(update(admin, "disclose_standing", "no"), "disclose_standing");
        assertThat(admin.send("PATCH", admin.path(""), json("status", "draft", "disclose_standing", false))
                        .status())
                .isEqualTo(409);

        assertThat(disclosures()).isEmpty();
        assertThat(discloses(admin)).isTrue();
    }

    @Test
    void aLedgerOfTheFirstReleaseProvesItsOldAnchorsAfterAnUpgradeButItsPrivateEntitiesMustAgree() {
        TestLedger old = ReleasedCode.found(TestLedger.memoryStores());
        ReleasedCode released = new ReleasedCode(old.stores, old.clock, 7);
        old.sendingTo(released::handle);
        Actor hidden = old.entity("hidden");
        Actor open = old.publicEntity("open");
        String first = hidden.anchor("draft");
        String shown = open.anchor("accounts");
        released.seal(() -> true);
        String second = hidden.anchor(hidden.claim("final").put("supersedes", first));
        released.seal(() -> true);
        Receipt receipt = hidden.receipt(first);
        old.sendingTo(old.api::handle);
        old.stranger.standing(receipt).expect(Code.UPGRADE_REQUIRED);
        hidden.disclose(true).expect(Code.UPGRADE_REQUIRED);
        Actor queued = old.entity("queued");
        assertThat(List.of(discloses(hidden), discloses(open), discloses(queued)))
                .containsExactly(false, true, false);

        old.clock.advance(Duration.ofSeconds(2));
        old.operator.post("/v1/ledger/upgrade", json()).expect(202);
        old.seal();
        old.clock.advance(Duration.ofSeconds(2));
        Actor fresh = old.entity("fresh");
        assertThat(discloses(fresh)).as("before it is sealed").isTrue();
        old.seal();

        for (TestLedger process : List.of(old, restored(old, new MemoryTable("new")))) {
            assertThat(List.of(hidden, open, queued, fresh).stream().map(one -> discloses(one.at(process))))
                    .containsExactly(false, true, false, true);
        }
        old.stranger.standing(receipt).expect(Code.NOT_FOUND);
        assertThat(standingOf(open.receipt(shown), old)).isEqualTo(Standing.CURRENT);
        hidden.disclose(true).expect(200);
        assertThat(standingOf(receipt, old)).isEqualTo(Standing.SUPERSEDED);
        assertThat(standingOf(hidden.receipt(second), old)).isEqualTo(Standing.CURRENT);
        old.seal();
        Audit.ledger(old.stores.bucket(), old.id(), new Audit.Options(true, null));
    }

    private static Standing standingOf(Receipt receipt, TestLedger process) {
        JsonObject proof = process.stranger.standing(receipt).expect(200);
        return Receipt.read(receipt.toJson().put("standing", proof))
                .standing(process.id())
                .orElseThrow()
                .standing();
    }
}
