package dev.holdfast.cli.signin;

import dev.holdfast.cli.Cli;
import dev.holdfast.ledger.TestLedger;
import dev.holdfast.ledger.http.Request;
import dev.holdfast.ledger.http.Response;
import dev.holdfast.ledger.signin.Issuers;
import dev.holdfast.ledger.site.PublicFolder;
import dev.holdfast.ledger.telemetry.Telemetry;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;

/** The real API on loopback, with the entity acme. It seals after each request. */
final class Office implements AutoCloseable {
    final TestLedger ledger;
    final TestLedger.Actor founder;
    final StandIn server = new StandIn(this::answer);

    Office(Issuers issuers) {
        ledger = TestLedger.inMemory().trusting(issuers);
        ledger.clock.advance(Duration.between(ledger.clock.instant(), Instant.now()));
        founder = ledger.entity("acme");
        ledger.seal();
    }

    Response answer(Request request) {
        Response response = new PublicFolder(ledger.stores.bucket(), false, Telemetry.SILENT)
                .handle(request)
                .orElseGet(() -> ledger.api.handle(request));
        ledger.seal();
        return response;
    }

    /** Someone who knows the ledger's URL, and has no key. */
    Cli person(Path home) {
        Cli cli = new Cli(home).with("HOLDFAST_URL", server.url());
        cli.write("report.txt", "the report");
        return cli;
    }

    Cli admin(Path home) {
        return person(home).with("HOLDFAST_API_KEY", founder.key);
    }

    @Override
    public void close() {
        server.close();
    }
}
