package dev.holdfast.ledger.map;

/** Whether an anchor still stands. */
public enum Standing {
    CURRENT,
    SUPERSEDED,
    WITHDRAWN
}
