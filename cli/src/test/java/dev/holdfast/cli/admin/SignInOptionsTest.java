package dev.holdfast.cli.admin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.contentOf;

import dev.holdfast.cli.Cli;
import dev.holdfast.ledger.fixtures.ByteSearch;
import dev.holdfast.ledger.id.Address;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.payload.Binding;
import dev.holdfast.ledger.signin.TestIssuer;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SignInOptionsTest {
    @Test
    void aBadIssuerIsRefusedBeforeALedgerIsCreated(@TempDir Path home) {
        Cli cli = new Cli(home).with("HOLDFAST_DATA", "data");

        assertThat(cli.serve("--oidc-issuer", "id.example").expect(2).err()).contains("https://", "--oidc-issuer");
        assertThat(cli.serve("--oidc-client", "holdfast").expect(2).err()).contains("needs an issuer");
        assertThat(home.resolve("data")).doesNotExist();
    }

    @Test
    @Tag("slow")
    void aServedLedgerSignsInAtItsIssuerUntilTheIdentityIsErasedFromEveryFile(@TempDir Path home) {
        Cli cli = new Cli(home).with("HOLDFAST_DATA", "data");
        try (TestIssuer issuer = new TestIssuer()) {
            cli.serveWhile(
                            url -> useAndErase(url, issuer, home),
                            "--oidc-issuer",
                            issuer.url(),
                            "--oidc-client",
                            TestIssuer.CLIENT,
                            "--seal-every",
                            "100ms")
                    .expect(0);
        }
    }

    private static void useAndErase(String url, TestIssuer issuer, Path home) {
        Cli anyone = new Cli(home).with("HOLDFAST_URL", url);
        String operatorKey =
                contentOf(home.resolve("data/operator.key").toFile(), UTF_8).strip();
        String adminKey = anyone.with("HOLDFAST_API_KEY", operatorKey)
                .ok("entity", "create", "acme", "--json")
                .json()
                .string("api_key");
        Cli admin = anyone.with("HOLDFAST_API_KEY", adminKey);
        JsonObject granted = admin.ok(
                        "role",
                        "grant",
                        "auditor",
                        "--issuer",
                        issuer.url(),
                        "--claim",
                        "sub=nightjar-at-the-provider",
                        "--name",
                        "Pat",
                        "--json")
                .json();
        String binding = Binding.idFor(Address.read(granted, "address")).value();
        byte[] signIn = new JsonObject()
                .put("id_token", issuer.token(Map.of("sub", "nightjar-at-the-provider")))
                .encode();
        assertThat(status(url, signIn)).isEqualTo(201);
        assertThat(admin.ok("invite", "auditor").out()).contains(url.replaceFirst("/$", "") + "/app/#invitation=hfi_");
        assertThat(traces(home)).allSatisfy(found -> assertThat(found).isNotEmpty());

        assertThat(admin.run("erase", granted.string("address")).expect(2).err())
                .contains(binding);
        assertThat(admin.ok("erase", binding).out()).contains("still name this member");
        assertThat(status(url, signIn)).isEqualTo(403);
        assertThat(traces(home)).allSatisfy(found -> assertThat(found).isEmpty());
    }

    /** Where the claim is, and where its index entry is. */
    private static List<List<?>> traces(Path home) {
        Map<String, byte[]> files = ByteSearch.filesIn(home.resolve("data"));
        return List.of(
                List.copyOf(new ByteSearch("nightjar-at-the-provider").in(files)),
                files.keySet().stream()
                        .filter(name -> new String(files.get(name), ISO_8859_1).contains("identity#"))
                        .toList());
    }

    private static int status(String url, byte[] signIn) {
        HttpRequest request = HttpRequest.newBuilder(URI.create(url).resolve("/v1/sessions"))
                .POST(HttpRequest.BodyPublishers.ofByteArray(signIn))
                .build();
        try (HttpClient http = HttpClient.newHttpClient()) {
            return http.sendAsync(request, HttpResponse.BodyHandlers.discarding())
                    .join()
                    .statusCode();
        }
    }
}
