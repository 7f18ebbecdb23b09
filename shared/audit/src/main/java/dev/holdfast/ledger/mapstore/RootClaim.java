package dev.holdfast.ledger.mapstore;

import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.payload.FormatLevel;
import dev.holdfast.ledger.payload.Genesis;
import dev.holdfast.ledger.payload.RecordBody;
import dev.holdfast.ledger.payload.StateRecord;
import dev.holdfast.ledger.payload.Upgrade;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.VerificationException;
import dev.holdfast.mcel.record.LedgerRecord;
import dev.holdfast.mcel.record.RecordHeader;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a block says of the state map, in its state record. The sealer and the audit hold it to the same rules. */
public final class RootClaim {
    private int level = FormatLevel.FIRST;
    private @Nullable LedgerRecord state;
    private boolean misplaced;

    RootClaim() {}

    void add(LedgerRecord record, @Nullable RecordBody body) {
        if (state != null) {
            misplaced |= record.header().type() != RecordHeader.TYPE_KEY_ROTATION
                    || record.header().timestamp() != state.header().timestamp();
        } else if (body == null && StateRecord.rootIn(record).isPresent()) {
            state = record;
        }
        if (body instanceof Genesis || body instanceof Upgrade || (body == null && namesLevel(record))) {
            level = Math.max(level, FormatLevel.setBy(record).orElse(FormatLevel.LATEST + 1));
        }
    }

    private static boolean namesLevel(LedgerRecord record) {
        return !StateRecord.closesBlock(record)
                && JsonObject.parse(record.payload()).has("format_level");
    }

    /** The ledger's format level, given that before the block. It is above the latest if it is unknown. */
    public int levelAfter(int before) {
        return Math.max(before, level);
    }

    /** Whether the block has a state record, or starts a level that needs one. */
    public boolean concernsMap() {
        return state != null || level >= StateRecord.LEVEL;
    }

    /**
     * Throws {@link VerificationException} unless the block has the one state record that its level asks for.
     *
     * @param root of the map after this block
     */
    public void require(int levelBefore, Hash root) {
        Optional<Hash> claimed = Optional.ofNullable(state).flatMap(StateRecord::rootIn);
        if (levelAfter(levelBefore) < StateRecord.LEVEL) {
            if (claimed.isPresent()) {
                throw new VerificationException("it has a state record, though the ledger is at format level 1");
            }
        } else if (claimed.isEmpty() || misplaced) {
            throw new VerificationException("it does not end in one state record");
        } else if (!claimed.get().equals(root)) {
            throw new VerificationException("its state record gives a root that does not follow from the records,"
                    + " so its proofs of standing and its statements may be false");
        }
    }
}
