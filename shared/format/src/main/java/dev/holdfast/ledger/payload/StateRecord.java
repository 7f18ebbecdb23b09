package dev.holdfast.ledger.payload;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.record.LedgerRecord;
import dev.holdfast.mcel.record.RecordHeader;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The record in which the sealer gives the root of the state map. Nobody submits it, so it has no {@link Envelope}. This
 * is not part of the Java API.
 */
public final class StateRecord {
    public static final String KIND = "state";

    /** The format level from which every block has one. */
    public static final int LEVEL = 2;

    private static final Pattern PAYLOAD =
            Pattern.compile("\\{\"kind\":\"state\",\"root\":\"([0-9a-f]{64})\",\"v\":1}");
    private static final int PAYLOAD_BYTES = payload(Hash.ZERO).length;

    private StateRecord() {}

    /** The state record that takes this place in the ledger. */
    public static LedgerRecord of(Hash root, long sequence, long timestamp, Hash keyId) {
        RecordHeader header = new RecordHeader(sequence, timestamp, PAYLOAD_BYTES, RecordHeader.TYPE_EVENT, 0, keyId);
        return LedgerRecord.of(header, payload(root));
    }

    /** Empty for any other record. */
    public static Optional<Hash> rootIn(LedgerRecord record) {
        if (record.header().type() != RecordHeader.TYPE_EVENT || record.header().payloadLength() != PAYLOAD_BYTES) {
            return Optional.empty();
        }
        Matcher payload = PAYLOAD.matcher(new String(record.payload(), US_ASCII));
        return payload.matches() ? Optional.of(Hash.fromHex(payload.group(1))) : Optional.empty();
    }

    /** Whether it is a state record or a key rotation, with which the sealer ends a block. */
    public static boolean closesBlock(LedgerRecord record) {
        return record.header().type() == RecordHeader.TYPE_KEY_ROTATION
                || rootIn(record).isPresent();
    }

    private static byte[] payload(Hash root) {
        return new JsonObject().put("v", 1).put("kind", KIND).put("root", root).canonical();
    }
}
