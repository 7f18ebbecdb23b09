package dev.holdfast.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/**
 * The shipped systemd unit and nginx configuration, with only their paths and ports replaced. The server and nginx run
 * in a network namespace of their own, which has no route out. The client's only way in is nginx's socket, in a file.
 * Where the system forbids that, or with {@code -Doffice.shared=true}, all share one network, and only the count of
 * requests shows that none went round nginx.
 */
@EnabledOnOs(OS.LINUX)
@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class OfficeIT {
    private static final Path ROOT =
            Path.of(System.getProperty("holdfast.root")).toAbsolutePath();
    private static final String NAME = "ledger.example.com";
    private static final String QUICK_START = " -XX:TieredStopAtLevel=1";

    @TempDir
    Path scratch;

    private final List<Process> started = new ArrayList<>();
    private boolean isIsolated;

    @AfterEach
    void stop() {
        started.forEach(process -> process.destroyForcibly().onExit().join());
    }

    @Test
    void systemdFindsNothingWrongWithTheUnit() throws Exception {
        requireTools("systemd-analyze");
        Files.writeString(scratch.resolve("holdfast.service"), unit(443));

        assertThat(run(Map.of(), "systemd-analyze verify ./holdfast.service")).doesNotContain("holdfast.service");
    }

    @Test
    void aClientThatReachesOnlyNginxAnchorsVerifiesOnlineAndAudits() throws Exception {
        requireTools("nginx", "openssl", "ip", "curl");
        isIsolated = !Boolean.getBoolean("office.shared")
                && start(Map.of(), "unshare -Urn ip link set lo up").waitFor() == 0;
        try (SocketRelay front = new SocketRelay(scratch.resolve("nginx.sock"))) {
            Process server = startService(front.port());
            String announced = server.inputReader()
                    .lines()
                    .filter(line -> line.startsWith("Serving on "))
                    .findFirst()
                    .orElseThrow();
            if (isIsolated) {
                assertThat(networkOf(server.pid()))
                        .isNotEqualTo(networkOf(ProcessHandle.current().pid()));
            }
            startNginx(server, URI.create(announced.substring("Serving on ".length())));

            String printed = run(client(front.port()), """
                    HOLDFAST_API_KEY=$(cat state/ledger/operator.key) holdfast entity create club --key-out club.key
                    mkdir minutes; for i in $(seq 400); do echo "$i" > "minutes/$i"; done; echo deed > deed
                    HOLDFAST_API_KEY=$(cat club.key) holdfast anchor deed minutes
                    get() { curl -sS --fail --noproxy '*' --cacert fullchain.pem --resolve "$NAME:$PORT:127.0.0.1" "$@"; }
                    get "$HOLDFAST_URL/healthz?private"
                    id=$(get "$HOLDFAST_URL/v1/ledger" | grep -o '"ledger_id":"[^"]*' | cut -d'"' -f4)
                    holdfast verify deed --online --ledger "$id"
                    holdfast audit "$HOLDFAST_URL" --ledger "$id"
                    get -H "Authorization: Bearer $(cat state/ledger/operator.key)" "$HOLDFAST_URL/metrics" > metrics
                    """);

            assertThat(printed).containsSubsequence("{\"status\":\"ok\"}", "Verified deed", "Audit passed");
            assertThat(scratch.resolve("holdfast.log"))
                    .content()
                    .contains("POST /v1/anchors/batch 200", "GET /public/mcel/head 200", "GET /healthz 200")
                    .doesNotContain("private");
            assertThat(requestsAnswered()).as("all came through nginx").isEqualTo(requestsPassedOn());
            server.toHandle().destroy();
            assertThat(unit(front.port())).contains("SuccessExitStatus=" + server.waitFor() + "\n");
        }
    }

    private long requestsAnswered() throws IOException {
        return Files.readAllLines(scratch.resolve("metrics")).stream()
                .filter(line -> line.startsWith("holdfast_http_requests_total{"))
                .mapToLong(line -> (long) Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1)))
                .sum();
    }

    /** Without the request for the metrics, which does not count itself. */
    private long requestsPassedOn() throws IOException {
        return Files.readAllLines(scratch.resolve("holdfast.log")).stream()
                .filter(line -> !line.contains("GET /metrics"))
                .count();
    }

    private String unit(int publicPort) throws IOException {
        return shipped(
                "holdfast.service",
                Map.of(
                        "/opt/holdfast/",
                        ROOT + "/",
                        "/var/lib/holdfast",
                        scratch + "/state",
                        "/var/cache",
                        scratch + "/cache",
                        "--port 8080",
                        "--port 0",
                        NAME,
                        NAME + ":" + publicPort));
    }

    private Process startService(int publicPort) throws IOException {
        String unit = unit(publicPort);
        Map<String, String> variables = new HashMap<>();
        settings(unit, "Environment").map(pair -> pair.split("=", 2)).forEach(pair -> variables.put(pair[0], pair[1]));
        variables.merge("HOLDFAST_JAVA_OPTS", QUICK_START, String::concat);
        Files.createDirectory(scratch.resolve("state"));
        String command = settings(unit, "ExecStart").findFirst().orElseThrow();
        String isolation = isIsolated ? "unshare -Urn sh -c 'ip link set lo up && exec \"$@\"' sh " : "";
        return start(variables, "exec " + isolation + command);
    }

    private void startNginx(Process server, URI upstream) throws Exception {
        run(
                Map.of("NAME", NAME),
                "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN=$NAME"
                        + " -addext subjectAltName=DNS:$NAME -keyout privkey.pem -out fullchain.pem");
        Files.writeString(
                scratch.resolve("holdfast.conf"),
                shipped(
                        "nginx.conf",
                        Map.of(
                                "listen 443",
                                "listen unix:" + scratch + "/nginx.sock",
                                "127.0.0.1:8080",
                                upstream.getAuthority(),
                                "/etc/letsencrypt/live/" + NAME,
                                scratch.toString(),
                                "/var/log/nginx",
                                scratch.toString())));
        Files.writeString(scratch.resolve("nginx.conf"), """
                daemon off; master_process off; user root; pid nginx.pid;
                events {}
                http {
                    access_log off; client_body_temp_path tmp; proxy_temp_path tmp;
                    fastcgi_temp_path tmp; uwsgi_temp_path tmp; scgi_temp_path tmp;
                    include holdfast.conf;
                }
                """);
        String beside = isIsolated ? "nsenter --target " + server.pid() + " --user --net --preserve-credentials " : "";
        Process nginx = start(Map.of(), "exec " + beside + "nginx -e nginx.log -p \"$PWD\" -c nginx.conf");
        while (!Files.exists(scratch.resolve("nginx.pid"))) {
            assertThat(nginx.waitFor(Duration.ofMillis(20)))
                    .as(() -> nginx.inputReader().lines().toList().toString())
                    .isFalse();
        }
    }

    /** Someone who finds the ledger's name at the relay, and trusts its certificate. */
    private Map<String, String> client(int port) throws Exception {
        KeyStore trusted = KeyStore.getInstance("JKS");
        trusted.load(null, null);
        try (var pem = Files.newInputStream(scratch.resolve("fullchain.pem"));
                OutputStream out = Files.newOutputStream(scratch.resolve("trusted.jks"))) {
            trusted.setCertificateEntry(
                    NAME, CertificateFactory.getInstance("X.509").generateCertificate(pem));
            trusted.store(out, new char[0]);
        }
        Files.writeString(scratch.resolve("hosts"), "127.0.0.1 " + NAME + "\n");
        return Map.of(
                "NAME",
                NAME,
                "PORT",
                Integer.toString(port),
                "HOLDFAST_URL",
                "https://" + NAME + ":" + port,
                "HOLDFAST_JAVA_OPTS",
                "-Djdk.net.hosts.file=hosts -Djavax.net.ssl.trustStore=trusted.jks" + QUICK_START);
    }

    private static String shipped(String file, Map<String, String> replacements) throws IOException {
        String text = Files.readString(ROOT.resolve("server").resolve(file));
        for (Map.Entry<String, String> replacement : replacements.entrySet()) {
            assertThat(text).contains(replacement.getKey());
            text = text.replace(replacement.getKey(), replacement.getValue());
        }
        return text;
    }

    private static Stream<String> settings(String unit, String name) {
        return unit.lines().filter(line -> line.startsWith(name + "=")).map(line -> line.substring(name.length() + 1));
    }

    private static Path networkOf(long pid) throws IOException {
        return Files.readSymbolicLink(Path.of("/proc/" + pid + "/ns/net"));
    }

    private void requireTools(String... tools) throws Exception {
        for (String tool : tools) {
            boolean isThere = start(Map.of(), "command -v " + tool).waitFor() == 0;
            assumeTrue(isThere || "true".equals(System.getenv("CI")), tool + " is not installed");
        }
    }

    private String run(Map<String, String> variables, String script) throws Exception {
        Process process = start(variables, script);
        String printed = String.join("\n", process.inputReader().lines().toList());
        assertThat(process.waitFor()).as(printed).isZero();
        return printed;
    }

    private Process start(Map<String, String> variables, String script) throws IOException {
        ProcessBuilder builder = new ProcessBuilder("/bin/sh", "-ec", script)
                .directory(scratch.toFile())
                .redirectErrorStream(true);
        builder.environment().clear();
        builder.environment().put("PATH", ROOT + ":" + System.getenv("PATH") + ":/usr/sbin");
        builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
        builder.environment().put("HOME", scratch.toString());
        builder.environment().putAll(variables);
        started.add(builder.start());
        return started.getLast();
    }
}
