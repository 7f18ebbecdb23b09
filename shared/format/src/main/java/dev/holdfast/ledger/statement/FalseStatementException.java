package dev.holdfast.ledger.statement;

/** The ledger's own key signed a statement that cannot be true. The file is the proof. */
public final class FalseStatementException extends RuntimeException {
    FalseStatementException(String contradiction) {
        super(contradiction);
    }
}
