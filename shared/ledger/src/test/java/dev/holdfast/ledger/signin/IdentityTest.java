package dev.holdfast.ledger.signin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.ledger.ReleasedCode;
import dev.holdfast.ledger.Reply;
import dev.holdfast.ledger.TestLedger;
import dev.holdfast.ledger.TestLedger.Actor;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.problem.Code;
import dev.holdfast.ledger.state.Identity;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class IdentityTest extends SignInFixture {
    private static void assertInvalid(Reply reply, String field) {
        assertThat(reply.expect(Code.INVALID_FIELD).string("field")).isEqualTo(field);
    }

    private Reply signInAs(Map<String, ?> claims) {
        return ledger.signIn(issuer.token(claims));
    }

    @Test
    void itsMemberGetsNoKeyAndIsShownOnlyToTheEntity() {
        JsonObject identity = new JsonObject().put("issuer", issuer.url()).put("claims", PAT);
        Actor open = ledger.publicEntity("open");
        String record = open.bind("auditor", issuer.url(), PAT).expect(201).string("identity_record");
        ledger.seal();

        assertThat(secretary.has("api_key")).isFalse();
        assertThat(admin.get(admin.path("/roles")).items())
                .filteredOn(member -> member.has("identity"))
                .extracting(member -> member.object("identity"))
                .containsExactly(identity);
        assertThat(open.receipt(record).verify(ledger.id()).details().object("identity"))
                .isEqualTo(identity);
        ledger.stranger.get("/v1/records/" + record + "/receipt").expect(404);
    }

    @Test
    void everyClaimMustMatchExactly() {
        bind("treasurer", Map.of("repository", "acme/books", "ref", "main", "runner_id", "7"))
                .expect(201);

        signInAs(Map.of("repository", "acme/books", "ref", "main", "runner_id", 7, "more", "x"))
                .expect(201);
        for (Object ref : List.of("Main", "main ", "mai", "", List.of("main"), TestIssuer.ABSENT)) {
            signInAs(Map.of("repository", "acme/books", "ref", ref, "runner_id", 7))
                    .expect(Code.FORBIDDEN);
        }
        signInAs(Map.of("repository", "acme/books2", "ref", "main", "runner_id", 7))
                .expect(Code.FORBIDDEN);
    }

    @Test
    void anAddressOrNumberCountsOnlyIfVerified() {
        for (String claim : List.of("email", "phone_number")) {
            bind("auditor", Map.of(claim, "x")).expect(201);
            for (Object yes : List.of(true, "true")) {
                signInAs(Map.of(claim, "x", claim + "_verified", yes)).expect(201);
            }
            for (Object no : List.of(false, "false", 1, TestIssuer.ABSENT)) {
                assertThat(signInAs(Map.of(claim, "x", claim + "_verified", no))
                                .expect(Code.FORBIDDEN)
                                .string("reason"))
                        .isEqualTo(claim.equals("email") ? "email_unverified" : "no_member");
            }
        }
    }

    @Test
    void aBindingThatWouldMatchStrangersIsRefused() {
        for (Map<String, String> claims : List.<Map<String, String>>of(
                Map.of(),
                Map.of("ref", "refs/heads/main", "environment", "production"),
                Map.of("aud", "holdfast", "iss", issuer.url()),
                Map.of("email_verified", "true"),
                Map.of("tid", "the tenant that the issuer is for"),
                Map.of("name", "Pat"))) {
            assertInvalid(bind("auditor", claims), "identity.claims");
        }
        for (Object value : List.of("", " ", JsonObject.NULL, 7, "acme/*", "a\nb", "x".repeat(513))) {
            assertInvalid(bind("auditor", Map.of("hd", "example.org", "sub", value)), "identity.claims.sub");
        }
        assertInvalid(admin.bind("auditor", issuer.url() + "/other", PAT), "identity.issuer");
        assertInvalid(
                admin.post(
                        admin.path("/roles"),
                        new JsonObject().put("role", "auditor").put("identity", PAT)),
                "identity");
    }

    @Test
    void whoStartedAJobCanOnlyNarrowABinding() {
        for (String claim : List.of("actor", "actor_id", "user_id", "user_login", "preferred_username")) {
            assertInvalid(bind("auditor", Map.of(claim, "ada", "ref", "main")), "identity.claims");
            bind("auditor", Map.of(claim, "ada", "project_id", "1")).expect(201);

            signInAs(Map.of(claim, "ada", "project_id", "1")).expect(201);
            signInAs(Map.of(claim, "ada", "project_id", "2")).expect(Code.FORBIDDEN);
            signInAs(Map.of(claim, "bob", "project_id", "1")).expect(Code.FORBIDDEN);
        }
        assertInvalid(
                bind("auditor", Map.of("user_email", "ada@example.org", "project_id", "1")),
                "identity.claims.user_email");
    }

    @Test
    void aJobMatchesOnlyABindingThatSaysWhoseJob() {
        bind("auditor", Map.of("added_next_year", "x")).expect(201);
        bind("auditor", Map.of("sub", "actor:ada")).expect(201);
        signInAs(Map.of("added_next_year", "x")).expect(201);

        for (Map<String, String> job : List.of(
                Map.of("repository", "other/books", "run_id", "1"),
                Map.of("project_path", "other/books", "pipeline_id", "1"))) {
            Map<String, String> token = new HashMap<>(job);
            token.putAll(Map.of("added_next_year", "x", "sub", "actor:ada"));
            signInAs(token).expect(Code.FORBIDDEN);

            String subject = (job.containsKey("run_id") ? "repo" : "project_path") + ":other/books:ref:main";
            String member = bind("auditor", Map.of("sub", subject)).expect(201).string("address");
            token.put("sub", subject);
            assertThat(signInAs(token).expect(201).string("address")).isEqualTo(member);
        }
    }

    @Test
    void aBindingAtGitHubMustSayWhoseJob() {
        String github = "https://token.actions.githubusercontent.com";
        for (String url : List.of(github, github + "/acme", "https://git.invalid/_services/token")) {
            for (Map<String, String> claims :
                    List.of(Map.of("repo_property_team", "books"), Map.of("sub", "environment:production"))) {
                assertThatThrownBy(() -> requested(url, claims)).hasMessageContaining("strangers' jobs");
            }
            for (Map<String, String> claims :
                    List.of(Map.of("repository_owner_id", "1"), Map.of("sub", "repo:acme/books:ref:main"))) {
                assertThat(requested(url, claims).claims()).isEqualTo(claims);
            }
        }
    }

    /** Only parses, so no ledger trusts or asks this issuer. */
    private static Identity requested(String url, Map<String, String> claims) {
        return Identity.requested(JsonObject.parse(
                new JsonObject().put("identity", new Identity(url, claims)).canonical()));
    }

    @Test
    void nobodyCanBindThemselvesToAnExistingMember() {
        JsonObject grant = new JsonObject()
                .put("role", "auditor")
                .put("address", admin.grant("treasurer").address)
                .put("identity", Map.of("issuer", issuer.url(), "claims", Map.of("sub", "admin")));

        assertInvalid(admin.post(admin.path("/roles"), grant), "address");
        session().bind("admin", issuer.url(), PAT).expect(Code.FORBIDDEN);
        session().bind("admin", issuer.url(), Map.of("sub", "friend")).expect(Code.FORBIDDEN);
    }

    @Test
    void aSecondRoleGoesToTheSameMemberUnlessThatWasRevoked() {
        assertThat(bind("board", PAT).expect(201).string("address")).isEqualTo(secretary.string("address"));
        bind("board", PAT).expect(Code.ALREADY_EXISTS);
        assertThat(signIn(Map.of()).expect(201).list("roles", String.class))
                .containsExactlyInAnyOrder("secretary", "board");

        admin.revoke(session());
        signIn(Map.of()).expect(Code.FORBIDDEN);
        String again = bind("auditor", PAT).expect(201).string("address");
        assertThat(session().address).isEqualTo(again).isNotEqualTo(secretary.string("address"));
    }

    @Test
    void severalMatchesAreNeverGuessedAmong() {
        String elsewhere = ledger.entity("acme.2")
                .bind("admin", issuer.url(), PAT)
                .expect(201)
                .string("address");

        assertThat(signIn(Map.of()).expect(Code.AMBIGUOUS_IDENTITY).objects("choices"))
                .extracting(choice -> choice.string("entity_id"))
                .containsExactly("acme", "acme.2");
        assertThat(ledger.member(signInWith(new JsonObject().put("entity_id", "acme"))).address)
                .isEqualTo(secretary.string("address"));
        assertThat(ledger.member(signInWith(new JsonObject().put("address", elsewhere))).entity)
                .isEqualTo("acme.2");
        signInWith(new JsonObject().put("address", elsewhere).put("entity_id", "acme"))
                .expect(Code.FORBIDDEN);
        signInWith(new JsonObject().put("address", admin.address)).expect(Code.FORBIDDEN);
        ledger.entity("hidden");
        assertThat(signInWith(new JsonObject().put("entity_id", "hidden")))
                .hasToString(
                        signInWith(new JsonObject().put("entity_id", "absent")).toString());
    }

    @Test
    void anotherEntitysBindingsCannotCrowdOutOnesOwn() {
        Actor rival = ledger.entity("aaa");
        for (int i = 0; i < 201; i++) {
            rival.bind("auditor", issuer.url(), Map.of("sub", "pat", "n", "" + i))
                    .expect(201);
        }

        assertThat(signIn(Map.of()).expect(Code.AMBIGUOUS_IDENTITY).string("detail"))
                .endsWith("entity_id");
        signInWith(new JsonObject().put("entity_id", "acme")).expect(201);
    }

    @Test
    void itNeedsLevelTwoButAnInvitationDoesNot() {
        TestLedger early = ReleasedCode.found(TestLedger.memoryStores()).trusting(issuer.trusted());
        Actor founder = early.entity("acme");

        founder.bind("auditor", issuer.url(), PAT).expect(Code.UPGRADE_REQUIRED);
        early.member(early.accept(founder.invite("secretary").expect(201).string("invitation")))
                .anchor("minutes");
    }
}
