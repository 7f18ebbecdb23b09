package dev.holdfast.client;

import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.json.JsonValue;
import dev.holdfast.ledger.problem.Code;
import java.util.Optional;

/**
 * The ledger understood a request and said no. Nothing was stored, and sending it again will not help, except on the next
 * day after {@link Code#QUOTA_EXCEEDED}.
 */
public final class RefusedException extends RuntimeException implements JsonValue {
    private final int status;
    private final JsonObject problem;

    RefusedException(int status, JsonObject problem) {
        super(problem.string("detail"), null, false, false);
        this.status = status;
        this.problem = problem;
    }

    public int status() {
        return status;
    }

    /** Text, because a later server may know codes that {@link Code} does not. */
    public String code() {
        return problem.string("code");
    }

    public boolean is(Code code) {
        return JsonObject.nameOf(code).equals(code());
    }

    /** The member of the request that is at fault. */
    public Optional<String> field() {
        return problem.optionalString("field");
    }

    /** The problem's detail. It comes from the server, so escape it before a terminal or a page sees it. */
    @Override
    public String getMessage() {
        return problem.string("detail");
    }

    /** The whole RFC 9457 problem. */
    @Override
    public JsonObject toJson() {
        return problem;
    }
}
