package dev.holdfast.ledger.state;

import dev.holdfast.ledger.id.Address;
import dev.holdfast.ledger.id.ApiKey;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Optional;
import java.util.random.RandomGenerator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A member's secret that expires: a session's key or an invitation. Its text holds the address and the expiry, so the
 * hash that the ledger keeps fixes both. No such text can pass for a permanent key, whose prefix differs.
 */
public record Pass(Address member, Instant expiresAt, ApiKey secret) {
    public enum Kind {
        SESSION("hfs_"),
        INVITATION("hfi_");

        private final String prefix;

        Kind(String prefix) {
            this.prefix = prefix;
        }
    }

    private static final Pattern TEXT = Pattern.compile("hf._([0-9a-f]{40})_([0-9]{1,12})_[0-9a-f]{64}");

    public static Pass issue(Kind kind, Address member, Instant expiresAt, RandomGenerator random) {
        byte[] bytes = new byte[32];
        random.nextBytes(bytes);
        long seconds = expiresAt.getEpochSecond();
        String text = kind.prefix + member.value().substring(2) + "_" + seconds + "_"
                + HexFormat.of().formatHex(bytes);
        return new Pass(member, Instant.ofEpochSecond(seconds), ApiKey.of(text));
    }

    /** What the text claims to be. It proves nothing until its hash is found. */
    public static Optional<Pass> claimedBy(Kind kind, ApiKey secret) {
        if (!secret.reveal().startsWith(kind.prefix)) {
            return Optional.empty();
        }
        Matcher parts = TEXT.matcher(secret.reveal());
        return parts.matches()
                ? Optional.of(new Pass(
                        new Address("0x" + parts.group(1)),
                        Instant.ofEpochSecond(Long.parseLong(parts.group(2))),
                        secret))
                : Optional.empty();
    }

    public boolean hasExpired(Instant now) {
        return !now.isBefore(expiresAt);
    }
}
