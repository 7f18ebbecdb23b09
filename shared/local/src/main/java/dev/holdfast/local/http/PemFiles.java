package dev.holdfast.local.http;

import dev.holdfast.ledger.json.JsonException;
import dev.holdfast.ledger.json.TextFiles;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.cert.X509CertificateHolder;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.openssl.PEMEncryptedKeyPair;
import org.bouncycastle.openssl.PEMKeyPair;
import org.bouncycastle.openssl.PEMParser;
import org.bouncycastle.openssl.X509TrustedCertificateBlock;
import org.bouncycastle.openssl.jcajce.JcaPEMKeyConverter;
import org.bouncycastle.pkcs.PKCS8EncryptedPrivateKeyInfo;

/** A TLS certificate with its chain, and its private key. No message quotes either file. */
record PemFiles(Path certificates, Path key) {
    private static final int MAX_BYTES = 1 << 20;

    /** Files for other servers often hold DH PARAMETERS too, which the parser does not know. */
    private static final Pattern PARAMETERS =
            Pattern.compile("-----BEGIN [A-Z0-9. ]+ PARAMETERS-----[^-]*-----END [A-Z0-9. ]+-----");

    /** The chain begins with the key's own certificate. */
    record Identity(PrivateKey key, List<X509Certificate> chain) {
        @Override
        public String toString() {
            return "Identity";
        }
    }

    /** @throws IllegalArgumentException naming the file and its fault */
    Identity read() {
        List<X509Certificate> all = readCertificates();
        PrivateKey secret = readKey();
        X509Certificate own = all.stream()
                .filter(testFor(secret))
                .max(Comparator.comparing(X509Certificate::getNotAfter))
                .orElseThrow(() -> fault(key, "is not the key of any certificate in " + certificates));
        return new Identity(secret, chainFrom(own, all));
    }

    /** What both files hold now, to tell whether either has changed. */
    List<String> contents() {
        return List.of(textOf(certificates), textOf(key));
    }

    private List<X509Certificate> readCertificates() {
        List<X509Certificate> found = new ArrayList<>();
        for (Object object : objectsIn(certificates)) {
            Object plain = object instanceof X509TrustedCertificateBlock block ? block.getCertificateHolder() : object;
            if (plain instanceof X509CertificateHolder holder) {
                try {
                    found.add(new JcaX509CertificateConverter().getCertificate(holder));
                } catch (GeneralSecurityException _) {
                    throw fault(certificates, "holds a certificate that cannot be read");
                }
            }
        }
        if (found.isEmpty()) {
            throw fault(certificates, "has no line -----BEGIN CERTIFICATE-----");
        }
        return found;
    }

    private PrivateKey readKey() {
        List<PrivateKeyInfo> found = new ArrayList<>();
        for (Object object : objectsIn(key)) {
            switch (object) {
                case PrivateKeyInfo info -> found.add(info);
                case PEMKeyPair pair -> found.add(pair.getPrivateKeyInfo());
                case PEMEncryptedKeyPair _, PKCS8EncryptedPrivateKeyInfo _ ->
                    throw fault(key, "is protected by a passphrase; write a copy without one, with `openssl pkey`");
                default -> {}
            }
        }
        if (found.stream().distinct().count() != 1) {
            throw fault(key, found.isEmpty() ? "holds no private key" : "holds more than one private key");
        }
        try {
            return new JcaPEMKeyConverter().getPrivateKey(found.getFirst());
        } catch (IOException _) {
            throw unusableKey();
        }
    }

    /** Signs with the key, so that one that Java cannot use is found now and not in every handshake. */
    private Predicate<X509Certificate> testFor(PrivateKey secret) {
        String algorithm = switch (secret.getAlgorithm()) {
            case "RSA" -> "SHA256withRSA";
            case "EC", "ECDSA" -> "SHA256withECDSA";
            default -> secret.getAlgorithm();
        };
        try {
            Signature signer = Signature.getInstance(algorithm);
            signer.initSign(secret);
            byte[] signature = signer.sign();
            return certificate -> verifies(certificate, algorithm, signature);
        } catch (GeneralSecurityException _) {
            throw unusableKey();
        }
    }

    private static boolean verifies(X509Certificate certificate, String algorithm, byte[] signature) {
        try {
            Signature verifier = Signature.getInstance(algorithm);
            verifier.initVerify(certificate.getPublicKey());
            return verifier.verify(signature);
        } catch (GeneralSecurityException _) {
            return false;
        }
    }

    private IllegalArgumentException unusableKey() {
        return fault(key, "holds a key that cannot be used; it must be plain RSA, ECDSA on a NIST curve, or EdDSA");
    }

    /** People join these files in any order, but Java takes a chain only from the bottom up. */
    private static List<X509Certificate> chainFrom(X509Certificate own, List<X509Certificate> all) {
        List<X509Certificate> chain = new ArrayList<>();
        for (Optional<X509Certificate> next = Optional.of(own); next.isPresent(); ) {
            chain.add(next.get());
            next = all.stream()
                    .filter(other -> !chain.contains(other) && issued(other, chain.getLast()))
                    .max(Comparator.comparing(X509Certificate::getNotAfter));
        }
        return chain;
    }

    private static boolean issued(X509Certificate issuer, X509Certificate certificate) {
        return issuer.getBasicConstraints() >= 0
                && issuer.getSubjectX500Principal().equals(certificate.getIssuerX500Principal());
    }

    private static List<Object> objectsIn(Path file) {
        // As pasted from a YAML file, or joined by cat when a file lacked its last line's end.
        String text = textOf(file)
                .replace("----------BEGIN", "-----\n-----BEGIN")
                .replace("\ufeff", "\n")
                .lines()
                .map(String::strip)
                .collect(Collectors.joining("\n"));
        if (!text.contains("-----BEGIN ")) {
            throw notPem(file);
        }
        List<Object> objects = new ArrayList<>();
        try (PEMParser parser =
                new PEMParser(new StringReader(PARAMETERS.matcher(text).replaceAll("")))) {
            for (Object object = parser.readObject(); object != null; object = parser.readObject()) {
                objects.add(object);
            }
        } catch (IOException | RuntimeException _) {
            throw fault(file, "has a PEM block that is cut short, damaged or not for TLS");
        }
        return objects;
    }

    private static String textOf(Path file) {
        if (Files.exists(file) && !Files.isRegularFile(file)) {
            throw fault(file, "is not a plain file");
        }
        try (InputStream in = Files.newInputStream(file)) {
            byte[] saved = in.readNBytes(MAX_BYTES + 1);
            if (saved.length > MAX_BYTES) {
                throw fault(file, "is too large to be a certificate or a key");
            }
            return TextFiles.decode(saved);
        } catch (JsonException _) {
            throw notPem(file);
        } catch (NoSuchFileException _) {
            throw fault(file, "does not exist");
        } catch (AccessDeniedException _) {
            throw fault(file, "may not be read by this user");
        } catch (IOException e) {
            throw fault(file, "cannot be read: " + e.getMessage());
        }
    }

    private static IllegalArgumentException notPem(Path file) {
        return fault(file, "is not PEM text in UTF-8 or UTF-16; convert a DER or PKCS #12 file with openssl");
    }

    private static IllegalArgumentException fault(Path file, String fault) {
        return new IllegalArgumentException(file + " " + fault);
    }
}
