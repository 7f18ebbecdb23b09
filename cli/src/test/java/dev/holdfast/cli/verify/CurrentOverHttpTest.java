package dev.holdfast.cli.verify;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.holdfast.cli.Cli;
import dev.holdfast.ledger.ReleasedCode;
import dev.holdfast.ledger.TestLedger;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.http.Request;
import dev.holdfast.ledger.http.Response;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.site.PublicFolder;
import dev.holdfast.ledger.store.MemoryBucket;
import dev.holdfast.ledger.store.MemoryTable;
import dev.holdfast.ledger.store.ObjectSource;
import dev.holdfast.ledger.store.Stores;
import dev.holdfast.ledger.telemetry.Telemetry;
import dev.holdfast.ledger.tlog.TiledLog;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code verify --current} by a stranger, against a server that is honest, behind, or lying. */
@Tag("slow")
class CurrentOverHttpTest {
    @TempDir
    Path home;

    private volatile Function<Request, Response> api;
    private volatile ObjectSource published;
    private HttpServer server;
    private TestLedger ledger;
    private TestLedger.Actor admin;
    private String anchor;
    private Cli bank;

    @BeforeEach
    void start() throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", this::serve);
        server.start();
        anchorIn(TestLedger.inMemory());
    }

    @AfterEach
    void stop() {
        server.stop(0);
    }

    private void anchorIn(TestLedger founded) {
        ledger = founded;
        admin = ledger.entity("acme");
        anchor = admin.anchor("the deed");
        ledger.seal();
        show(ledger);
        bank = new Cli(home)
                .with("HOLDFAST_URL", "http://127.0.0.1:" + server.getAddress().getPort())
                .with("HOLDFAST_LEDGER", ledger.id());
        bank.write("deed", "the deed");
        bank.write("deed.receipt.json", admin.receipt(anchor).toJson().pretty());
    }

    private void show(TestLedger process) {
        api = process.api::handle;
        published = process.stores.bucket();
    }

    private void serve(HttpExchange exchange) throws IOException {
        try (exchange) {
            Map<String, String> headers = new HashMap<>();
            exchange.getRequestHeaders()
                    .forEach((name, values) -> headers.put(name.toLowerCase(Locale.ROOT), values.getFirst()));
            Request request = new Request(
                    exchange.getRequestMethod(),
                    exchange.getRequestURI().getRawPath(),
                    Objects.toString(exchange.getRequestURI().getRawQuery(), ""),
                    headers,
                    exchange.getRequestBody().readAllBytes());
            Response response = new PublicFolder(published, false, Telemetry.SILENT)
                    .handle(request)
                    .orElseGet(() -> api.apply(request));
            response.headers().forEach(exchange.getResponseHeaders()::set);
            exchange.getResponseHeaders().set("Connection", "close");
            exchange.sendResponseHeaders(response.status(), response.body().length);
            exchange.getResponseBody().write(response.body());
        }
    }

    private TestLedger copy() {
        return ledger.reopenedOn(new Stores(
                ((MemoryTable) ledger.stores.table()).copyKeepingIdentity(),
                ((MemoryBucket) ledger.stores.bucket()).copy(),
                ledger.stores.keyWrapper()));
    }

    private void withdraw() {
        admin.withdraw(anchor).expect(201);
        ledger.seal();
    }

    private JsonObject current(Cli user, int exit) {
        return user.run("verify", "deed", "--current", "--json").expect(exit).json();
    }

    private void assertUnknown(int exit, String why) {
        JsonObject result = current(bank, exit);
        assertThat(result.string("standing")).isEqualTo("unknown");
        assertThat(result.string("error")).contains(why);
    }

    @Test
    void aStrangerNeedsNoKeyUnlessTheEntityDoesNotDisclose() {
        Cli member = bank.with("HOLDFAST_API_KEY", admin.key);
        Cli withDeadKey = bank.with("HOLDFAST_API_KEY", "hfop_" + "1".repeat(64));
        assertThat(current(withDeadKey, 0).string("standing")).isEqualTo("current");

        assertThat(member.ok("entity", "update", "--disclose-standing", "false").out())
                .containsPattern("disclose_standing +(false|no)");

        assertUnknown(1, "does not disclose");
        assertThat(current(withDeadKey, 1).string("error")).contains("does not disclose");
        assertThat(bank.ok("verify", "deed", "--online").out()).contains("later correction", "does not disclose");
        assertThat(current(member, 0).string("standing")).isEqualTo("current");
    }

    @Test
    void anOldProofIsRefusedByThePublishedHeadByThePinAndByAStaple() {
        TestLedger old = copy();
        bank.write("other", "another");
        admin.anchor("another");
        withdraw();

        api = old.api::handle;
        assertUnknown(1, "had reached");
        assertThat(bank.ok("verify", "deed", "--online").err()).contains("warning", "had reached");

        show(ledger);
        Cli pinned = bank.with("XDG_CONFIG_HOME", home.resolve("pinned"));
        pinned.with("HOLDFAST_API_KEY", admin.key).ok("anchor", "other");
        show(old);
        assertThat(current(bank, 0).string("standing"))
                .as("with nothing to compare")
                .isEqualTo("current");
        assertThat(current(pinned, 1).string("error")).contains("had reached");

        for (String document : new String[] {"one", "two"}) {
            admin.at(old).anchor(document);
            old.seal();
        }
        assertThat(current(pinned, 1).string("error")).contains("than the one that is pinned");

        show(ledger);
        bank.run("verify", "deed", "--add-evidence").expect(3);
        show(old);
        Cli.Result lie = bank.run("verify", "deed", "--add-evidence");
        assertThat(lie.err()).contains("contradicts");
        assertThat(current(bank, 1).string("standing")).isEqualTo("withdrawn");
        assertThat(bank.run("verify", "deed", "--current").err()).contains("contradicts", "tell the operator");
    }

    @Test
    void aStrangerWithNoPinRemembersHowFarTheLedgerHadCome() throws IOException {
        TestLedger old = copy();
        withdraw();
        assertThat(bank.ok("verify", "deed", "--online").out()).contains("WITHDRAWN");

        show(old);
        assertUnknown(1, "had reached");
        admin.at(old).anchor("another story");
        old.seal();
        assertUnknown(1, "showed you before");
        assertThat(bank.with("HOLDFAST_LEDGER", "").run("verify", "deed").exit())
                .as("trusts no ledger by it")
                .isNotZero();

        Files.delete(home.resolve(".config/holdfast/seen/" + ledger.id() + ".json"));
        current(bank, 0);
    }

    @Test
    void addingEvidenceSaysThatNoStandingIsSavedAndPrintsACommandThatWorks() {
        bank.with("HOLDFAST_API_KEY", admin.key).ok("entity", "update", "--disclose-standing", "false");
        Cli bare = new Cli(home);
        String url = "http://127.0.0.1:" + server.getAddress().getPort();

        String said = bare.run("verify", "deed", "--add-evidence", "--url", url, "--ledger", ledger.id())
                .expect(3)
                .err();

        assertThat(said)
                .containsSubsequence("no standing is saved", "does not disclose", "gathered none")
                .doesNotContain("Try again");
        Object[] advised = said.substring(said.indexOf("holdfast log") + "holdfast ".length())
                .strip()
                .split(" ");
        assertThat(bare.ok(advised).out()).contains("No outside anchors");
    }

    @Test
    void aProofFromAHistoryThatIsNotThePublishedOneIsRefused() {
        TestLedger fork = copy();
        withdraw();
        admin.at(fork).anchor("another story");
        fork.seal();

        api = fork.api::handle;

        assertUnknown(1, "another checkpoint");
    }

    @Test
    void neitherARaceNorACacheThatLagsRaisesAnAlarm() {
        ObjectSource stale = copy().stores.bucket();
        AtomicInteger staleReads = new AtomicInteger(4);
        published =
                name -> (name.equals(Layout.HEAD) || (name.equals(TiledLog.NOTE) && staleReads.decrementAndGet() >= 0)
                                ? stale
                                : ledger.stores.bucket())
                        .read(name);
        api = request -> {
            Response response = ledger.api.handle(request);
            admin.anchor("busy " + ledger.clock.instant());
            ledger.seal();
            return response;
        };

        assertThat(current(bank, 0).string("standing_source")).isEqualTo("ledger");
        assertThat(staleReads.get()).isNegative();
    }

    @Test
    void itSaysWhyAnOlderLedgerOrServerGivesNoProof() {
        anchorIn(ReleasedCode.found(TestLedger.memoryStores()));
        assertUnknown(1, "format level 1");

        api = new ReleasedCode(ledger.stores, ledger.clock, 7)::handle;
        assertUnknown(1, "first release");
        assertThat(bank.ok("verify", "deed", "--online").out()).contains("first release");
    }
}
