package dev.holdfast.cli.signin;

import dev.holdfast.cli.config.Location;
import dev.holdfast.cli.config.SelectedLedger;
import dev.holdfast.cli.terminal.Environment;
import dev.holdfast.cli.terminal.Failure;
import dev.holdfast.ledger.id.LedgerId;
import java.net.URI;
import java.time.Duration;
import java.util.Map;

/** The ID token of the CI job that this command runs in. */
final class JobToken {
    private static final String GIVEN = "HOLDFAST_ID_TOKEN";
    private static final String GITHUB_URL = "ACTIONS_ID_TOKEN_REQUEST_URL";
    private static final String GITHUB_SECRET = "ACTIONS_ID_TOKEN_REQUEST_TOKEN";
    private static final int MAX_TRIES = 3;

    private JobToken() {}

    static boolean isOffered(Environment env) {
        return env.variable(GIVEN).isPresent() || env.variable(GITHUB_URL).isPresent();
    }

    /**
     * The ledger that a token may be asked for and sent to. Only the user's word counts: a server could name another
     * ledger's ID, and then sign in there with the token. A pin is no better, since it came from the server.
     */
    static LedgerId audience(SelectedLedger selected, Environment env) {
        LedgerId stated = selected.stated()
                .orElseThrow(() -> Failure.usage(
                        "this job's ID token is sent only to a ledger whose ID you give",
                        "Set HOLDFAST_LEDGER to the ID that the ledger's operator gave you, or set HOLDFAST_API_KEY."));
        boolean isOfAnotherUrl = env.variable("HOLDFAST_LEDGER")
                        .filter(stated.toString()::equalsIgnoreCase)
                        .isPresent()
                && env.variable("HOLDFAST_URL")
                        .filter(url -> !Location.Remote.parse(url).equals(selected.location()))
                        .isPresent();
        if (isOfAnotherUrl) {
            throw Failure.usage(
                    "this job's ID token is for the ledger at HOLDFAST_URL, so it is not sent to "
                            + selected.location(),
                    "Set HOLDFAST_URL and HOLDFAST_LEDGER to that ledger's.");
        }
        return stated;
    }

    static IdToken fetch(LedgerId audience, Environment env) {
        IdToken token =
                env.variable(GIVEN).map(text -> IdToken.parse(text, GIVEN)).orElseGet(() -> fromGitHub(audience, env));
        if (!token.isOnlyFor(audience.toString())) {
            throw Failure.usage(
                    "this job's ID token is not for this ledger alone, so it was not sent",
                    "Ask for one whose only aud is " + audience);
        }
        return token;
    }

    private static IdToken fromGitHub(LedgerId audience, Environment env) {
        URI url = env.variable(GITHUB_URL)
                .flatMap(text -> Web.confidential(text, true))
                .orElseThrow(() -> Failure.usage(GITHUB_URL + " is not an https:// URL", ""));
        // Checked here, because the JDK's own complaint would quote it.
        String secret = env.variable(GITHUB_SECRET)
                .filter(text -> text.matches("[!-~]+"))
                .orElseThrow(() -> Failure.usage(
                        GITHUB_SECRET + " is missing or not valid", "Give the job the permission id-token: write."));
        for (int tries = 1; ; tries++) {
            Web.Answer answer = Web.get(
                    Web.withQuery(url, Map.of("audience", audience.toString())),
                    Map.of("Authorization", "Bearer " + secret));
            if (answer.status() == 200) {
                return IdToken.parse(answer.text("value").orElse(""), "what GitHub gave");
            }
            if (answer.status() < 500 || tries == MAX_TRIES) {
                throw Failure.unchecked(
                        "GitHub answered " + answer.status() + " when it was asked for this job's ID token",
                        "Check that the job has the permission id-token: write, and run it again.");
            }
            Web.pause(Duration.ofMillis(500L * tries));
        }
    }
}
