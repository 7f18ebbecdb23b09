package dev.holdfast.ledger.api;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;

import dev.holdfast.ledger.intake.Caller;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.problem.Code;
import dev.holdfast.ledger.problem.Problem;
import dev.holdfast.ledger.state.Member;
import dev.holdfast.ledger.store.StoreException;
import dev.holdfast.ledger.telemetry.Telemetry;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Reports refusals: to the log and a metric always, and for an entity's own member to its {@link FailureList} too. */
record Failures(FailureList list, Telemetry telemetry) {
    /** The problems are those of one request. */
    void report(@Nullable Route route, Caller caller, List<Problem> problems) {
        Member member = caller.member();
        JsonObject origin = new JsonObject()
                .put("route", route == null ? null : route.toString())
                .put("address", member == null ? null : member.address());

        problems.stream().limit(FailureList.MAX_FOR_A_REQUEST).forEach(problem -> log(problem.code(), 1, origin));
        problems.stream()
                .skip(FailureList.MAX_FOR_A_REQUEST)
                .collect(groupingBy(Problem::code, TreeMap::new, counting()))
                .forEach((code, count) -> log(code, count, origin));

        if (member != null) {
            keep(
                    member,
                    problems.stream()
                            .filter(problem -> problem.code().status() < 500 && !problem.isOutsiders())
                            // An entity past its quota must not go on causing writes.
                            .filter(problem -> problem.code() != Code.QUOTA_EXCEEDED)
                            .map(problem ->
                                    problem.toJson().without("type", "title").putAll(origin))
                            .toList());
        }
    }

    /** No field or detail goes in the log: they can quote what the caller sent. */
    private void log(Code code, long count, JsonObject origin) {
        telemetry.emit(
                "refused",
                new JsonObject()
                        .put("code", code)
                        .put("status", code.status())
                        .putAll(origin)
                        .put("count", count == 1 ? null : count),
                code.status() < 500
                        ? Map.of(Telemetry.Metric.REFUSALS, count)
                        : Map.of(Telemetry.Metric.REFUSALS, count, Telemetry.Metric.SERVER_ERRORS, count));
    }

    private void keep(Member member, List<JsonObject> refusals) {
        try {
            if (refusals.isEmpty() || list.add(member, refusals)) {
                return;
            }
        } catch (StoreException _) {
            // The caller should still get the refusal, and not an error about storing it.
        }
        telemetry.emit("failure_not_stored", new JsonObject().put("count", refusals.size()), Map.of());
    }
}
