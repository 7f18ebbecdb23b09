package dev.holdfast.ledger.signin;

import com.nimbusds.jose.jwk.JWKSet;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.problem.Code;
import dev.holdfast.ledger.problem.Problem;
import dev.holdfast.ledger.telemetry.Telemetry;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One issuer's keys. Anyone can send a token, so no number of them causes more than a few fetches. Thread-safe. */
final class IssuerKeys {
    /** How long a key that the issuer has withdrawn may still be honoured. */
    private static final Duration LIFE = Duration.ofMinutes(10);

    private static final Duration PAUSE = Duration.ofSeconds(10);
    private static final int BURST = 3;

    /** More would let a stalled issuer tie up the threads that serve API keys. */
    private static final int MAX_WAITING = 16;

    private record Fetched(JWKSet keys, Instant at) {
        boolean isFresh(Instant now) {
            return Duration.between(at, now).abs().compareTo(LIFE) < 0;
        }
    }

    private final String issuer;
    private final InstantSource clock;
    private final Telemetry telemetry;
    private final Semaphore waiting = new Semaphore(MAX_WAITING);
    private volatile @Nullable Fetched fetched;
    private volatile long attempts;

    /** Each fetch moves it on by a pause, and it may run a burst ahead of the clock. */
    private Instant spentUntil = Instant.EPOCH;

    private boolean isDown;

    IssuerKeys(String issuer, InstantSource clock, Telemetry telemetry) {
        this.issuer = issuer;
        this.clock = clock;
        this.telemetry = telemetry;
    }

    /** Whether the keys pass the test. If those at hand do not, the issuer may have new ones. */
    boolean pass(Predicate<JWKSet> test) {
        long seen = attempts;
        Fetched known = fetched;
        if (known != null && known.isFresh(clock.instant()) && test.test(known.keys())) {
            return true;
        }
        if (!waiting.tryAcquire()) {
            throw unavailable();
        }
        try {
            return test.test(renewed(seen));
        } finally {
            waiting.release();
        }
    }

    /** Requests that waited for a fetch share its outcome. */
    private synchronized JWKSet renewed(long seen) {
        Instant now = clock.instant();
        if (attempts == seen && spendFetch(now)) {
            try {
                fetched = new Fetched(Discovery.keysOf(issuer), now);
                isDown = false;
            } catch (IOException e) {
                isDown = true;
                telemetry.emit(
                        "issuer_failed",
                        new JsonObject().put("issuer", issuer).put("message", e.getMessage()),
                        Map.of());
            }
            attempts = seen + 1;
        }
        Fetched known = fetched;
        if (isDown || known == null || !known.isFresh(now)) {
            throw unavailable();
        }
        return known.keys();
    }

    private boolean spendFetch(Instant now) {
        boolean clockWentBack = spentUntil.isAfter(now.plus(PAUSE.multipliedBy(BURST + 1)));
        Instant from = clockWentBack || spentUntil.isBefore(now) ? now : spentUntil;
        if (from.isAfter(now.plus(PAUSE.multipliedBy(BURST - 1)))) {
            return false;
        }
        spentUntil = from.plus(PAUSE);
        return true;
    }

    private static Problem unavailable() {
        return new Problem(
                        Code.UNAVAILABLE,
                        "the ledger cannot get the issuer's keys just now; try again. API keys and open sessions still work")
                .with("reason", "issuer");
    }
}
