package dev.holdfast.cli.connection;

import dev.holdfast.cli.config.Location;
import dev.holdfast.cli.config.SelectedLedger;
import dev.holdfast.cli.signin.SignedIn;
import dev.holdfast.cli.terminal.Environment;
import dev.holdfast.cli.terminal.Failure;
import dev.holdfast.cli.terminal.Output;
import dev.holdfast.cli.terminal.Text;
import dev.holdfast.client.LedgerClient;
import dev.holdfast.client.LedgerView;
import dev.holdfast.client.RefusedException;
import dev.holdfast.client.access.Session;
import dev.holdfast.ledger.copy.CopyException;
import dev.holdfast.ledger.history.DamagedObjectException;
import dev.holdfast.ledger.history.KeyChain;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.id.ApiKey;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.inquiry.StandingInquiry;
import dev.holdfast.ledger.mapstore.Fanout;
import dev.holdfast.ledger.mapstore.StateMap;
import dev.holdfast.ledger.payload.StateRecord;
import dev.holdfast.ledger.prove.StandingProver;
import dev.holdfast.ledger.receipt.ProvenStanding;
import dev.holdfast.ledger.receipt.Receipt;
import dev.holdfast.ledger.seal.HaltException;
import dev.holdfast.ledger.store.ObjectSource;
import dev.holdfast.local.LiveFolder;
import dev.holdfast.mcel.checkpoint.Bundle;
import dev.holdfast.mcel.record.LedgerRecord;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Optional;

/** Where standing proofs come from: a server, or the objects in a ledger's folder. */
sealed interface StandingSource extends AutoCloseable {
    /** Short, because a person is waiting and can run the command again. */
    Duration PATIENCE = Duration.ofSeconds(3);

    static StandingSource of(SelectedLedger selected, Environment env, Output out) {
        return switch (selected.location()) {
            case Location.Remote remote ->
                new Server(LedgerClient.at(remote.url()).withPatience(PATIENCE), selected, env, out);
            case Location.Embedded embedded ->
                new Folder(
                        embedded,
                        embedded.bucket()
                                .orElseThrow(() -> Failure.unchecked(
                                        "there is no ledger in " + embedded, "Name the ledger's address with --url.")),
                        env);
        };
    }

    ObjectSource published();

    /** One verified answer for each receipt, in order, with no key. */
    List<Optional<ProvenStanding>> ask(List<Receipt> receipts, LedgerId trusted);

    /** The same with the user's key or session, or no answers if there is none. */
    default List<Optional<ProvenStanding>> askAsMember(List<Receipt> receipts, LedgerId trusted) {
        return List.of();
    }

    @Override
    default void close() {}

    static long headOf(ObjectSource objects) {
        return DamagedObjectException.require(objects, Layout.HEAD, Bundle::decode)
                .unverified()
                .number();
    }

    private static Failure atLevelOne(String next) {
        return Failure.failed("the ledger is at format level 1, which has no proofs of standing", next);
    }

    record Server(LedgerClient client, SelectedLedger selected, Environment env, Output out) implements StandingSource {
        @Override
        public ObjectSource published() {
            return client.bucket();
        }

        @Override
        public List<Optional<ProvenStanding>> ask(List<Receipt> receipts, LedgerId trusted) {
            LedgerView ledger = client.ledger();
            if (!ledger.toJson().has("format_level")) {
                throw Failure.failed(
                        "the ledger's server is of the first release, which has no proofs of standing",
                        "Ask its operator to install a later release, and to run holdfast upgrade.");
            }
            if (ledger.formatLevel() < 2) {
                throw atLevelOne("Ask its operator to run holdfast upgrade.");
            }
            return client.standings(receipts, trusted);
        }

        @Override
        public List<Optional<ProvenStanding>> askAsMember(List<Receipt> receipts, LedgerId trusted) {
            if (!Connection.mayHaveKey(selected, env)) {
                return List.of();
            }
            try (SignedIn signedIn = new SignedIn(selected, client, client.ledger(), env)) {
                return selected.key()
                        .or(() -> sessionKey(signedIn))
                        .map(client::withKey)
                        .map(member -> member.standings(receipts, trusted))
                        .orElse(List.of());
            } catch (RefusedException | IllegalArgumentException _) {
                return List.of(); // The key is dead, or may not go over plain HTTP. The answer without it stands.
            }
        }

        /** A session that is over must not cost the proofs that needed none. */
        private Optional<ApiKey> sessionKey(SignedIn signedIn) {
            try {
                return signedIn.forReading(selected.entity(), out).map(Session::apiKey);
            } catch (Failure e) {
                out.warn("asking as a stranger, because " + e.getMessage());
                return Optional.empty();
            }
        }

        @Override
        public void close() {
            client.close();
        }
    }

    /** It seals nothing. Whoever can read the folder can read every record anyway. */
    record Folder(Location.Embedded place, ObjectSource published, Environment env) implements StandingSource {
        @Override
        public List<Optional<ProvenStanding>> ask(List<Receipt> receipts, LedgerId trusted) {
            requireLive(trusted);
            long head = headOf(published);
            StateMap map = new StateMap(published, Fanout.IN_TURN);
            StandingProver prover = new StandingProver(map, signedBy(head, map, trusted));
            return new StandingInquiry(trusted, head)
                    .about(
                            receipts,
                            request -> prover.prove(request.list("records", String.class).stream()
                                            .map(text -> LedgerRecord.decode(
                                                    Base64.getDecoder().decode(text)))
                                            .flatMap(record -> StandingProver.Asked.of(record).stream())
                                            .toList())
                                    .toJson());
        }

        private void requireLive(LedgerId trusted) {
            try {
                LiveFolder.require(place.folder(), trusted, AwsStores.s3(env));
            } catch (HaltException | CopyException e) {
                throw Failure.unchecked(
                        place + " may lack the ledger's latest checkpoint: "
                                + Failure.of(e).getMessage().replaceFirst("\\.$", ""),
                        "Ask the ledger where it runs now, with --url or --data. If that is here, see \"Halts\" in"
                                + " docs/operations.md.");
            }
        }

        private StateMap.Signed signedBy(long head, StateMap map, LedgerId trusted) {
            KeyChain keys = KeyChain.pinned(published, trusted).latest(published);
            try {
                return map.signedBy(head, keys);
            } catch (DamagedObjectException e) {
                boolean hasState =
                        DamagedObjectException.require(published, Layout.records(head), LedgerRecord::decodeAll)
                                .stream()
                                .anyMatch(record -> StateRecord.rootIn(record).isPresent());
                throw hasState ? e : atLevelOne("To raise it: holdfast upgrade --data " + Text.path(place.folder()));
            }
        }
    }
}
