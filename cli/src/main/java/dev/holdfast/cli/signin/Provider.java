package dev.holdfast.cli.signin;

import dev.holdfast.cli.terminal.Failure;
import dev.holdfast.ledger.http.Urls;
import java.net.URI;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** An OpenID provider, at which a person signs in as a client that has no secret. */
public final class Provider {
    static final String SCOPE = "openid email profile";
    static final String DEVICE_ENDPOINT = "device_authorization_endpoint";
    static final String TOKEN_ENDPOINT = "token_endpoint";

    private static final String TELL_THE_OPERATOR = "Tell the ledger's operator.";

    private final URI issuer;
    private final String client;
    private final Web.Answer description;

    private Provider(URI issuer, String client, Web.Answer description) {
        this.issuer = issuer;
        this.client = client;
        this.description = description;
    }

    /** The ledger names the issuer, so one on another machine may not point at this one. */
    public static Provider discover(String issuer, String client, URI ledger) {
        URI url = Web.confidential(issuer, Urls.isLoopback(ledger))
                .filter(named -> named.getRawQuery() == null)
                .orElseThrow(() -> Failure.failed(
                        "the ledger names an issuer that is not safe to ask: " + issuer, TELL_THE_OPERATOR));
        Web.Answer description =
                Web.get(URI.create(issuer.replaceFirst("/$", "") + "/.well-known/openid-configuration"), Map.of());
        if (description.status() != 200 || !description.text("issuer").equals(Optional.of(issuer))) {
            throw Failure.unchecked(
                    issuer + " answered " + description.status() + ", and did not describe itself as that issuer",
                    "Run it again later. If it goes on, tell the ledger's operator.");
        }
        return new Provider(url, client, description);
    }

    public boolean hasDeviceFlow() {
        return description.text(DEVICE_ENDPOINT).isPresent();
    }

    String issuer() {
        return issuer.toString();
    }

    String client() {
        return client;
    }

    /** Whether its redirects say whom they come from, as in RFC 9207. */
    boolean namesItselfInRedirects() {
        return description
                .json()
                .value("authorization_response_iss_parameter_supported")
                .equals(Optional.of(true));
    }

    URI endpoint(String name) {
        return urlIn(description, name);
    }

    URI urlIn(Web.Answer answer, String name) {
        return answer.text(name)
                .flatMap(url -> Web.confidential(url, Urls.isLoopback(issuer)))
                .orElseThrow(() -> Failure.failed(
                        issuer + " gives no usable " + name, "People may sign in elsewhere: try another --issuer."));
    }

    Web.Answer ask(String endpoint, Map<String, String> form) {
        Map<String, String> all = new HashMap<>(form);
        all.put("client_id", client);
        return Web.post(endpoint(endpoint), all);
    }

    /** The token that the token endpoint gave, if it is the one that was asked for. */
    IdToken tokenIn(Web.Answer answer) {
        if (answer.status() != 200) {
            throw refusal(answer, "Run holdfast login again.");
        }
        IdToken token = IdToken.parse(answer.text("id_token").orElse(""), "what " + issuer + " gave");
        if (!token.has("iss", issuer()) || !token.isOnlyFor(client)) {
            throw Failure.failed(
                    issuer + " gave a token of another issuer or for another audience, so it was not sent",
                    TELL_THE_OPERATOR);
        }
        return token;
    }

    Failure refusal(Web.Answer answer, String next) {
        return answer.status() < 500 && answer.text("error").isPresent()
                ? refusal(answer.text("error").get(), next)
                : Failure.unchecked(issuer + " answered " + answer.status(), "Run it again later.");
    }

    /** Only a code is shown. A description is free text, which can quote a secret. */
    Failure refusal(String code, String next) {
        return Failure.failed(
                issuer + " refused the sign-in" + (code.matches("[a-z_]{1,40}") ? ": " + code : ""), next);
    }
}
