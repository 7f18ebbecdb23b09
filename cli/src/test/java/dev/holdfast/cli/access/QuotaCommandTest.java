package dev.holdfast.cli.access;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.cli.Cli;
import dev.holdfast.ledger.json.JsonObject;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class QuotaCommandTest {
    @TempDir
    Path home;

    @Test
    void aFolderStopsAtTheQuotaAndIsFinishedOnceThatIsLifted() {
        Cli cli = new Cli(home);
        List.of("a", "b", "c").forEach(name -> cli.write("papers/" + name, name));
        cli.write("list.txt", "1".repeat(64) + "  d\n");
        cli.ok("entity", "create", "acme");
        cli.ok("quota", 2, "--entity", "acme");

        Cli.Result folder = cli.run("anchor", "papers").expect(1);
        Cli.Result list = cli.run("import", "list.txt", "--algorithm", "sha256").expect(1);

        assertThat(folder.out()).contains("REFUSED", "daily quota of anchors and events, which is 2");
        assertThat(folder.out())
                .contains("Next: run the same anchor command again, once the quota allows.")
                .doesNotContain("holdfast verify");
        assertThat(List.of(folder.err(), list.err()))
                .allSatisfy(said ->
                        assertThat(said).containsOnlyOnce("Run it again after").contains("T00:00:00"));
        JsonObject usage = cli.ok("usage", "--json").json().objects("items").getFirst();
        assertThat(usage.integer("anchors")).isEqualTo(2);
        assertThat(usage.integer("daily_quota")).isEqualTo(2);
        assertThat(cli.ok("usage", "--day", "2020-01-01", "--csv").out()).contains("acme,2020-01-01,0,0,2");
        cli.run("quota", "1e3", "--entity", "acme").expect(2);
        cli.run("usage", "--day", "yesterday").expect(2);

        cli.ok("quota", "none", "--entity", "acme");
        assertThat(cli.ok("anchor", "papers").out()).contains("Next: holdfast verify papers");
        cli.ok("verify", "papers");
    }
}
