package dev.holdfast.cli.admin;

import dev.holdfast.cli.terminal.Failure;
import dev.holdfast.ledger.signin.Issuers;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The OpenID providers through which {@code serve} lets members sign in. */
final class SignInOptions {
    @Option(names = "--oidc-issuer", paramLabel = "URL", description = "An OpenID provider to trust. Repeatable.")
    List<String> urls = new ArrayList<>();

    @Option(names = "--oidc-client", paramLabel = "ID", description = "The ledger's public client at that provider.")
    @Nullable
    String clientId;

    Issuers issuers() {
        try {
            return new Issuers(urls, clientId);
        } catch (IllegalArgumentException e) {
            throw Failure.usage(String.valueOf(e.getMessage()), "Check --oidc-issuer and --oidc-client.");
        }
    }
}
