package dev.holdfast.ledger.problem;

/** Why a request was refused. The names are part of the API. */
public enum Code {
    MALFORMED_REQUEST(400),
    INVALID_FIELD(400),
    INVALID_SIGNATURE(400),
    SIGNATURE_REQUIRED(400),
    UNAUTHENTICATED(401),
    INSUFFICIENT_BALANCE(402),
    FORBIDDEN(403),
    RECORD_TYPE_DENIED(403),
    PLAINTEXT_DENIED(403),
    NOT_FOUND(404),
    METHOD_NOT_ALLOWED(405),
    ALREADY_EXISTS(409),
    ALREADY_SUPERSEDED(409),
    ALREADY_WITHDRAWN(409),
    DETAILS_DIFFER(409),
    IDEMPOTENCY_KEY_REUSED(409),
    ENTITY_NOT_ACTIVE(409),
    LAST_ADMIN(409),
    INVALID_TRANSITION(409),
    SET_ASIDE(409),
    UPGRADE_REQUIRED(409),
    NOTHING_TO_ERASE(409),
    TOO_LARGE(413),
    PAYLOAD_TOO_LARGE(413),
    REFERENCE_NOT_FOUND(422),
    QUOTA_EXCEEDED(429),
    INTERNAL_ERROR(500),
    NOT_READY(503),
    HALTED(503),
    BACKLOG(503),
    UNAVAILABLE(503),
    OVERLOADED(503);

    private final int status;

    Code(int status) {
        this.status = status;
    }

    public int status() {
        return status;
    }
}
