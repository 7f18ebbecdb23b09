package dev.holdfast.ledger.audit;

import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.json.JsonException;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.replay.ReplayState;
import dev.holdfast.ledger.tlog.LogAudit;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.MalformedException;
import dev.holdfast.mcel.McelException;
import dev.holdfast.mcel.UnsupportedException;
import dev.holdfast.mcel.checkpoint.Bundle;
import dev.holdfast.mcel.signature.VerifyingKey;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Where an audit ended: the last signed checkpoint that it verified, and all that it takes to go on from there. */
public final class AuditState {
    private static final String FAMILY = "holdfast-audit-state/";
    private static final String FORMAT = FAMILY + 1;

    private final LedgerId ledgerId;
    private final Bundle checkpoint;
    private final List<JsonObject> keys;
    private final LogAudit.Progress log;
    private final @Nullable JsonObject replay;
    private final RootCheck.@Nullable Progress roots;

    /**
     * @param keys up to the epoch that signs the next block; empty after an audit of plain MCEL
     * @param replay null unless every record so far was read
     * @param roots null while the ledger has no state map
     */
    AuditState(
            LedgerId ledgerId,
            Bundle checkpoint,
            List<JsonObject> keys,
            LogAudit.Progress log,
            @Nullable JsonObject replay,
            RootCheck.@Nullable Progress roots) {
        this.ledgerId = ledgerId;
        this.checkpoint = checkpoint;
        this.keys = keys;
        this.log = log;
        this.replay = replay;
        this.roots = roots;
    }

    static AuditState plain(VerifyingKey firstKey, Bundle checkpoint) {
        return new AuditState(LedgerId.of(firstKey), checkpoint, List.of(), LogAudit.Progress.START, null, null);
    }

    /**
     * Reads what {@link #encode} wrote, however an editor saved it.
     *
     * @throws MalformedException if it is damaged, which must not be held against the ledger
     * @throws UnsupportedException if it is of a later format
     */
    public static AuditState decode(byte[] saved) {
        String format;
        try {
            JsonObject json = JsonObject.parseSaved(saved);
            format = json.string("format");
            if (format.equals(FORMAT)) {
                return read(json);
            }
        } catch (JsonException | McelException e) {
            throw new MalformedException("the saved audit state is damaged: " + e.getMessage());
        }
        throw format.matches(FAMILY + "[0-9]{1,9}")
                ? new UnsupportedException(format + " is not a format that this release knows; use a newer one")
                : new MalformedException("this is not a saved audit state: its format is not " + FORMAT);
    }

    private static AuditState read(JsonObject json) {
        if (!json.hash("checksum").equals(Hash.sha3(json.without("checksum").canonical()))) {
            throw new MalformedException("it does not match its checksum");
        }
        AuditState state = new AuditState(
                LedgerId.read(json, "ledger_id"),
                Bundle.decode(json.bytes("checkpoint")),
                json.list("keys", JsonObject.class),
                LogAudit.Progress.read(json.object("log")),
                json.optionalObject("replay").orElse(null),
                json.optionalObject("roots").map(RootCheck.Progress::read).orElse(null));
        state.replay(); // Read it now, so that damage is blamed on this file and not on the ledger.
        return state;
    }

    public byte[] encode() {
        JsonObject json = new JsonObject()
                .put("format", FORMAT)
                .put("ledger_id", ledgerId)
                .put("checkpoint", checkpoint.encode())
                .put("keys", keys)
                .put("log", log)
                .put("replay", replay)
                .put("roots", roots);
        return json.put("checksum", Hash.sha3(json.canonical())).encode();
    }

    public LedgerId ledgerId() {
        return ledgerId;
    }

    public Bundle checkpoint() {
        return checkpoint;
    }

    long number() {
        return checkpoint.unverified().number();
    }

    boolean isPlain() {
        return keys.isEmpty();
    }

    int epoch() {
        return keys.size();
    }

    LogAudit.Progress log() {
        return log;
    }

    @Nullable
    ReplayState replay() {
        return replay == null ? null : ReplayState.read(replay);
    }

    RootCheck.@Nullable Progress roots() {
        return roots;
    }

    /** Requires that a verified head is not behind this state. */
    void requireReachedBy(Bundle head, List<JsonObject> itsKeys) {
        long found = head.unverified().number();
        if (Long.compareUnsigned(found, number()) < 0) {
            throw conflict(
                    Layout.HEAD,
                    "the ledger was rolled back to checkpoint " + found + ", after an earlier audit saw " + number(),
                    head,
                    itsKeys);
        }
    }

    /** Requires that a verified checkpoint which has this state's number is the one remembered. */
    void requireKeptBy(String objectName, Bundle found, List<JsonObject> itsKeys) {
        if (found.unverified().number() == number() && !found.unverified().equals(checkpoint.unverified())) {
            throw conflict(
                    objectName,
                    "the history was rewritten: an earlier audit saw another checkpoint " + number(),
                    found,
                    itsKeys);
        }
    }

    private AuditException conflict(String objectName, String fault, Bundle found, List<JsonObject> itsKeys) {
        return new AuditException(
                AuditException.Kind.TAMPERED, objectName, fault, new Conflict(checkpoint, keys, found, itsKeys));
    }
}
