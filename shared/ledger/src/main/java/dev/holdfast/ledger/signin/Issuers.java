package dev.holdfast.ledger.signin;

import dev.holdfast.ledger.http.Urls;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.json.JsonValue;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The OpenID providers that the operator trusts. No token and no tenant can make the ledger ask any other.
 *
 * @param urls each exactly as its tokens give it in {@code iss}
 * @param clientId the public client as which people sign in; without one, only tokens for the ledger's ID are taken
 */
public record Issuers(List<String> urls, @Nullable String clientId) implements JsonValue {
    public static final Issuers NONE = new Issuers(List.of(), null);

    /** @throws IllegalArgumentException with words for the operator */
    public Issuers {
        urls = urls.stream().distinct().toList();
        for (String url : urls) {
            URI uri = fetchable(url);
            if (uri == null || uri.getRawQuery() != null) {
                throw new IllegalArgumentException(
                        "an issuer must be an https:// URL with no password, query or fragment, or http:// on loopback");
            }
        }
        if (clientId != null && (clientId.isBlank() || urls.isEmpty())) {
            throw new IllegalArgumentException("a client ID must not be blank, and needs an issuer");
        }
    }

    /** From two settings that may be empty, of which the first is separated by commas. */
    public static Issuers parse(String urls, String clientId) {
        return new Issuers(
                Stream.of(urls.split(","))
                        .map(String::strip)
                        .filter(url -> !url.isEmpty())
                        .toList(),
                clientId.isBlank() ? null : clientId.strip());
    }

    public boolean trusts(String issuer) {
        return urls.contains(issuer);
    }

    @Override
    public JsonObject toJson() {
        return new JsonObject().put("issuers", urls).put("client_id", clientId);
    }

    /** Null unless it is https, or http on loopback. */
    static @Nullable URI fetchable(String url) {
        try {
            URI uri = new URI(url);
            boolean isPlain = uri.getHost() != null && uri.getRawUserInfo() == null && uri.getRawFragment() == null;
            return isPlain && Urls.isConfidential(uri) ? uri : null;
        } catch (URISyntaxException _) {
            return null;
        }
    }
}
