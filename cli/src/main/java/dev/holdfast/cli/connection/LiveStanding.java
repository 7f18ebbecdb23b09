package dev.holdfast.cli.connection;

import dev.holdfast.cli.config.Pins;
import dev.holdfast.cli.config.Pins.Pin;
import dev.holdfast.cli.config.SeenCheckpoints;
import dev.holdfast.cli.config.SelectedLedger;
import dev.holdfast.cli.terminal.Environment;
import dev.holdfast.cli.terminal.Failure;
import dev.holdfast.cli.terminal.Output;
import dev.holdfast.client.RefusedException;
import dev.holdfast.client.UnavailableException;
import dev.holdfast.ledger.history.DamagedObjectException;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.receipt.ProvenStanding;
import dev.holdfast.ledger.receipt.Receipt;
import dev.holdfast.ledger.receipt.ReceiptVerifier;
import dev.holdfast.ledger.store.ObjectSource;
import dev.holdfast.ledger.store.StoreException;
import dev.holdfast.ledger.tlog.PublishedHistory;
import dev.holdfast.mcel.McelException;
import dev.holdfast.mcel.UnsupportedException;
import dev.holdfast.mcel.VerificationException;
import dev.holdfast.mcel.checkpoint.Checkpoint;
import dev.holdfast.mcel.record.LedgerRecord;
import java.io.IOException;
import java.time.Duration;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;

/**
 * Gets today's standing of some anchors, so that an old proof cannot be passed off as today's.
 *
 * <p>All that a proof must be as new as is read before asking: the pin, the last proof's checkpoint, the published head and the log. A ledger answers
 * as of its head, which only moves forward. So neither a race nor a cache that lags can make an honest proof seem stale.
 */
public record LiveStanding(SelectedLedger selected, LedgerId trusted, Environment env, Output out) {
    private static final Duration FIRST_PAUSE = Duration.ofMillis(50);
    private static final int PAUSES = 6;

    /** Takes verified receipts of anchors. Whatever the ledger does, it is reported in the result and not thrown. */
    public StandingAnswers about(Collection<Receipt> receipts) throws IOException {
        Optional<Pin> pin = new Pins(env)
                .find(selected.location())
                .filter(found -> found.ledger().equals(trusted) && found.checkpoint() > 0);
        try (StandingSource source = StandingSource.of(selected, env, out)) {
            Map<LedgerRecord, ProvenStanding> proofs = ask(source, List.copyOf(receipts), pin);
            boolean isComplete = receipts.stream()
                    .allMatch(receipt -> proofs.containsKey(receipt.proof().record()));
            return new StandingAnswers(proofs, isComplete ? Optional.empty() : Optional.of(withheld()), false);
        } catch (UnsupportedException | Failure | UnavailableException | StoreException e) {
            return new StandingAnswers(Map.of(), Optional.of(Failure.of(e)), false);
        } catch (RefusedException e) {
            return unanswered(selected.location() + " gave no proof: " + e.getMessage(), "Check --url.");
        } catch (McelException | DamagedObjectException e) {
            if (e instanceof DamagedObjectException damaged
                    && damaged.objectName().equals(Layout.key(1))) {
                return unanswered(selected.location() + " does not show that ledger", "Check --url.");
            }
            Failure failure = Failure.failed(
                    "the ledger's proof of standing does not hold: " + e.getMessage(),
                    "The receipt is sound, but the ledger is damaged or gave a false or an old answer. Keep the receipt,"
                            + " and tell the operator.");
            return new StandingAnswers(Map.of(), Optional.of(failure.with("check", "standing")), true);
        }
    }

    private static StandingAnswers unanswered(String why, String next) {
        return new StandingAnswers(Map.of(), Optional.of(Failure.unchecked(why, next)), false);
    }

    private static Failure withheld() {
        return Failure.failed(
                "the ledger gave no proof: the entity does not disclose the standing of its anchors",
                "Use a key of that entity, or ask its admin to run holdfast entity update --disclose-standing true");
    }

    private Map<LedgerRecord, ProvenStanding> ask(StandingSource source, List<Receipt> receipts, Optional<Pin> pin)
            throws IOException {
        Optional<Pin> noted = new SeenCheckpoints(env).find(trusted);
        ObjectSource published = source.published();
        PublishedHistory before = historyIn(published);
        long seen = Math.max(
                Math.max(StandingSource.headOf(published), before.log().tree().size()),
                Math.max(
                        pin.map(Pin::checkpoint).orElse(0L),
                        noted.map(Pin::checkpoint).orElse(0L)));

        // No key is sent unless it is needed, so a dead one in the environment does no harm.
        Map<LedgerRecord, ProvenStanding> proofs = new HashMap<>();
        collect(receipts, source.ask(receipts, trusted), proofs);
        List<Receipt> rest = receipts.stream()
                .filter(receipt -> !proofs.containsKey(receipt.proof().record()))
                .toList();
        if (!rest.isEmpty()) {
            collect(rest, source.askAsMember(rest, trusted), proofs);
        }
        if (proofs.isEmpty()) {
            return proofs;
        }

        proofs.values().forEach(proven -> proven.requireReached(seen));
        List<Checkpoint> checkpoints = proofs.values().stream()
                .map(ProvenStanding::checkpoint)
                .distinct()
                .sorted(Comparator.comparingLong(Checkpoint::number))
                .toList();
        PublishedHistory history = reaching(checkpoints.getLast().number(), before, published);
        checkpoints.forEach(history::requireIncludes);
        requireBorneOut(receipts, proofs, history);
        pin.ifPresent(kept -> requireKept(kept, history, "is pinned"));
        noted.ifPresent(kept -> requireKept(kept, history, "it showed you before"));
        remember(Pin.of(trusted, checkpoints.getLast()), pin.isPresent());
        return proofs;
    }

    private static void collect(
            List<Receipt> asked, List<Optional<ProvenStanding>> answers, Map<LedgerRecord, ProvenStanding> proofs) {
        for (int i = 0; i < answers.size(); i++) {
            LedgerRecord record = asked.get(i).proof().record();
            answers.get(i).ifPresent(proven -> proofs.put(record, proven));
        }
    }

    private PublishedHistory historyIn(ObjectSource published) {
        return PublishedHistory.of(published, trusted)
                .orElseThrow(() -> Failure.unchecked("the ledger keeps no transparency log", "Audit it instead."));
    }

    /** The log is extended just after the head moves, and a cache may lag. */
    private PublishedHistory reaching(long checkpoint, PublishedHistory before, ObjectSource published) {
        PublishedHistory history = before;
        for (int tries = 0; history.log().tree().size() < checkpoint; tries++) {
            if (tries > PAUSES) {
                throw Failure.unchecked(
                        "the proof is as of checkpoint " + checkpoint + ", which is not in the published history yet",
                        "Try again in a minute. If it goes on, tell the ledger's operator.");
            }
            LockSupport.parkNanos(tries == 0 ? 0 : FIRST_PAUSE.toNanos() << (tries - 1));
            history = historyIn(published);
        }
        history.log().requireExtends(before.log().tree());
        return history;
    }

    /** A state says nothing of an anchor in another history, and a saved proof binds the ledger as a pin does. */
    private void requireBorneOut(
            List<Receipt> receipts, Map<LedgerRecord, ProvenStanding> proofs, PublishedHistory history) {
        ReceiptVerifier verifier = new ReceiptVerifier(trusted);
        Set<Checkpoint> held = new HashSet<>();
        for (Receipt receipt : receipts) {
            ProvenStanding fresh = proofs.get(receipt.proof().record());
            if (fresh != null) {
                held.add(receipt.proof().bundle().unverified());
                soundStaple(receipt, verifier).ifPresent(saved -> {
                    fresh.requireReached(saved.checkpoint().number());
                    if (saved.endedAt().isPresent()
                            && (saved.standing() != fresh.standing()
                                    || !saved.endedAt().equals(fresh.endedAt()))) {
                        throw new VerificationException("it contradicts the one that is stapled to the receipt");
                    }
                    held.add(saved.checkpoint());
                });
            }
        }
        // In order, so that each tile is fetched once.
        held.stream().sorted(Comparator.comparingLong(Checkpoint::number)).forEach(history::requireIncludes);
    }

    private static Optional<ProvenStanding> soundStaple(Receipt receipt, ReceiptVerifier verifier) {
        try {
            return verifier.standing(receipt);
        } catch (McelException _) {
            return Optional.empty(); // The check of the staple reports it.
        }
    }

    private static void requireKept(Pin pin, PublishedHistory history, String which) {
        if (!history.log().checkpoint(pin.checkpoint()).commitment().equals(pin.commitment())) {
            throw new VerificationException(
                    "its history has another checkpoint " + pin.checkpoint() + " than the one that " + which);
        }
    }

    /** Only a pin that exists is moved, since a new one would decide which ledger later commands trust. */
    private void remember(Pin reached, boolean isPinned) {
        try {
            if (isPinned) {
                new Pins(env).advance(selected.location(), reached);
            }
            new SeenCheckpoints(env).advance(reached);
        } catch (IOException e) {
            out.warn("could not remember checkpoint " + reached.checkpoint()
                    + ", so a later rollback may go unnoticed: " + Failure.reason(e));
        }
    }
}
