package dev.holdfast.cli.connection;

import dev.holdfast.cli.config.Keyring;
import dev.holdfast.cli.config.Location;
import dev.holdfast.cli.config.SelectedLedger;
import dev.holdfast.cli.signin.SignedIn;
import dev.holdfast.cli.terminal.Environment;
import dev.holdfast.cli.terminal.Failure;
import dev.holdfast.cli.terminal.Output;
import dev.holdfast.cli.terminal.WaitNotice;
import dev.holdfast.client.LedgerClient;
import dev.holdfast.client.LedgerView;
import dev.holdfast.client.MemberView;
import dev.holdfast.client.ReceiptOption;
import dev.holdfast.client.access.Session;
import dev.holdfast.ledger.id.ApiKey;
import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.payload.Envelope;
import dev.holdfast.ledger.payload.FormatLevel;
import dev.holdfast.ledger.receipt.Receipt;
import dev.holdfast.ledger.store.ObjectSource;
import dev.holdfast.local.EmbeddedLedger;
import dev.holdfast.mcel.record.LedgerRecord;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The selected ledger, remote or embedded, once it has proved to be the one that the user knows. */
public final class Connection implements AutoCloseable {
    /** A client that acts for an entity. */
    public record Member(LedgerClient client, EntityId entity) {}

    private static final Duration SEALING_PATIENCE = Duration.ofMinutes(5);

    private final SelectedLedger selected;
    private final Output out;
    private final @Nullable LocalLedger embedded;
    private final LedgerClient keyless;
    private final LedgerView ledger;
    private final SignedIn signedIn;

    private Connection(
            SelectedLedger selected,
            Environment env,
            Output out,
            @Nullable LocalLedger embedded,
            LedgerClient keyless) {
        this.selected = selected;
        this.out = out;
        this.embedded = embedded;
        this.keyless = keyless;
        this.ledger =
                embedded == null ? new WaitNotice(selected.location(), out).during(keyless::ledger) : keyless.ledger();
        this.signedIn = new SignedIn(selected, keyless, ledger, env);
    }

    /** Refuses an embedded ledger that does not exist, so that a mistyped folder is not taken for an empty ledger. */
    public static Connection open(SelectedLedger selected, Environment env, Output out) throws IOException {
        if (selected.location() instanceof Location.Embedded(Path folder) && !EmbeddedLedger.exists(folder)) {
            throw Failure.unchecked(
                    "there is no ledger in " + folder,
                    "Select one with --url, --data or --profile, or start one there with holdfast anchor FILE.");
        }
        return openOrCreate(selected, env, out);
    }

    public static Connection openOrCreate(SelectedLedger selected, Environment env, Output out) throws IOException {
        KnownLedger known = KnownLedger.of(selected, env);
        LocalLedger embedded = null;
        LedgerClient client;
        switch (selected.location()) {
            case Location.Remote remote -> client = LedgerClient.at(remote.url());
            case Location.Embedded(Path folder) -> {
                known.requireBeforeOpening(folder);
                embedded = new LocalLedger(folder, env, out);
                client = LedgerClient.inProcess(embedded::handle);
            }
        }
        try {
            // A key may not go over plain HTTP. Check that before the first request is sent.
            selected.key().ifPresent(key -> withKey(client, key));
            Connection connection = new Connection(selected, env, out, embedded, client);
            known.require(connection.ledger, client::bucket, out);
            return connection;
        } catch (RuntimeException e) {
            close(client, embedded);
            throw e;
        }
    }

    public Location location() {
        return selected.location();
    }

    public LedgerId ledgerId() {
        return ledger.id();
    }

    /** What the ledger said about itself when the connection was opened. */
    public LedgerView ledger() {
        return ledger;
    }

    /** It is the ledger's clock that counts, which for a remote ledger is not this computer's. */
    public void warnIfClockIsBehind() {
        JsonObject json = ledger.toJson();
        if (json.has("clock_behind_seconds")) {
            out.warn("the ledger's clock is behind its last block, which is dated "
                    + json.object("head").time("timestamp")
                    + ". New receipts get that date until the clock catches up. " + ClockCheck.SEE_THE_REMEDY);
        }
    }

    public ObjectSource bucket() {
        return keyless.bucket();
    }

    public LedgerClient keyless() {
        return keyless;
    }

    /** Refuses plain HTTP to another machine, before anyone takes the trouble to fetch a secret for it. */
    public void requireConfidential() {
        withKey(ApiKey.of("none"));
    }

    public LedgerClient operator() {
        return withKey(embedded == null ? requireKey(selected.entity()) : embedded.operatorKey());
    }

    /** A client for reading. It uses the key that the user has for the entity, or no key if there is none. */
    public LedgerClient reader(@Nullable EntityId entity) throws IOException {
        Optional<ApiKey> key = selected.key();
        if (key.isEmpty() && embedded != null) {
            Optional<EntityId> chosen = keyring().choose(wanted(entity));
            key = chosen.isPresent() ? keyring().find(chosen.get()) : key;
        }
        return key.or(() -> signedIn.forReading(wanted(entity), out).map(Session::apiKey))
                .map(this::withKey)
                .orElse(keyless);
    }

    /** If no entity is named, it is the profile's, or the API key's, or the one that {@link Keyring#choose} picks. */
    public Member member(@Nullable EntityId entity) throws IOException {
        Optional<EntityId> wanted = wanted(entity);
        if (embedded != null && selected.key().isEmpty()) {
            EntityId chosen = keyring().choose(wanted).orElse(Keyring.DEFAULT_ENTITY);
            return new Member(withKey(keyring().require(chosen, this::operator)), chosen);
        }
        LedgerClient client = withKey(requireKey(wanted));
        return new Member(client, wanted.orElseGet(() -> identify(client).entityId()));
    }

    /** As {@link #member}, but first creates the entity if an embedded ledger lacks it. */
    public Member memberOrNew(@Nullable EntityId entity) throws IOException {
        if (embedded != null && selected.key().isEmpty()) {
            EntityId chosen = keyring().choose(wanted(entity)).orElse(Keyring.DEFAULT_ENTITY);
            keyring().provide(chosen, operator(), out);
            return member(chosen);
        }
        return member(entity);
    }

    public static MemberView identify(LedgerClient client) {
        return client.me()
                .orElseThrow(() -> Failure.failed(
                        "this is the operator's key, which cannot act for an entity",
                        "Use a member's key, such as the one that holdfast entity create prints."));
    }

    /** Saves an entity's key in an embedded ledger's folder, and returns the file. Does nothing for a remote ledger. */
    public Optional<Path> saveKey(EntityId entity, ApiKey key) throws IOException {
        return embedded == null ? Optional.empty() : Optional.of(keyring().save(entity, key));
    }

    /** Seals what an embedded ledger has queued. A remote ledger seals by itself. */
    public void sealNow() {
        if (embedded != null) {
            embedded.sealNow();
        }
    }

    /** Waits until the record is sealed, and verifies that the receipt is for that record. */
    public Receipt awaitReceipt(LedgerClient client, RecordId id) {
        Receipt receipt = client.receipt(id, ReceiptOption.SUPPORTING).orElseGet(() -> {
            sealNow();
            return client.awaitReceipt(id, SEALING_PATIENCE, ReceiptOption.SUPPORTING);
        });
        LedgerRecord record = receipt.verify(ledgerId()).record();
        if (FormatLevel.setBy(record).isEmpty()) {
            throw FormatLevel.newerReleaseWrote("the record in the receipt for " + id);
        }
        Optional<RecordId> proved =
                Envelope.of(record).map(envelope -> envelope.body().id());
        if (!proved.equals(Optional.of(id))) {
            throw Failure.failed("the ledger gave a receipt for another record than " + id, "Tell its operator.");
        }
        return receipt;
    }

    /** False only if it is certain, without asking the ledger, that there is no key for it. */
    static boolean mayHaveKey(SelectedLedger selected, Environment env) {
        return selected.key().isPresent()
                || selected.location() instanceof Location.Embedded
                || SignedIn.isPossible(selected, env);
    }

    public static void requireSomeKey(SelectedLedger selected, Environment env) {
        if (!mayHaveKey(selected, env)) {
            throw lackingKey(selected);
        }
    }

    /** A key that the user gave comes before any session. */
    private ApiKey requireKey(Optional<EntityId> entity) {
        if (selected.key().isPresent()) {
            return selected.key().get();
        }
        Session session = signedIn.session(entity).orElseThrow(() -> lackingKey(selected));
        if (entity.isPresent() && !entity.get().equals(session.entityId())) {
            throw Failure.usage(
                    "you are signed in for entity " + session.entityId() + ", not " + entity.get(),
                    "Sign in for that one: holdfast login" + selected.repeatFor(entity.get()));
        }
        return session.apiKey();
    }

    private static Failure lackingKey(SelectedLedger selected) {
        return Failure.usage(
                "this needs an API key for " + selected.location(),
                "Put it in HOLDFAST_API_KEY, or save it: holdfast profile set NAME --url URL --key-stdin."
                        + " Or sign in: holdfast login" + selected.repeat());
    }

    private Optional<EntityId> wanted(@Nullable EntityId entity) {
        return Optional.ofNullable(entity).or(selected::entity);
    }

    private Keyring keyring() {
        return new Keyring(((Location.Embedded) selected.location()).folder());
    }

    public LedgerClient withKey(ApiKey key) {
        return withKey(keyless, key);
    }

    private static LedgerClient withKey(LedgerClient client, ApiKey key) {
        try {
            return client.withKey(key);
        } catch (IllegalArgumentException e) {
            throw Failure.usage(String.valueOf(e.getMessage()), "");
        }
    }

    @Override
    public void close() {
        signedIn.close();
        close(keyless, embedded);
    }

    private static void close(LedgerClient client, @Nullable LocalLedger embedded) {
        client.close();
        if (embedded != null) {
            embedded.close();
        }
    }
}
