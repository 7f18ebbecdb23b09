package dev.holdfast.local;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.holdfast.ledger.seal.GenesisOptions;
import dev.holdfast.local.http.Listening;
import java.io.IOException;
import java.io.StringWriter;
import java.math.BigInteger;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.Certificate;
import java.security.cert.X509Certificate;
import java.security.spec.ECGenParameterSpec;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.ConcurrentLinkedQueue;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManagerFactory;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.sec.ECPrivateKey;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.bouncycastle.openssl.jcajce.JcaPEMWriter;
import org.bouncycastle.openssl.jcajce.JcaPKCS8Generator;
import org.bouncycastle.openssl.jcajce.JceOpenSSLPKCS8EncryptorBuilder;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;
import org.bouncycastle.util.io.pem.PemObject;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A client that trusts only the root, so that a handshake proves the key, the name and the whole chain. */
@Tag("slow")
class TlsTest {
    private record Issued(KeyPair keys, X509Certificate certificate) {
        String pem() throws IOException {
            return pemOf(certificate);
        }

        String keyPem() throws IOException {
            return pemOf(new JcaPKCS8Generator(keys.getPrivate(), null));
        }
    }

    @TempDir
    Path folder;

    private final Queue<String> logged = new ConcurrentLinkedQueue<>();
    private final Issued root = issue("root", "EC", null, true);
    private final Issued middle = issue("middle", "EC", root, true);
    private final Issued own = issue("own", "EC", middle, false);
    private EmbeddedLedger ledger;

    TlsTest() throws Exception {}

    @AfterEach
    void stop() {
        if (ledger != null) {
            ledger.close();
        }
    }

    @Test
    void keysAndChainsAreReadAsPeopleHaveThem() throws Exception {
        Issued rsa = issue("rsa", "RSA", middle, false);
        Issued edwards = issue("edwards", "Ed25519", middle, false);
        String chain = own.pem() + middle.pem();
        String both = "Bag Attributes\n    friendlyName: own\n" + own.keyPem() + "subject=CN = own\n" + chain
                + pemOf(new PemObject("DH PARAMETERS", new byte[64]));

        requireServed(own, own.pem().replace("CERTIFICATE", "TRUSTED CERTIFICATE") + middle.pem(), own.keyPem());
        requireServed(own, root.pem() + middle.pem() + rsa.pem() + own.pem(), own.keyPem());
        requireServed(
                own,
                own.pem().strip() + middle.pem(),
                asEcparamWritesIt(own.keys().getPrivate()));
        requireServed(own, both, both);
        requireServed(own, "\ufeff" + chain.replace("\n", " \r\n"), own.keyPem().indent(4));
        requireServed(edwards, edwards.pem() + middle.pem(), edwards.keyPem());
        String pkcs1 = pemOf(rsa.keys().getPrivate());
        assertThat(pkcs1).startsWith("-----BEGIN RSA PRIVATE KEY");
        requireServed(rsa, rsa.pem() + middle.pem(), pkcs1);

        Listening fromPowerShell = write(chain, "");
        Files.write(folder.resolve("key.pem"), ("\ufeff" + own.keyPem()).getBytes(UTF_16LE));
        try (LedgerServer server = start(fromPowerShell)) {
            assertThat(shownBy(server)).isEqualTo(own.certificate());
        }
    }

    @Test
    void whatCannotBeUsedIsRefusedWithItsCause() throws Exception {
        String locked = pemOf(new JcaPKCS8Generator(
                own.keys().getPrivate(),
                new JceOpenSSLPKCS8EncryptorBuilder(JcaPKCS8Generator.AES_256_CBC)
                        .setProvider(new BouncyCastleProvider())
                        .setPassword("secret".toCharArray())
                        .build()));
        KeyPairGenerator bitcoin = KeyPairGenerator.getInstance("EC", new BouncyCastleProvider());
        bitcoin.initialize(new ECGenParameterSpec("secp256k1"));
        Map<List<String>, String> causes = Map.of(
                List.of(own.pem(), pemOf(bitcoin.generateKeyPair().getPrivate())), "on a NIST curve",
                List.of(own.pem(), middle.keyPem()), "key.pem is not the key of any certificate",
                List.of(own.keyPem(), own.pem()), "cert.pem has no line -----BEGIN CERTIFICATE",
                List.of(own.pem(), own.pem()), "key.pem holds no private key",
                List.of(own.pem(), own.keyPem() + root.keyPem()), "key.pem holds more than one",
                List.of(own.pem(), locked), "key.pem is protected by a passphrase",
                List.of(own.pem() + middle.pem().substring(0, 200), own.keyPem()), "cut short",
                List.of("", own.keyPem()), "cert.pem is not PEM",
                List.of("x".repeat(2 << 20), own.keyPem()), "cert.pem is too large");

        for (Map.Entry<List<String>, String> files : causes.entrySet()) {
            assertThatIllegalArgumentException()
                    .isThrownBy(write(files.getKey().get(0), files.getKey().get(1))::check)
                    .withMessageContaining(files.getValue())
                    .withMessageNotContaining(own.keyPem().lines().toList().get(1));
        }
        Listening listening = write("", own.keyPem());
        Files.write(folder.resolve("cert.pem"), own.certificate().getEncoded());
        assertThatIllegalArgumentException().isThrownBy(listening::check).withMessageContaining("DER");
        Files.delete(folder.resolve("cert.pem"));
        assertThatIllegalArgumentException().isThrownBy(listening::check).withMessageContaining("does not exist");
    }

    @Test
    void aRenewalIsTakenUpOnlyOnceBothFilesBelongTogether() throws Exception {
        Issued renewed = issue("renewed", "EC", middle, false);
        try (LedgerServer server = start(write(own.pem() + middle.pem(), own.keyPem()))) {
            Files.writeString(folder.resolve("cert.pem"), renewed.pem() + middle.pem());
            Caller.await("the mismatch is logged", () -> logged.contains("certificate_not_loaded"));
            assertThat(shownBy(server)).isEqualTo(own.certificate());

            Files.writeString(folder.resolve("key.pem"), renewed.keyPem());

            Caller.await("the renewal is shown", () -> shownBy(server).equals(renewed.certificate()));
        }
    }

    @Test
    void largeBodiesPassBothWays() throws Exception {
        byte[] large = new byte[1_000_000];
        new Random(1).nextBytes(large);
        Files.write(Files.createDirectory(folder.resolve("page")).resolve("large.js"), large);
        try (LedgerServer server = start(write(own.pem() + middle.pem(), own.keyPem()));
                HttpClient client = HttpClient.newBuilder()
                        .sslContext(trustingTheRoot())
                        .proxy(HttpClient.Builder.NO_PROXY)
                        .build()) {
            HttpRequest upload = HttpRequest.newBuilder(server.url().resolve("/v1/receipts"))
                    .POST(BodyPublishers.ofString(" ".repeat(250_000) + "{\"ids\":[]}"))
                    .build();
            HttpRequest download =
                    HttpRequest.newBuilder(server.url().resolve("/large.js")).build();

            Caller.expect(200, client.send(upload, BodyHandlers.ofByteArray()));
            assertThat(client.send(download, BodyHandlers.ofByteArray()).body()).isEqualTo(large);
        }
    }

    private void requireServed(Issued expected, String certificates, String key) throws Exception {
        try (LedgerServer server = start(write(certificates, key))) {
            assertThat(shownBy(server)).isEqualTo(expected.certificate());
        }
    }

    private Listening write(String certificates, String key) throws IOException {
        return Listening.onPort(0)
                .withTls(
                        Files.writeString(folder.resolve("cert.pem"), certificates),
                        Files.writeString(folder.resolve("key.pem"), key));
    }

    private LedgerServer start(Listening listening) throws IOException {
        if (ledger == null) {
            ledger = EmbeddedLedger.open(
                    folder.resolve("data"),
                    new EmbeddedLedger.Options(GenesisOptions.DEFAULT, (event, _, _) -> logged.add(event)));
        }
        return LedgerServer.start(ledger, listening, folder.resolve("page"));
    }

    private SSLContext trustingTheRoot() throws Exception {
        KeyStore trusted = KeyStore.getInstance("JKS");
        trusted.load(null, null);
        trusted.setCertificateEntry("root", root.certificate());
        TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
        trust.init(trusted);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(null, trust.getTrustManagers(), null);
        return context;
    }

    /** Makes a request, and returns the certificate that the server showed. */
    private Certificate shownBy(LedgerServer server) throws Exception {
        try (SSLSocket socket = (SSLSocket) trustingTheRoot()
                .getSocketFactory()
                .createSocket(server.url().getHost(), server.url().getPort())) {
            SSLParameters parameters = socket.getSSLParameters();
            parameters.setEndpointIdentificationAlgorithm("HTTPS");
            socket.setSSLParameters(parameters);
            socket.setSoTimeout((int) Caller.PATIENCE.toMillis());
            socket.getOutputStream()
                    .write(Wire.head("GET /v1/ledger", "", "Connection: close").getBytes(UTF_8));
            assertThat(socket.getInputStream().readAllBytes())
                    .asString(UTF_8)
                    .contains("\"https://127.0.0.1:" + server.url().getPort() + "/public/\"");
            return socket.getSession().getPeerCertificates()[0];
        }
    }

    private static String asEcparamWritesIt(PrivateKey key) throws IOException {
        PrivateKeyInfo info = PrivateKeyInfo.getInstance(key.getEncoded());
        var curve = info.getPrivateKeyAlgorithm().getParameters();
        BigInteger secret = ECPrivateKey.getInstance(info.parsePrivateKey()).getKey();
        return pemOf(new PemObject("EC PARAMETERS", curve.toASN1Primitive().getEncoded()))
                + pemOf(new PemObject("EC PRIVATE KEY", new ECPrivateKey(256, secret, curve).getEncoded()));
    }

    private static String pemOf(Object object) throws IOException {
        StringWriter text = new StringWriter();
        try (JcaPEMWriter writer = new JcaPEMWriter(text)) {
            writer.writeObject(object);
        }
        return text.toString().replace("\r", "");
    }

    @SuppressWarnings("JavaUtilDate")
    private static Issued issue(String name, String algorithm, Issued issuer, boolean isAuthority) throws Exception {
        KeyPairGenerator generator = KeyPairGenerator.getInstance(algorithm);
        generator.initialize(Map.of("EC", 256, "RSA", 2048, "Ed25519", 255).get(algorithm));
        KeyPair keys = generator.generateKeyPair();
        X500Name subject = new X500Name("CN=" + name);
        X500Name signer = issuer == null
                ? subject
                : X500Name.getInstance(
                        issuer.certificate().getSubjectX500Principal().getEncoded());
        Instant now = Instant.now();
        var certificate = new JcaX509v3CertificateBuilder(
                        signer,
                        BigInteger.valueOf(name.hashCode()).abs(),
                        Date.from(now.minus(Duration.ofDays(1))),
                        Date.from(now.plus(Duration.ofDays(1))),
                        subject,
                        keys.getPublic())
                .addExtension(Extension.basicConstraints, true, new BasicConstraints(isAuthority))
                .addExtension(
                        Extension.subjectAlternativeName,
                        false,
                        new GeneralNames(new GeneralName(GeneralName.iPAddress, "127.0.0.1")))
                .build(new JcaContentSignerBuilder("SHA256withECDSA")
                        .build((issuer == null ? keys : issuer.keys()).getPrivate()));
        return new Issued(keys, new JcaX509CertificateConverter().getCertificate(certificate));
    }
}
