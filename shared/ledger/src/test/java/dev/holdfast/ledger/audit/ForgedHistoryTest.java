package dev.holdfast.ledger.audit;

import static dev.holdfast.ledger.audit.Audits.audit;
import static dev.holdfast.ledger.audit.Audits.failure;
import static dev.holdfast.ledger.audit.Audits.tampered;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.holdfast.ledger.fixtures.Forge;
import dev.holdfast.ledger.history.BlockDetails;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.id.Address;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.payload.Anchor;
import dev.holdfast.ledger.payload.Binding;
import dev.holdfast.ledger.payload.Change;
import dev.holdfast.ledger.payload.Details;
import dev.holdfast.ledger.payload.Disclosure;
import dev.holdfast.ledger.payload.EntityChange;
import dev.holdfast.ledger.payload.EntityStatus;
import dev.holdfast.ledger.payload.Event;
import dev.holdfast.ledger.payload.Genesis;
import dev.holdfast.ledger.payload.LedgerChange;
import dev.holdfast.ledger.payload.Naming;
import dev.holdfast.ledger.payload.Role;
import dev.holdfast.ledger.payload.Setting;
import dev.holdfast.ledger.payload.Withdrawal;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.record.KeyRotation;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;

/** Histories that are properly signed, and that no honest API and sealer could have written. */
class ForgedHistoryTest {
    private static DynamicTest fails(String name, String fault, Consumer<Scene> forgery) {
        return dynamicTest(name, () -> {
            Scene scene = new Scene();
            forgery.accept(scene);
            scene.forge.seal();
            assertThat(tampered(Layout.records(3), () -> audit(scene.forge))).hasMessageContaining(fault);
        });
    }

    private static DynamicTest noticed(String name, String notice, Consumer<Scene> race) {
        return dynamicTest(name, () -> {
            Scene scene = new Scene();
            race.accept(scene);
            scene.forge.seal();
            assertThat(audit(scene.forge).notices()).singleElement().asString().contains(notice);
        });
    }

    @TestFactory
    Stream<DynamicTest> aSubmissionNeedsItsOwnEarlierGrant() {
        String noGrant = "names no earlier grant";
        return Stream.of(
                fails("none", noGrant, s -> s.anchor(new Forge.Holder(s.acme.id, s.admin, s.forge.newId()))),
                fails(
                        "another member's",
                        noGrant,
                        s -> s.anchor(new Forge.Holder(s.acme.id, s.admin, s.secretary.grant()))),
                fails(
                        "another entity's",
                        noGrant,
                        s -> s.anchor(new Forge.Holder(s.birch.id, s.admin, s.acme.admin.grant()))),
                fails("an auditor's", noGrant, s -> s.anchor(s.acme.admit(s.admin, Role.AUDITOR))),
                fails(
                        "an event's too",
                        noGrant,
                        s -> s.forge.add(s.forge.event(s.acme.admit(s.admin, Role.BOARD), new byte[1]))),
                fails("a later one", noGrant, s -> {
                    RecordId grant = s.forge.newId();
                    s.anchor(new Forge.Holder(s.acme.id, s.admin, grant));
                    s.forge.add(new EntityChange(
                            grant, s.acme.id, s.admin, s.keyRecord, new Change.Grant(s.admin, Role.TREASURER, null)));
                }));
    }

    @TestFactory
    Stream<DynamicTest> aWithdrawalEndsOneLineOfItsOwnEntity() {
        String rival = "record 10 corrects the same anchor as record 9";
        return Stream.of(
                fails(
                        "an auditor's",
                        "no earlier grant",
                        s -> withdraw(s, s.acme.admit(s.admin, Role.AUDITOR), s.first.id())),
                fails("another entity's", "no anchor of its entity", s -> withdraw(s, s.birch.admin, s.first.id())),
                fails("of nothing", "not sealed before it", s -> withdraw(s, s.secretary, s.forge.newId())),
                fails("after a correction", rival, s -> {
                    s.forge.add(s.linked(s.secretary, "d", null, s.first.id()));
                    withdraw(s, s.secretary, s.first.id());
                }),
                fails("before a correction", rival, s -> {
                    withdraw(s, s.secretary, s.first.id());
                    s.forge.add(s.linked(s.secretary, "d", null, s.first.id()));
                }),
                fails(
                        "itself corrected",
                        "no anchor of its entity",
                        s -> s.forge.add(s.linked(s.secretary, "d", null, withdraw(s, s.secretary, s.first.id())))),
                noticed("just after a revocation", "after its grant was revoked", s -> {
                    s.acme.change(s.admin, new Change.Revocation(s.secretary.address(), List.of(Role.SECRETARY)));
                    withdraw(s, s.secretary, s.first.id());
                }));
    }

    private static RecordId withdraw(Scene s, Forge.Holder by, RecordId anchor) {
        return s.forge.addNewer(new Withdrawal(s.forge.newId(), by.entity(), anchor, by.address(), by.grant()));
    }

    @TestFactory
    Stream<DynamicTest> aNameFollowsItsRules() {
        return Stream.of(
                fails("by a secretary", "holds no role", s -> s.acme.name(s.secretary.address(), s.admin, null)),
                fails(
                        "a rename by the board",
                        "holds no role",
                        s -> s.acme.name(s.acme.admit(s.admin, Role.BOARD).address(), null, null)),
                fails("by a stranger", "not of its entity", s -> s.acme.name(s.birch.admin.address(), s.admin, null)),
                fails("of a stranger", "not of its entity", s -> s.acme.name(s.admin, s.birch.admin.address(), null)),
                fails(
                        "after no change",
                        "not sealed before it",
                        s -> s.forge.addNewer(
                                new Naming(s.forge.newId(), s.acme.id, null, s.admin, s.forge.newId(), null))),
                fails("names branch", "the name before it", s -> {
                    s.acme.name(s.admin, null, null);
                    s.acme.name(s.admin, null, null);
                }),
                fails(
                        "in place of another's",
                        "the name before it",
                        s -> s.acme.name(s.admin, s.admin, s.acme.name(s.admin, null, null))),
                noticed("just after a revocation", "held no role", s -> {
                    Forge.Holder board = s.acme.admit(s.admin, Role.BOARD);
                    s.acme.change(s.admin, new Change.Revocation(board.address(), List.of(Role.BOARD)));
                    s.forge.addNewer(
                            new Naming(s.forge.newId(), s.acme.id, s.admin, board.address(), board.grant(), null));
                }));
    }

    @TestFactory
    Stream<DynamicTest> disclosures() {
        return Stream.of(
                fails("disclosed by a stranger", "not of its entity", s -> disclose(s, s.birch.admin, null)),
                fails("disclosed by the board", "no admin", s -> disclose(s, s.acme.admit(s.admin, Role.BOARD), null)),
                fails("disclosures branch", "the disclosure before it", s -> {
                    disclose(s, s.acme.admin, null);
                    disclose(s, s.acme.admin, null);
                }),
                noticed("disclosed just after a revocation", "no admin", s -> {
                    Forge.Holder other = s.acme.admit(s.admin, Role.ADMIN);
                    s.acme.change(s.admin, new Change.Revocation(other.address(), List.of(Role.ADMIN)));
                    disclose(s, other, disclose(s, s.acme.admin, null));
                }));
    }

    private static RecordId disclose(Scene s, Forge.Holder actor, RecordId replaces) {
        return s.forge.addNewer(
                new Disclosure(s.forge.newId(), s.acme.id, true, actor.address(), actor.grant(), replaces));
    }

    @TestFactory
    Stream<DynamicTest> identities() {
        return Stream.of(
                fails("bound by a stranger", "not of its entity", s -> bindNew(s, s.birch.admin.address())),
                fails(
                        "bound by an auditor",
                        "holds no role",
                        s -> bindNew(s, s.acme.admit(s.admin, Role.AUDITOR).address())),
                fails(
                        "bound to an older member",
                        "the grant that admitted",
                        s -> bind(
                                s,
                                s.admin,
                                s.admin,
                                s.acme.admit(s.admin, Role.AUDITOR).grant())),
                fails("under another ID", "its ID", s -> {
                    Forge.Holder member = s.acme.admit(s.admin, Role.AUDITOR);
                    s.forge.addNewer(
                            new Binding(s.forge.newId(), s.acme.id, member.address(), s.admin, member.grant()));
                }),
                noticed("just after a revocation", "held no role", s -> {
                    Address board = s.acme.admit(s.admin, Role.BOARD).address();
                    Forge.Holder member = s.acme.admit(board, Role.AUDITOR);
                    s.acme.change(s.admin, new Change.Revocation(board, List.of(Role.BOARD)));
                    bind(s, board, member.address(), member.grant());
                }));
    }

    private static void bindNew(Scene s, Address actor) {
        Forge.Holder member = s.acme.admit(s.admin, Role.AUDITOR);
        bind(s, actor, member.address(), member.grant());
    }

    private static void bind(Scene s, Address actor, Address member, RecordId follows) {
        s.forge.addNewer(new Binding(Binding.idFor(member), s.acme.id, member, actor, follows));
    }

    @Test
    void aSavedStateRemembersTheLatestNames() {
        Scene s = new Scene();
        RecordId first = s.acme.name(s.admin, null, null);
        s.forge.seal();
        Audit.Options resumed =
                new Audit.Options(true, AuditState.decode(audit(s.forge).state().encode()));
        s.acme.name(s.admin, null, first);
        s.forge.seal();
        assertThat(Audit.follow(s.forge.bucket, s.forge.id(), resumed, () -> true)
                        .blocks())
                .isOne();

        s.acme.name(s.admin, null, first);
        s.forge.seal();
        assertThat(tampered(Layout.records(5), () -> Audit.follow(s.forge.bucket, s.forge.id(), resumed, () -> true)))
                .hasMessageContaining("the name before it");
    }

    @TestFactory
    Stream<DynamicTest> aSignatureNeedsItsSubmittersKey() {
        return Stream.of(
                fails(
                        "made with another key",
                        "signature on record 9",
                        s -> s.forge.add(s.forge.signedAnchor(s.secretary, "d", null, s.keyRecord, s.forge.newKey()))),
                fails(
                        "over other details",
                        "signature on record 9",
                        s -> s.forge.add(
                                s.forge.signedAnchor(s.secretary, "d", null, s.keyRecord, s.key),
                                s.forge.details(new JsonObject().put("uri", "urn:added")))),
                fails(
                        "another member's key",
                        "no earlier signing key",
                        s -> s.forge.add(s.forge.signedAnchor(s.acme.admin, "d", null, s.keyRecord, s.key))),
                fails(
                        "an unregistered key",
                        "no earlier signing key",
                        s -> s.forge.add(s.forge.signedAnchor(s.secretary, "d", null, s.forge.newId(), s.key))));
    }

    @TestFactory
    Stream<DynamicTest> administrationFollowsItsRules() {
        return Stream.of(
                fails("a secretary grants", "manages roles", s -> s.acme.admit(s.secretary.address(), Role.ADMIN)),
                fails("a stranger grants", "holds no role", s -> s.acme.admit(s.birch.admin.address(), Role.ADMIN)),
                fails("the operator grants", "the operator may only", s -> s.acme.admit(null, Role.SECRETARY)),
                fails(
                        "the last admin goes",
                        "without an admin",
                        s -> s.acme.change(s.admin, new Change.Revocation(s.admin, List.of(Role.ADMIN)))),
                fails("a signing key is swapped", "for good", s -> s.acme.registerKey(s.secretary, s.forge.newKey())),
                fails("an entity registers twice", "exists", s -> s.forge.register("acme")),
                fails(
                        "an entity credits itself",
                        "only the operator",
                        s -> s.acme.change(s.admin, new Change.Credit(1))),
                fails("a negative credit", "negative", s -> s.acme.change(null, new Change.Credit(-1))),
                fails("a negative fee", "negative", s -> s.paying(-1)),
                fails(
                        "an entity's changes branch",
                        "change before it",
                        s -> s.forge.add(new EntityChange(
                                s.forge.newId(), s.acme.id, null, s.acme.registration, new Change.Credit(1)))),
                fails("the settings branch", "fee or policy before it", s -> {
                    s.forge.set(new Setting.Fee(1));
                    s.forge.add(new LedgerChange(s.forge.newId(), null, Setting.Rules.NONE));
                }),
                fails(
                        "a second genesis",
                        "second genesis",
                        s -> s.forge.add(new Genesis(s.forge.newId(), s.forge.id(), true, null, null))));
    }

    @TestFactory
    Stream<DynamicTest> aRecordIsSealedOnceAndAfterThoseThatItNames() {
        String early = "record 9 names a record that was not sealed before it";
        return Stream.of(
                fails("sealed twice", "record 9 has the same ID as record 8", s -> s.forge.add(s.first)),
                fails("refers to nothing", early, s -> s.forge.add(s.linked(s.secretary, "d", s.forge.newId(), null))),
                fails("corrects nothing", early, s -> s.forge.add(s.linked(s.secretary, "d", null, s.forge.newId()))),
                fails("refers to a later one", early, s -> {
                    Anchor later = s.forge.anchor(s.secretary, "later");
                    s.forge.add(s.linked(s.secretary, "d", later.id(), null));
                    s.forge.add(later);
                }),
                fails(
                        "corrects another entity's",
                        "no anchor of its entity",
                        s -> s.forge.add(s.linked(s.birch.admin, "d", null, s.first.id()))),
                fails(
                        "corrects a grant",
                        "no anchor of its entity",
                        s -> s.forge.add(s.linked(s.secretary, "d", null, s.secretary.grant()))),
                fails("corrections branch", "record 10 corrects the same anchor as record 9", s -> {
                    s.forge.add(s.linked(s.secretary, "one", null, s.first.id()));
                    s.forge.add(s.linked(s.secretary, "two", null, s.first.id()));
                }));
    }

    @TestFactory
    Stream<DynamicTest> recordsHaveTheFormThatASealerGivesThem() {
        return Stream.of(
                fails("a member is missing", "grant is required", s -> s.edited(2, json -> json.without("grant"))),
                fails("the wrong type", "wrong type", s -> s.edited(4, json -> json)),
                fails("an unknown type", "type 9", s -> s.edited(9, json -> json)),
                fails(
                        "not canonical",
                        "not canonical",
                        s -> s.forge.add(
                                2,
                                JsonObject.parse(s.forge.payload(s.first, null).encode())
                                        .pretty()
                                        .getBytes(UTF_8))),
                fails(
                        "a gap in the numbers",
                        "out of place",
                        s -> s.withHeader(1, 0, 0, s.forge.id().hash())),
                fails(
                        "backdated",
                        "dated earlier",
                        s -> s.withHeader(0, -61, 0, s.forge.id().hash())),
                fails(
                        "postdated",
                        "dated later",
                        s -> s.withHeader(0, 1, 0, s.forge.id().hash())),
                fails("a flag", "flags", s -> s.withHeader(0, 0, 2, s.forge.id().hash())),
                fails("another key ID", "another key", s -> s.withHeader(0, 0, 0, Hash.ZERO)),
                fails("a rotation inside a block", "does not end its block", s -> {
                    s.forge.add(3, KeyRotation.to(s.key.verifyingKey()).encode());
                    s.anchor(s.secretary);
                }));
    }

    @TestFactory
    Stream<DynamicTest> whatWasInFlightIsReportedAndNotFailed() {
        return Stream.of(
                noticed("revoked", "after its grant was revoked", s -> {
                    s.acme.change(s.admin, new Change.Revocation(s.secretary.address(), List.of(Role.SECRETARY)));
                    s.anchor(s.secretary);
                }),
                noticed("suspended", "while its entity was suspended", s -> {
                    s.acme.change(null, new Change.Update(EntityStatus.SUSPENDED, false));
                    s.forge.add(s.forge.event(s.secretary, new byte[1]));
                }),
                noticed("signatures required", "unsigned", s -> {
                    s.acme.change(s.admin, new Change.Update(EntityStatus.ACTIVE, true));
                    s.anchor(s.secretary);
                }),
                noticed("the fee changed", "a fee of 0, while the fee was 3", s -> {
                    s.forge.set(new Setting.Fee(3));
                    s.anchor(s.secretary);
                }),
                noticed("the credit comes later", "before any credit", s -> {
                    s.forge.set(new Setting.Fee(3));
                    s.paying(3);
                    s.acme.change(null, new Change.Credit(3));
                }),
                noticed("the policy changed", "against the policy", s -> {
                    s.forge.set(new Setting.Rules(0, List.of(Setting.Kind.EVENT), false));
                    s.anchor(s.secretary);
                }));
    }

    @Test
    void aLawfulHistoryPassesWithNoNotice() {
        Scene s = new Scene();
        Anchor correction = s.forge.add(s.linked(s.secretary, "better", s.first.id(), s.first.id()));
        s.forge.add(s.linked(s.secretary, "best", null, correction.id()));
        s.forge.add(s.forge.signedAnchor(s.secretary, "signed", null, s.keyRecord, s.key));
        s.forge.set(new Setting.Fee(3));
        s.acme.change(null, new Change.Credit(3));
        s.paying(3);
        s.forge.rotate();

        AuditReport report = audit(s.forge);

        assertThat(report.notices()).isEmpty();
        assertThat(report.recordsChecked()).isEqualTo(15);
        assertThat(String.join("\n", report.covered()))
                .contains("2 signing keys", "1 submitter signature", "details of 2 records", "sealed twice");
    }

    @Test
    void noticesAreCountedBeyondThoseThatAreKept() {
        Scene s = new Scene();
        s.forge.set(new Setting.Fee(3));
        IntStream.range(0, 150).forEach(i -> s.forge.add(s.forge.anchor(s.secretary, "free " + i)));
        s.forge.seal();

        AuditReport report = audit(s.forge);

        assertThat(report.notices()).hasSize(100);
        assertThat(report.noticeCount()).isEqualTo(150);
        assertThat(report.notices().getLast())
                .startsWith(
                        "Record 109 (" + s.forge.anchor(s.secretary, "free 99").id()
                                + " of acme, accepted 2026-03-01T09:02:00.000000Z)");
    }

    @Test
    void aSubmissionIsJudgedByItselfAmongLawfulOnesThatDifferInOneThing() {
        Scene s = new Scene();
        s.forge.set(new Setting.Rules(0, List.of(Setting.Kind.values()), true));
        s.anchor(s.secretary);
        Event plain = s.forge.event(s.secretary, new byte[1]);
        JsonObject cipher = new JsonObject().put("cipher", "aes-256-gcm");
        s.forge.add(new Event(
                s.forge.newId(), s.acme.id, plain.type(), new byte[1], cipher, plain.submitter(), plain.grant()));
        s.forge.add(plain);
        s.paying(1);
        s.forge.seal();
        assertThat(audit(s.forge).notices())
                .map(notice -> notice.substring(0, 9))
                .containsExactly("Record 12", "Record 13", "Record 13");

        for (int wrong = 0; wrong < 3; wrong++) {
            Scene t = new Scene();
            t.anchor(t.secretary);
            Forge.Holder impostor = new Forge.Holder(
                    wrong == 0 ? t.birch.id : t.acme.id,
                    wrong == 1 ? t.admin : t.secretary.address(),
                    wrong == 2 ? t.acme.admin.grant() : t.secretary.grant());
            t.forge.add(t.forge.anchor(impostor, "another document"));
            t.forge.seal();
            assertThat(tampered(Layout.records(3), () -> audit(t.forge))).hasMessageContaining("record 10 breaks");
        }
    }

    @Test
    void anUnknownKindIsReportedAndMakesABrokenRuleUnsupported() {
        Scene s = new Scene();
        s.edited(2, json -> json.put("kind", "delegation"));
        s.forge.seal();
        assertThat(audit(s.forge).notCovered()).anyMatch(line -> line.contains("1 record of a kind unknown"));

        s.anchor(new Forge.Holder(s.acme.id, s.admin, s.forge.newId()));
        s.forge.seal();
        failure(AuditException.Kind.UNSUPPORTED, Layout.records(4), () -> audit(s.forge));
    }

    @Test
    void detailsMustBeAnObjectThatTheirOwnRecordCommitsTo() {
        Scene s = new Scene();
        Details text = Details.decode("no JSON".getBytes(UTF_8));
        s.forge.add(s.forge.anchor(s.secretary, "described"), text);
        s.forge.add(s.forge.anchor(s.secretary, "bare"));
        s.forge.seal();
        Map.of(9L, "not valid JSON", 10L, "not those that record 10", 8L, "no details in this block")
                .forEach((sequence, fault) -> {
                    s.forge.bucket.overwrite(Layout.details(3), BlockDetails.encode(Map.of(sequence, text)));
                    assertThat(tampered(Layout.details(3), () -> audit(s.forge)))
                            .hasMessageContaining(fault);
                });
    }
}
