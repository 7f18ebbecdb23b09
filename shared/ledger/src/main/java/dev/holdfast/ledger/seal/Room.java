package dev.holdfast.ledger.seal;

import dev.holdfast.ledger.history.BlockRules;

/** How many more records and bytes a block can take. */
record Room(int records, long bytes) {
    static final Room EMPTY_BLOCK = new Room(BlockRules.MAX_RECORDS, BlockRules.MAX_BYTES);

    /** Leaves space for the state record and a key rotation at the end of the block. */
    static final Room FOR_QUEUED_RECORDS = EMPTY_BLOCK.less(2, 4096);

    static final Room NONE = new Room(0, 0);

    boolean holds(int moreRecords, long moreBytes) {
        return moreRecords <= records && moreBytes <= bytes;
    }

    Room less(int takenRecords, long takenBytes) {
        return new Room(records - takenRecords, bytes - takenBytes);
    }
}
