package dev.holdfast.cli.connection;

import dev.holdfast.cli.terminal.Environment;
import dev.holdfast.cli.terminal.Failure;
import dev.holdfast.cli.terminal.Output;
import dev.holdfast.ledger.http.Request;
import dev.holdfast.ledger.http.Response;
import dev.holdfast.ledger.id.ApiKey;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.problem.Code;
import dev.holdfast.ledger.seal.GenesisOptions;
import dev.holdfast.ledger.state.Halt;
import dev.holdfast.ledger.state.Keys;
import dev.holdfast.local.EmbeddedLedger;
import java.nio.file.Path;
import java.util.Optional;

/** An embedded ledger that one command has opened. Its user is its operator, and has no server's log to look in. */
final class LocalLedger implements AutoCloseable {
    /** A request is answered on its caller's thread. */
    private static final ThreadLocal<String> FAULT = new ThreadLocal<>();

    private final Path folder;
    private final ClockCheck clock;
    private final EmbeddedLedger ledger;

    LocalLedger(Path folder, Environment env, Output out) {
        this.folder = folder;
        this.clock = new ClockCheck(folder, env, out);
        clock.beforeOpening();
        this.ledger = EmbeddedLedger.open(
                folder,
                new EmbeddedLedger.Options(GenesisOptions.DEFAULT, (event, fields, _) -> hear(event, fields, out)),
                AwsStores.s3(env));
        out.note((ledger.isNew() ? "Created an embedded ledger in " : "Using the embedded ledger in ") + folder);
    }

    private static void hear(String event, JsonObject fields, Output out) {
        if (event.equals("erasure_failed")) {
            out.warn("an erasure is not finished: " + fields.string("message"));
        }
        if (event.equals("fault")) {
            FAULT.set(fields.optionalString("message").orElseGet(() -> fields.string("exception")));
        }
    }

    ApiKey operatorKey() {
        return ledger.operatorKey();
    }

    void sealNow() {
        clock.beforeSealing();
        ledger.sealNow();
    }

    Response handle(Request request) {
        if (!request.method().equals("GET")
                && !request.path().matches("/v1/receipts|/v1/standings?|.*/anchors/lookup")) {
            clock.beforeSealing();
        }
        Response response = explained(request);
        // There may be no other process that seals this ledger, so waiting for a backlog might never end.
        if (is(Code.BACKLOG, response)) {
            sealNow();
            return explained(request);
        }
        return response;
    }

    /** The API keeps the cause of a halt or a fault from its callers. Here it goes into the reply. */
    private Response explained(Request request) {
        FAULT.remove();
        Response response = ledger.handle(request);
        Optional<String> cause = is(Code.HALTED, response) ? haltMessage() : Optional.ofNullable(FAULT.get());
        if (cause.isEmpty()) {
            return response;
        }
        JsonObject problem = JsonObject.parse(response.body())
                .put("detail", cause.get())
                .put(Failure.LOCAL_FOLDER, folder.toString());
        return new Response(response.status(), response.headers(), problem.encode());
    }

    private Optional<String> haltMessage() {
        return ledger.stores()
                .table()
                .get(Keys.HALT)
                .map(halt -> "it has halted: " + Halt.read(halt).message());
    }

    private static boolean is(Code code, Response response) {
        return response.status() == code.status()
                && JsonObject.parse(response.body()).choice("code", Code.class) == code;
    }

    @Override
    public void close() {
        ledger.close();
    }
}
