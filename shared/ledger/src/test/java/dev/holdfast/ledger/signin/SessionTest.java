package dev.holdfast.ledger.signin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.holdfast.ledger.TestLedger;
import dev.holdfast.ledger.TestLedger.Actor;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.problem.Code;
import dev.holdfast.ledger.restore.Restore;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class SessionTest extends SignInFixture {
    @Test
    void itLastsAnHourOrAsLongAsWasAsked() {
        Actor usual = session();
        Actor brief = ledger.member(signInWith(new JsonObject().put("expires_in", 60)));
        assertThat(usual.get("/v1/me").expect(200).time("session_expires_at"))
                .isCloseTo(ledger.clock.instant().plusSeconds(3600), within(2, ChronoUnit.SECONDS));

        ledger.clock.advance(Duration.ofSeconds(60));
        brief.get("/v1/me").expect(Code.UNAUTHENTICATED);
        usual.anchor("minutes");
        ledger.clock.advance(Duration.ofMinutes(59));
        usual.get("/v1/me").expect(Code.UNAUTHENTICATED);
        for (long seconds : List.of(59L, 43_201L, -1L, JsonObject.MAX_INTEGER)) {
            signInWith(new JsonObject().put("expires_in", seconds)).expect(Code.INVALID_FIELD);
        }
    }

    @Test
    void itsKeyCannotBeRewritten() {
        String key = session().key;
        String[] parts = key.split("_", -1);

        for (String other : List.of(
                key.replace(parts[2], "9" + parts[2]),
                key.replace(parts[1], admin.address.substring(2)),
                key.replace(parts[3], "0".repeat(64)),
                key.replace("hfs_", "hf_"))) {
            ledger.new Actor(other, "acme", null).get("/v1/me").expect(Code.UNAUTHENTICATED);
        }
        ledger.accept(key.replace("hfs_", "hfi_")).expect(Code.INVALID_INVITATION);
    }

    @Test
    void itFollowsItsMembersRolesAndTheOperatorsTrust() {
        Actor session = session();
        bind("auditor", PAT).expect(201);
        admin.delete(admin.path("/roles/" + session.address + "?role=secretary"))
                .expect(204);

        session.submit(session.claim("minutes")).expect(Code.FORBIDDEN);
        session.at(ledger.trusting(issuer.trusted())).get("/v1/me").expect(200);
        session.at(ledger.trusting(Issuers.NONE)).get("/v1/me").expect(Code.UNAUTHENTICATED);
    }

    /** An old copy of the table cannot know that a session was ended since. */
    @Test
    void aRestoreEndsItAndKeepsIdentitiesAndInvitations() {
        Actor session = session();
        String invitation = admin.invite("auditor").expect(201).string("invitation");

        Restore.run(ledger.stores, ledger.id(), Duration.ZERO);

        session.get("/v1/me").expect(Code.UNAUTHENTICATED);
        session().anchor("minutes");
        ledger.accept(invitation).expect(201);
    }

    @Test
    void theLedgerSaysWhereToSignIn() {
        assertThat(ledger.stranger.get("/v1/ledger").expect(200).object("sign_in"))
                .isEqualTo(
                        new JsonObject().put("issuers", List.of(issuer.url())).put("client_id", "holdfast"));
        assertThat(ledger.trusting(Issuers.NONE)
                        .stranger
                        .get("/v1/ledger")
                        .expect(200)
                        .has("sign_in"))
                .isFalse();
    }

    /** Runs in a class loader that lacks the JOSE library. */
    public static final class WithoutJose implements Supplier<Runnable> {
        @Override
        public Runnable get() {
            TestLedger ledger = TestLedger.inMemory().trusting(new Issuers(List.of("http://127.0.0.1:0"), null));
            Actor admin = ledger.entity("acme");
            admin.bind("auditor", "pat").expect(201);
            admin.get(admin.path("/roles")).expect(200);
            admin.anchor("minutes");
            ledger.new Actor("hfs_" + "0".repeat(40) + "_9999999999_" + "0".repeat(64), null, null)
                    .get("/v1/me")
                    .expect(401);
            return () -> ledger.signIn("no token");
        }
    }

    @Test
    void onlyASignInLoadsTheJoseLibrary() throws IOException, ReflectiveOperationException {
        List<URL> path = new ArrayList<>();
        for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
            if (!entry.contains("nimbus-jose")) {
                path.add(new File(entry).toURI().toURL());
            }
        }
        try (var loader = new URLClassLoader(path.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
            Object otherRequests = loader.loadClass(WithoutJose.class.getName())
                    .getConstructor()
                    .newInstance();
            Runnable signIn = (Runnable) ((Supplier<?>) otherRequests).get();

            assertThatThrownBy(signIn::run)
                    .isInstanceOf(NoClassDefFoundError.class)
                    .hasMessageContaining("nimbusds");
        }
    }
}
