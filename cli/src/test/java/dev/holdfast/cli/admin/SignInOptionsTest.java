package dev.holdfast.cli.admin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.cli.Cli;
import java.nio.file.Path;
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
}
