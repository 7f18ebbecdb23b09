package dev.holdfast.cli.connection;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Java reads its trust store once, so each case needs a process of its own. */
@Tag("slow")
class TrustStoreTest {
    private static final String STORE = " -Djavax.net.ssl.trustStore=office.p12";
    private static final String PASSWORD = " -Djavax.net.ssl.trustStorePassword=";

    @TempDir
    Path home;

    @Test
    void eachSlipSaysHowToTrustTheCertificateAndTheWholeRecipeWorks() throws Exception {
        String own = " -alias own -keystore server.p12 -storepass changeit";
        keytool("-genkeypair -keyalg EC -dname CN=own -ext san=ip:127.0.0.1" + own);
        keytool("-exportcert -rfc -file authority.pem" + own);
        keytool("-importcert -noprompt -alias office -file authority.pem -keystore office.p12 -storepass changeit");
        AtomicInteger requests = new AtomicInteger();
        HttpsServer server = HttpsServer.create(new InetSocketAddress(InetAddress.ofLiteral("127.0.0.1"), 0), 0);
        server.setHttpsConfigurator(new HttpsConfigurator(serverContext()));
        server.createContext("/", exchange -> {
            requests.incrementAndGet();
            exchange.sendResponseHeaders(404, -1);
            exchange.close();
        });
        server.start();
        try {
            String url = "https://127.0.0.1:" + server.getAddress().getPort();
            List<String> slips =
                    List.of(holdfast("", url), holdfast(STORE, url), holdfast(STORE + PASSWORD + "wrong", url));

            assertThat(slips.get(0)).contains("certificate is not trusted: no authority");
            assertThat(slips.get(1)).contains("certificate is not trusted", "password was not given");
            assertThat(slips.get(2)).contains("password is wrong");
            assertThat(slips)
                    .allSatisfy(said -> assertThat(said)
                            .contains("keytool -importcert", "trustStorePassword=", "docs/server.md")
                            .doesNotContain("PKIX", "Exception", "internal_error", "Check the URL and the network"));
            assertThat(requests).hasValue(0);

            assertThat(holdfast(STORE + PASSWORD + "changeit", url)).doesNotContain("trust store");
            assertThat(requests).hasPositiveValue();
        } finally {
            server.stop(0);
        }
    }

    private SSLContext serverContext() throws Exception {
        char[] password = "changeit".toCharArray();
        KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        keys.init(KeyStore.getInstance(home.resolve("server.p12").toFile(), password), password);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(keys.getKeyManagers(), null, null);
        return context;
    }

    private void keytool(String arguments) throws Exception {
        Process keytool = start("keytool", "-J-XX:TieredStopAtLevel=1 " + arguments);
        String said = new String(keytool.getInputStream().readAllBytes(), UTF_8);
        assertThat(keytool.waitFor()).as(said).isZero();
    }

    private String holdfast(String options, String url) throws Exception {
        Process java =
                start("java", "-XX:TieredStopAtLevel=1" + options + " dev.holdfast.cli.Main status --url " + url);
        String said = new String(java.getInputStream().readAllBytes(), UTF_8);
        java.waitFor();
        return said;
    }

    private Process start(String tool, String arguments) throws Exception {
        List<String> command = new ArrayList<>(List.of(arguments.split(" ")));
        command.addFirst(Path.of(System.getProperty("java.home"), "bin", tool).toString());
        ProcessBuilder builder =
                new ProcessBuilder(command).directory(home.toFile()).redirectErrorStream(true);
        builder.environment().keySet().removeIf(name -> name.matches("(HOLDFAST|XDG)_.*"));
        builder.environment().put("HOME", home.toString());
        builder.environment().put("CLASSPATH", System.getProperty("java.class.path"));
        return builder.start();
    }
}
