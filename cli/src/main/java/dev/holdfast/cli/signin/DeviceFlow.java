package dev.holdfast.cli.signin;

import dev.holdfast.cli.terminal.Failure;
import dev.holdfast.cli.terminal.Output;
import java.time.Duration;
import java.util.Map;
import java.util.function.Consumer;

/** Signs a person in by a code that they type into any browser, as in RFC 8628. */
public final class DeviceFlow {
    private static final long USUAL_INTERVAL_SECONDS = 5;
    private static final long LONGEST_WAIT_SECONDS = 1800;

    private DeviceFlow() {}

    public static IdToken run(Provider provider, Output out) {
        return run(provider, out, Web::pause);
    }

    static IdToken run(Provider provider, Output out, Consumer<Duration> pause) {
        Web.Answer grant = provider.ask(Provider.DEVICE_ENDPOINT, Map.of("scope", Provider.SCOPE));
        if (grant.text("device_code").isEmpty() || grant.text("user_code").isEmpty()) {
            throw provider.refusal(grant, "It may not allow sign-in by a code. Add --browser.");
        }
        out.note("Open " + provider.urlIn(grant, "verification_uri") + " and enter the code "
                + grant.text("user_code").get());

        Map<String, String> poll = Map.of(
                "grant_type",
                "urn:ietf:params:oauth:grant-type:device_code",
                "device_code",
                grant.text("device_code").get());
        long interval = Math.max(1, grant.number("interval").orElse(USUAL_INTERVAL_SECONDS));
        long left = Math.min(grant.number("expires_in").orElse(LONGEST_WAIT_SECONDS), LONGEST_WAIT_SECONDS);
        while (true) {
            Web.Answer answer = provider.ask(Provider.TOKEN_ENDPOINT, poll);
            String error = answer.text("error").orElse("");
            if (error.equals("slow_down") || answer.status() >= 500) {
                interval += USUAL_INTERVAL_SECONDS;
            } else if (!error.equals("authorization_pending")) {
                return provider.tokenIn(answer);
            }
            left -= interval;
            if (left <= 0) {
                throw Failure.failed("the code was not entered in time", "Run holdfast login again.");
            }
            pause.accept(Duration.ofSeconds(interval));
        }
    }
}
