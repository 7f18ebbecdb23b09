package dev.holdfast.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.ledger.Released;
import dev.holdfast.ledger.TestLedger;
import dev.holdfast.ledger.audit.Audit;
import dev.holdfast.ledger.audit.AuditState;
import dev.holdfast.ledger.export.Export;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.receipt.Receipt;
import dev.holdfast.ledger.signin.TestIssuer;
import dev.holdfast.ledger.tlog.Tool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The released command, on a ledger that holds the kinds of record that came after it. */
@Tag("slow")
class ReleasedReadersTest {
    @TempDir
    Path folder;

    private final TestLedger ledger = TestLedger.inMemory().trusting(TestIssuer.NEVER_ASKED);
    private final TestLedger.Actor admin = ledger.entity("acme");

    @Test
    void itVerifiesEveryAnchorsReceiptAndItsAuditPasses() throws IOException {
        admin.name(admin, "The Chair").expect(200);
        admin.rename("Acme Trust").expect(200);
        ledger.seal();
        String draft = admin.anchor("draft");
        JsonObject bylaws = admin.claim("bylaws").put("anchor_type", "other").put("own_type", "bylaws");
        String adopted = admin.anchor(admin.signed(bylaws.put("supersedes", draft), admin.registerSigningKey()));
        JsonObject withdrawn = admin.withdraw(adopted, "never adopted").expect(201);
        // Changes on both sides of a name, whose chain the released audit must still follow.
        TestLedger.Actor clerk = admin.grant("secretary");
        JsonObject named = admin.name(clerk, "The Clerk").expect(200);
        admin.bind("auditor", "pat").expect(201);
        ledger.accept(admin.invite("board").expect(201).string("invitation")).expect(201);
        admin.grant("auditor");
        admin.disclose(true).expect(200);
        ledger.rotate();
        String afresh =
                clerk.anchor(clerk.claim("minutes").put("reference_id", adopted).put("uri", "urn:minutes"));
        ledger.seal();

        for (String id : List.of(
                afresh,
                named.string("record_id"),
                withdrawn.object("withdrawal").string("record_id"))) {
            admin.post("/v1/records/" + id + "/erasure", new JsonObject()).expect(202);
        }
        ledger.seal();

        Path documents = Files.createDirectory(folder.resolve("documents"));
        for (String name : List.of("draft", "bylaws", "minutes")) {
            Files.writeString(documents.resolve(name), name);
        }
        Receipt receipt = admin.receipt(adopted);
        JsonObject stapled =
                receipt.toJson().put("standing", admin.standing(receipt).expect(200));
        Files.write(folder.resolve("bylaws.json"), stapled.encode());
        JsonObject request =
                new JsonObject().put("ids", List.of(draft, adopted, afresh)).put("supporting", true);
        JsonObject standings = admin.post(
                        "/v1/standings",
                        new JsonObject()
                                .put("records", List.of(receipt.proof().record().encode())))
                .expect(200);
        JsonObject archive = admin.post("/v1/receipts", request).expect(200).put("standing", List.of(standings));
        Files.write(folder.resolve("all.json"), archive.encode());
        Export.toFolder(
                ledger.stores.bucket(), ledger.id(), folder.resolve("copy"), new Export.Options(true, true, false));

        assertThat(released("verify", "documents/bylaws", "--receipt", "bylaws.json"))
                .contains(
                        "Verified",
                        "(other)",
                        "signed with",
                        "the meaning of supporting record",
                        "unknown member standing");
        assertThat(released("verify", "documents", "--receipt", "all.json")).contains("3 unchanged");
        assertThat(released("audit", "copy", "--records", "--state", "audit.state"))
                .contains("of a kind unknown")
                .doesNotContainIgnoringCase("tampered");

        // The state that it saved lacks the names so far, which must not be held against the next one.
        admin.rename("Acme Foundation").expect(200);
        admin.disclose(false).expect(200);
        ledger.seal();
        AuditState saved = AuditState.decode(Files.readAllBytes(folder.resolve("audit.state")));
        assertThat(Audit.follow(ledger.stores.bucket(), ledger.id(), new Audit.Options(true, saved), () -> true)
                        .blocks())
                .isOne();
    }

    private String released(String... arguments) {
        Tool.Result result = Released.run(
                folder,
                Stream.concat(
                                Stream.of(arguments),
                                Stream.of("--ledger", ledger.id().toString()))
                        .toArray(String[]::new));
        assertThat(result.status()).as(result.output()).isZero();
        return result.output();
    }
}
