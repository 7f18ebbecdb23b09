package dev.holdfast.cli.admin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.cli.Cli;
import dev.holdfast.local.http.Listening;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class ServeNetworkTest {
    @TempDir
    Path home;

    /** The ledger's folder is a file, so even a check that let these through could not lead to an open port. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --listen 0.0.0.0 --public-url https://a.example   | --allow-plain-http if only a proxy
            --listen :: --public-url https://a.example        | plain HTTP on [::]
            --listen 192.0.2.1                                | plain HTTP on 192.0.2.1
            --listen 0.0.0.0 --allow-plain-http               | needs --public-url
            --listen 127.0.0.1:80                             | the port goes in --port
            --listen http://localhost                         | an address or a host's name alone
            --public-url http://a.example                     | give an https:// URL
            --public-url http://127.0.0.1.example             | give an https:// URL
            --public-url a.example                            | takes https://HOST
            --public-url https://me:secret@a.example          | no password or query
            --public-url https://a.example/?a=b               | no password or query
            --tls-cert cert.pem                               | go together
            --tls-key key.pem                                 | go together
            --tls-cert cert.pem --tls-key key.pem             | cert.pem does not exist
            """)
    void unsafeOrMistypedFlagsAreRefusedBeforeALedgerIsOpened(String flags, String cause) {
        Cli cli = new Cli(home);
        Cli.Result refused = cli.with("HOLDFAST_DATA", cli.write("file", "")).serve((Object[]) flags.split(" "));

        assertThat(refused.expect(2).err()).contains(cause);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --listen 0.0.0.0 --allow-plain-http --public-url http://a.example:81/ | http://a.example:81
            --listen 192.0.2.1 --allow-plain-http                                 | http://192.0.2.1:1
            --listen ::1                                                          | http://[::1]:1
            --public-url https://a.example/ledger/public/                         | https://a.example/ledger
            --public-url https://public                                           | https://public
            """)
    void soundFlagsPassTheCheckWhichOpensNoPort(String flags, String publicUrl) {
        Listening listening = CommandLine.populateCommand(new NetworkOptions(), flags.split(" "))
                .checked();

        assertThat(listening.publicUrl(1)).hasToString(publicUrl);
    }

    @Test
    @EnabledOnOs(value = OS.LINUX, disabledReason = "needs a second loopback address")
    void itSaysWhereItListensAndWhereItIsReached() {
        assertThat(new Cli(home)
                        .serve("--listen", "127.0.0.2", "--public-url", "https://ledger.example")
                        .expect(0)
                        .out())
                .contains("Serving on http://127.0.0.2:")
                .containsPattern("reached at +https://ledger.example\n");
    }
}
