package dev.holdfast.cli.signin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.cli.Cli;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.signin.Issuers;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class InvitationTest {
    @TempDir
    Path home;

    private final Office office = new Office(Issuers.NONE);

    @AfterEach
    void stop() {
        office.close();
    }

    private JsonObject invite() {
        return office.admin(home.resolve("admin"))
                .ok("invite", "treasurer", "--name", "The Treasurer", "--for", "1h", "--json")
                .json();
    }

    @Test
    void aLinkIsAllThatANewMemberNeedsAndItWorksOnce() {
        String link = invite().string("link");
        Cli guest = new Cli(home.resolve("guest"));
        guest.write("report.txt", "the report");

        Cli.Result joined = guest.ok("login", " <" + link + ">\n");

        assertThat(joined.out()).contains("The Treasurer", "treasurer").doesNotContain("hf_", "hfi_");
        guest.ok("anchor", "report.txt");
        assertThat(office.ledger.sealedAnchorIds()).hasSize(1);
        assertThat(guest.ok("logout").err()).contains("still works");
        guest.ok("key", "replace");
        guest.ok("list");

        Cli late = new Cli(home.resolve("late"));
        assertThat(late.run("login", link).expect(1).err())
                .contains("a new invitation")
                .doesNotContain("hfi_");
        assertThat(late.ok("profile", "list", "--json").json().objects("items")).isEmpty();
    }

    @Test
    void aLinkIsNotUsedUpUnlessItsKeyHasAPlaceAndTheLedgerIsTheRightOne() {
        String link = invite().string("link");
        Cli guest = new Cli(home.resolve("guest"));
        guest.ok("profile", "set", "--url", office.server.url() + "/other");

        assertThat(guest.run("login", link).expect(2).err()).contains("still good", "--profile");
        guest.run("login", link, "--url", office.server.url()).expect(2);
        guest.run("login", link, "--profile", "work", "--ledger", "1".repeat(64))
                .expect(1);
        assertThat(guest.run("login", link.replace("#", "?")).expect(2).err()).doesNotContain("hfi_");
        assertThat(guest.run("logout", link).expect(2).err()).doesNotContain("hfi_");
        assertThat(office.server.heard()).doesNotContain("hfi_");

        guest.ok("login", link, "--profile", "work", "--ledger", office.ledger.id());
        assertThat(guest.ok("key", "show", "--profile", "work").out()).contains("treasurer");
    }

    @Test
    void aCancelledOrExpiredLinkIsRefused() {
        JsonObject cancelled = invite();
        JsonObject expired = invite();
        Cli guest = new Cli(home.resolve("guest"));

        office.admin(home.resolve("admin")).ok("role", "revoke", cancelled.string("address"));
        guest.run("login", cancelled.string("link")).expect(1);
        office.ledger.clock.advance(Duration.ofMinutes(61));
        guest.run("login", expired.string("link")).expect(1);

        assertThat(office.person(home).run("login").expect(1).err()).contains("offers no sign-in", "invitation");
    }
}
