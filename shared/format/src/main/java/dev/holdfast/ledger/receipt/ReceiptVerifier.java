package dev.holdfast.ledger.receipt;

import dev.holdfast.ledger.history.Authorship;
import dev.holdfast.ledger.history.KeyChain;
import dev.holdfast.ledger.history.Proof;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.map.SignedState;
import dev.holdfast.ledger.map.StandingProof;
import dev.holdfast.ledger.map.Standings;
import dev.holdfast.ledger.payload.Anchor;
import dev.holdfast.ledger.payload.Change;
import dev.holdfast.ledger.payload.Details;
import dev.holdfast.ledger.payload.EntityChange;
import dev.holdfast.ledger.payload.Envelope;
import dev.holdfast.ledger.payload.Naming;
import dev.holdfast.ledger.payload.Payload;
import dev.holdfast.ledger.payload.RecordBody;
import dev.holdfast.ledger.payload.Role;
import dev.holdfast.mcel.UnsupportedException;
import dev.holdfast.mcel.VerificationException;
import dev.holdfast.mcel.checkpoint.Bundle;
import dev.holdfast.mcel.record.LedgerRecord;
import dev.holdfast.mcel.signature.VerifyingKey;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Verifies receipts of one ledger, checking a signature that many share only once. Not thread-safe. */
public final class ReceiptVerifier {
    private static final int MAX_REMEMBERED = 1024;

    private final LedgerId trusted;
    private final Map<List<JsonObject>, KeyChain> chains = new HashMap<>();
    private final Set<Signed> signed = new HashSet<>();
    private final Map<JsonObject, SignedState> states = new HashMap<>();

    private record Signed(KeyChain keys, Bundle bundle) {}

    /** What the supporting proofs add. */
    private static final class Support {
        Optional<String> entityName = Optional.empty();
        Optional<Role> role = Optional.empty();
        Optional<VerifyingKey> signingKey = Optional.empty();
        GivenNames names = GivenNames.NONE;
        final List<String> notChecked = new ArrayList<>();
    }

    public ReceiptVerifier(LedgerId trusted) {
        this.trusted = trusted;
    }

    /** Throws {@link CheckFailedException} for the first check that fails. */
    public VerifiedReceipt verify(Receipt receipt) {
        return verify(receipt, new Support());
    }

    /** Verifies the receipt as {@link #verify(Receipt)} does, and returns the names among its supporting records. */
    public GivenNames names(Receipt receipt) {
        Support support = new Support();
        verify(receipt, support);
        return support.names;
    }

    /**
     * Verifies the standing that is stapled to the receipt, and first the receipt as {@link #verify(Receipt)} does.
     *
     * @return empty if it has none, and then nothing was verified
     * @throws VerificationException if the standing is damaged, or is another anchor's or another ledger's
     * @throws UnsupportedException if the standing is of a later format
     */
    public Optional<ProvenStanding> standing(Receipt receipt) {
        return receipt.unknown().value(Staples.MEMBER).map(staple -> {
            LedgerRecord record = verify(receipt).record();
            if (!(staple instanceof JsonObject proof)) {
                throw new VerificationException(Staples.MEMBER + " must be an object");
            }
            return new ProvenStanding(StandingProof.verify(proof, this::stateIn, record), proof);
        });
    }

    private SignedState stateIn(JsonObject proof) {
        if (states.size() == MAX_REMEMBERED) {
            states.clear();
        }
        return states.computeIfAbsent(Standings.sharedIn(proof), shared -> SignedState.verify(shared, trusted));
    }

    private VerifiedReceipt verify(Receipt receipt, Support support) {
        KeyChain keys = keysOf(receipt);
        Proof proof = receipt.proof();
        Check.CHECKPOINT.run(() -> requireSigned(keys, proof.bundle()));
        Check.INCLUSION.run(proof::requireIncluded);
        Optional<Envelope> envelope = Check.RECORD.get(() -> Envelope.of(proof.record()));
        Optional<Payload> payload = envelope.flatMap(Envelope::toPayload);
        JsonObject details = Check.DETAILS.get(() -> detailsOf(proof, envelope));

        RecordBody subject = envelope.map(Envelope::body).orElse(null);
        for (Proof other : receipt.supporting()) {
            Check.SUPPORTING.run(() -> addSupport(keys, other, proof, subject, support));
        }
        Optional<VerifyingKey> signer = payload.flatMap(known -> Check.SIGNATURE.get(() -> signerOf(known, support)));

        if (envelope.isEmpty() && proof.details() != null) {
            support.notChecked.add("the details of a record that is not understood");
        }
        if (receipt.hasStanding()) {
            support.notChecked.add(VerifiedReceipt.STAPLE);
        }
        receipt.unknown()
                .without(Staples.MEMBER)
                .names()
                .forEach(name -> support.notChecked.add("the unknown member " + name));
        return new VerifiedReceipt(
                keys,
                proof.bundle().unverified(),
                proof.record(),
                payload,
                details,
                support.entityName,
                support.role,
                signer,
                List.copyOf(support.notChecked));
    }

    private KeyChain keysOf(Receipt receipt) {
        KeyChain known = chains.get(receipt.keys());
        if (known != null) {
            return known;
        }
        if (!receipt.claimedLedger().equals(trusted)) {
            throw Check.LEDGER.failed(
                    "the receipt is from ledger " + receipt.claimedLedger() + ", not from " + trusted);
        }
        KeyChain keys = Check.KEYS.get(() -> KeyChain.read(receipt.keys()));
        chains.put(receipt.keys(), keys);
        return keys;
    }

    private void requireSigned(KeyChain keys, Bundle bundle) {
        Signed pair = new Signed(keys, bundle);
        if (!signed.contains(pair)) {
            keys.verify(bundle);
            if (signed.size() == MAX_REMEMBERED) {
                signed.clear();
            }
            signed.add(pair);
        }
    }

    private static JsonObject detailsOf(Proof proof, Optional<Envelope> payload) {
        Details details = proof.details();
        if (details == null || payload.isEmpty()) {
            return new JsonObject();
        }
        if (!details.commitment().equals(payload.get().details())) {
            throw new VerificationException("the details are not those that " + proof.record() + " commits to");
        }
        return details.fields();
    }

    private void addSupport(KeyChain keys, Proof other, Proof main, @Nullable RecordBody subject, Support support) {
        requireSigned(keys, other.bundle());
        other.requireIncluded();
        Optional<Envelope> payload = Envelope.of(other.record());
        JsonObject details = detailsOf(other, payload);
        require(
                other.record().header().sequence() < main.record().header().sequence(),
                other,
                "does not come before the record");

        Authorship submitted = subject == null ? null : Authorship.find(subject).orElse(null);
        RecordBody body = payload.map(Envelope::body).orElse(null);
        if (submitted != null && body instanceof Naming naming) {
            require(submitted.isNamedBy(naming), other, "names another entity or another member");
            support.names = support.names.with(naming, details, other.record().header());
            return;
        }
        if (submitted == null || !(body instanceof EntityChange change)) {
            support.notChecked.add("the meaning of supporting " + other.record());
            return;
        }
        boolean sameEntity = change.entityId().equals(submitted.entityId());
        if (change.change() instanceof Change.Registration) {
            require(sameEntity, other, "registers another entity");
            support.entityName = details.optionalString("display_name");
        } else if (change.change() instanceof Change.Grant grant) {
            require(
                    sameEntity
                            && change.id().equals(submitted.grant())
                            && grant.address().equals(submitted.submitter()),
                    other,
                    "is not the grant that the submitter relied on");
            require(grant.role().submits(), other, "grants a role that may not submit");
            support.role = Optional.of(grant.role());
        } else if (change.change() instanceof Change.NewSigningKey registered) {
            boolean named = subject instanceof Anchor anchor
                    && anchor.signature() != null
                    && change.id().equals(anchor.signature().signingKey());
            require(
                    sameEntity && named && registered.address().equals(submitted.submitter()),
                    other,
                    "is not the signing key that the anchor names for its submitter");
            support.signingKey = Optional.of(registered.key());
        } else {
            support.notChecked.add("the meaning of supporting " + other.record());
        }
    }

    private Optional<VerifyingKey> signerOf(Payload payload, Support support) {
        if (!(payload.statement() instanceof Anchor anchor) || anchor.signature() == null) {
            return Optional.empty();
        }
        if (support.signingKey.isEmpty()) {
            support.notChecked.add("the submitter's signature, because the receipt lacks the key");
            return Optional.empty();
        }
        byte[] message = anchor.claim().signedBytes(trusted, anchor.submitter(), payload.details());
        support.signingKey.get().verify(message, anchor.signature().bytes());
        return support.signingKey;
    }

    private static void require(boolean condition, Proof supporting, String fault) {
        if (!condition) {
            throw new VerificationException("supporting " + supporting.record() + " " + fault);
        }
    }
}
