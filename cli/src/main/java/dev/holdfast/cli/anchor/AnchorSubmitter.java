package dev.holdfast.cli.anchor;

import dev.holdfast.cli.anchor.ReceiptCollector.Expected;
import dev.holdfast.cli.config.Location;
import dev.holdfast.cli.config.Pins;
import dev.holdfast.cli.config.Pins.Pin;
import dev.holdfast.cli.connection.Connection;
import dev.holdfast.cli.files.SealedAnchor;
import dev.holdfast.cli.terminal.Environment;
import dev.holdfast.cli.terminal.Failure;
import dev.holdfast.cli.terminal.Output;
import dev.holdfast.cli.terminal.Progress;
import dev.holdfast.client.LedgerClient;
import dev.holdfast.client.Outcome;
import dev.holdfast.client.RefusedException;
import dev.holdfast.ledger.accept.Submission;
import dev.holdfast.ledger.id.Address;
import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.payload.Claim;
import dev.holdfast.ledger.problem.Code;
import dev.holdfast.mcel.checkpoint.Checkpoint;
import dev.holdfast.mcel.signature.SigningKey;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Gatherers;

/** Submits anchors and collects their verified receipts, for one member of one ledger. Each step is safe to repeat. */
public final class AnchorSubmitter {
    private static final int BATCH = 1000;

    private final Connection connection;
    private final LedgerClient client;
    private final EntityId entity;
    private final Address address;
    private final Optional<SigningKey> signingKey;
    private final Environment env;
    private final Output out;
    private final Pins pins;

    /** Pins the ledger, but only after the ledger has accepted the member's key. */
    public AnchorSubmitter(
            Connection connection,
            Connection.Member member,
            Optional<SigningKey> signingKey,
            Environment env,
            Output out)
            throws IOException {
        this.connection = connection;
        this.client = member.client();
        this.entity = member.entity();
        this.address = Connection.identify(client).address();
        this.signingKey = signingKey;
        this.env = env;
        this.out = out;
        this.pins = new Pins(env);
        connection.warnIfClockIsBehind();
        boolean isFirst = pins.find(connection.location()).isEmpty();
        pins.advance(connection.location(), Pin.of(connection.ledger()));
        if (isFirst && connection.location() instanceof Location.Remote) {
            out.note("Pinned ledger " + connection.ledgerId() + " to " + connection.location());
        }
    }

    public EntityId entity() {
        return entity;
    }

    /** Returns one outcome for each submission, in order. */
    public List<Outcome> submit(List<Submission> submissions) {
        List<Outcome> outcomes = new ArrayList<>();
        try (Progress progress = new Progress(env, "Submitting", submissions.size())) {
            for (List<Submission> batch : batches(submissions)) {
                outcomes.addAll(client.submitAll(
                        batch.parallelStream().map(this::signed).toList()));
                progress.add(batch.size());
            }
        }
        for (Outcome outcome : outcomes) {
            if (outcome instanceof Outcome.Refused(RefusedException refusal) && refusal.is(Code.QUOTA_EXCEEDED)) {
                out.note(Failure.adviceOn(refusal));
                break;
            }
        }
        return outcomes;
    }

    private Submission signed(Submission submission) {
        return signingKey
                .map(key -> submission.signed(key, connection.ledgerId(), address, env.random()))
                .orElse(submission);
    }

    /** Waits for each anchor's receipt, and verifies that it is of this claim. Leaves out what is still pending. */
    public Map<RecordId, SealedAnchor> collect(Map<RecordId, Claim> claims, Duration patience) throws IOException {
        Map<RecordId, Expected> anchors = new LinkedHashMap<>();
        claims.forEach((id, claim) -> anchors.put(id, expecting(claim)));
        return collectExpected(anchors, patience);
    }

    Expected expecting(Claim claim) {
        return new Expected(claim, address);
    }

    Map<RecordId, SealedAnchor> collectExpected(Map<RecordId, Expected> anchors, Duration patience) throws IOException {
        Map<RecordId, SealedAnchor> sealed =
                new ReceiptCollector(connection, client, env, out).collect(anchors, patience);
        Optional<Checkpoint> highest = sealed.values().stream()
                .map(one -> one.receipt().proof().bundle().unverified())
                .reduce((one, other) -> one.number() > other.number() ? one : other);
        if (highest.isPresent()) {
            pins.advance(connection.location(), Pin.of(connection.ledgerId(), highest.get()));
        }
        return sealed;
    }

    private static <T> List<List<T>> batches(List<T> items) {
        return items.stream().gather(Gatherers.windowFixed(BATCH)).toList();
    }
}
