package dev.holdfast.ledger.http;

import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.problem.Problem;
import java.util.HashMap;
import java.util.Map;

/** One HTTP reply. */
public record Response(int status, Map<String, String> headers, byte[] body) {
    public static Response of(Problem problem) {
        Response response = of(
                problem.code().status(),
                "application/problem+json",
                problem.toJson().encode());
        return switch (problem.code()) {
            case UNAUTHENTICATED, INVALID_TOKEN, INVALID_INVITATION -> response.with("WWW-Authenticate", "Bearer");
            case UNAVAILABLE, OVERLOADED -> response.with("Retry-After", "1");
            case NOT_READY, HALTED, BACKLOG -> response.with("Retry-After", "60");
            case QUOTA_EXCEEDED ->
                response.with("Retry-After", Long.toString(problem.toJson().integer("retry_after")));
            default -> response;
        };
    }

    /** A reply in JSON, which no cache may keep. */
    public static Response json(int status, JsonObject body) {
        return of(status, "application/json", body.encode());
    }

    /** A reply of that content type, which no cache may keep. */
    public static Response of(int status, String type, byte[] body) {
        return new Response(
                status,
                Map.of("Content-Type", type, "Cache-Control", "no-store", "X-Content-Type-Options", "nosniff"),
                body);
    }

    /** A copy with this header set. */
    public Response with(String header, String value) {
        Map<String, String> more = new HashMap<>(headers);
        more.put(header, value);
        return new Response(status, Map.copyOf(more), body);
    }
}
