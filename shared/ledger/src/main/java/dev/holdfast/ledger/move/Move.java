package dev.holdfast.ledger.move;

import static java.util.Objects.requireNonNull;

import dev.holdfast.ledger.audit.Audit;
import dev.holdfast.ledger.copy.Copier;
import dev.holdfast.ledger.copy.CopyException;
import dev.holdfast.ledger.handover.Destination;
import dev.holdfast.ledger.handover.MoveOrder;
import dev.holdfast.ledger.handover.MoveOrder.Stage;
import dev.holdfast.ledger.handover.Offer;
import dev.holdfast.ledger.handover.Parcel;
import dev.holdfast.ledger.handover.Question;
import dev.holdfast.ledger.history.DamagedObjectException;
import dev.holdfast.ledger.history.KeyChain;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.payload.FormatLevel;
import dev.holdfast.ledger.restore.Restore;
import dev.holdfast.ledger.seal.HaltException;
import dev.holdfast.ledger.state.Halt;
import dev.holdfast.ledger.state.Keys;
import dev.holdfast.ledger.state.Mark;
import dev.holdfast.ledger.store.Bucket;
import dev.holdfast.ledger.store.StoreException;
import dev.holdfast.ledger.store.Table;
import dev.holdfast.ledger.store.Write;
import dev.holdfast.ledger.tlog.Note;
import dev.holdfast.ledger.tlog.TiledLog;
import dev.holdfast.mcel.checkpoint.Bundle;
import dev.holdfast.mcel.checkpoint.Checkpoint;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;

/**
 * Moves a ledger to empty stores. It may be cut short anywhere and run again. Until the order to hand over is stored
 * the source is still the ledger, and a new run starts from the top. After that a new run only finishes.
 */
public final class Move {
    /** In a destination's terms: whether it publishes the records of whatever ledger it holds. */
    public static final String PUBLIC_RECORDS = "public_records";

    private final Site source;
    private final Table table;
    private final Bucket bucket;
    private final LedgerId id;
    private final RandomGenerator random;
    private final Consumer<String> progress;

    public Move(Site source, LedgerId id, RandomGenerator random, Consumer<String> progress) {
        this.source = source;
        this.table = source.stores().table();
        this.bucket = source.stores().bucket();
        this.id = id;
        this.random = random;
        this.progress = progress;
    }

    /** Refuses a ledger that cannot start a move, and changes nothing. */
    public void requireMovable() {
        pastReturn().ifPresent(gone -> {
            throw goneElsewhere(gone);
        });
        fitMark();
    }

    /**
     * Returns the source's last checkpoint, which holds the hand-over.
     *
     * @throws CopyException if the ledger cannot move there
     */
    public Checkpoint to(Site target) {
        Optional<Destination> gone = pastReturn();
        if (gone.isEmpty()) {
            finish(target, handOver(target));
        } else if (!Offer.in(target.stores().bucket()).equals(gone.map(Destination::offer))) {
            throw goneElsewhere(gone.get());
        } else if (target.stores().bucket().read(Question.ARRIVED).isEmpty()) {
            finish(target, target.bucketUnder(ask(target, Optional.empty())));
        }
        target.open();
        return DamagedObjectException.require(bucket, Layout.HEAD, Bundle::decode)
                .unverified();
    }

    /** Lets the API of a ledger whose move was cut short take writes again. False if no move had closed it. */
    public boolean cancel() {
        pastReturn().ifPresent(gone -> {
            throw goneElsewhere(gone);
        });
        Optional<MoveOrder> closed = MoveOrder.in(table).filter(order -> order.stage() == Stage.CLOSED);
        closed.ifPresent(order -> advance(order, Stage.OPEN));
        return closed.isPresent();
    }

    private Optional<Destination> pastReturn() {
        return MoveOrder.in(table)
                .filter(order -> order.stage() == Stage.HANDING_OVER)
                .map(MoveOrder::destination)
                .or(() -> Destination.ofLedgerIn(bucket, id));
    }

    private static CopyException goneElsewhere(Destination gone) {
        return new CopyException("the ledger has been handed over to " + gone.name() + ", and can go on only there."
                + " If that move did not finish, run it again");
    }

    /** Returns the bucket to copy into. Everything that can be refused is refused before the source closes. */
    private Bucket handOver(Site target) {
        Mark mark = fitMark();
        requireVacant(target);
        cancel();
        JsonObject terms = ask(target, Optional.empty());
        requireSamePublicity(terms, mark);
        Offer offer = Offer.in(target.stores().bucket())
                .orElseThrow(() -> new DamagedObjectException(Offer.NAME, "it is missing"));
        MoveOrder order = place(new Destination(target.name(), offer));
        source.await(() -> bucket.read(Parcel.nameFor(offer)).isPresent());

        progress.accept("Copying the history, while the ledger goes on working");
        Bucket copy = target.bucketUnder(terms);
        copySealed(copy);
        requireSamePublicity(ask(target, bucket.read(Parcel.nameFor(offer))), fitMark());

        progress.accept("Closing the ledger to writes, and handing over");
        order = advance(order, Stage.CLOSED);
        source.awaitRequests();
        advance(order, Stage.HANDING_OVER);
        return copy;
    }

    private Mark fitMark() {
        Mark mark = table.get(Keys.MARK)
                .map(Mark::read)
                .filter(found -> found.ledgerId().equals(id))
                .orElseThrow(() -> new CopyException("the table of " + source.name() + " is not that of ledger " + id));
        (mark.table().equals(table.identity()) ? halt() : Optional.of(Halt.foreignTable())).ifPresent(halt -> {
            throw new HaltException(halt);
        });
        if (mark.levels().sealed() == FormatLevel.FIRST) {
            throw new CopyException("the ledger is at format level 1, so Holdfast 0.1.0 could go on accepting records"
                    + " here after the move. Run `holdfast upgrade` first");
        }
        return mark;
    }

    private Optional<Halt> halt() {
        return table.get(Keys.HALT).map(Halt::read);
    }

    private void requireVacant(Site target) {
        Bucket theirs = target.stores().bucket();
        boolean hasHistory = theirs.read(Layout.key(1)).isPresent();
        if (target.stores().table().get(Keys.MARK).isPresent()
                || theirs.read(Layout.HEAD).isPresent()
                || (hasHistory && !KeyChain.claimedBy(theirs).ledgerId().equals(id))) {
            throw occupied(target.name());
        }
    }

    private static CopyException occupied(String place) {
        return new CopyException(place + " holds a ledger already, or part of another. A ledger moves only to a new"
                + " folder, or to a new stack that was deployed with AwaitMove=true");
    }

    /** A stack serves its bucket's records by its own setting, whatever the genesis says. */
    private static void requireSamePublicity(JsonObject terms, Mark mark) {
        if (terms.optionalFlag(PUBLIC_RECORDS).orElse(mark.publicRecords()) != mark.publicRecords()) {
            throw new CopyException("the ledger's records are " + (mark.publicRecords() ? "public" : "private")
                    + ", but the stack is set otherwise. Deploy it with PublicRecords=" + mark.publicRecords()
                    + ", and run this again");
        }
    }

    private JsonObject ask(Site target, Optional<byte[]> parcel) {
        Question question = Question.enclosing(parcel, random);
        target.stores().table().putAll(List.of(question.item()));
        target.await(() -> question.answerIn(target.stores().bucket()).isPresent());
        return question.answerIn(target.stores().bucket()).orElseThrow();
    }

    private MoveOrder place(Destination destination) {
        Optional<MoveOrder> before = MoveOrder.in(table);
        if (before.filter(order -> order.stage() != Stage.OPEN).isPresent()) {
            throw overtaken();
        }
        MoveOrder order = advance(
                new MoveOrder(
                        destination, Stage.OPEN, before.map(MoveOrder::version).orElse(0L)),
                Stage.OPEN);
        Optional<Offer> earlier = before.map(MoveOrder::destination).map(Destination::offer);
        source.askConsent(destination.offer().id(), !earlier.equals(Optional.of(destination.offer())));
        return order;
    }

    private MoveOrder advance(MoveOrder order, Stage stage) {
        MoveOrder next = new MoveOrder(order.destination(), stage, order.version() + 1);
        if (!table.commit(List.of(Write.advance(next.item(), order.version())))) {
            throw overtaken();
        }
        return next;
    }

    private static StoreException overtaken() {
        return new StoreException("another `holdfast move` is working on this ledger: let it finish");
    }

    /**
     * Only what can never change. Without a head and a log, the destination's monitor and witness still see no ledger.
     * The first block goes before the first key, and decides between two ledgers that race for one destination.
     */
    private void copySealed(Bucket copy) {
        Audit.visit(bucket, id, new Audit.Options(true, null), Long.MAX_VALUE, block -> {
            createSame(copy, Layout.records(block.number()), requireNonNull(block.records()));
            createSame(copy, Layout.block(block.number()), block.block());
            createSame(copy, Layout.checkpoint(block.number()), block.bundle().encode());
            // If the name is taken, the last copy compares the two.
            String state = Layout.state(block.number());
            bucket.read(state).ifPresent(content -> copy.create(state, content));
        });
        for (String name : List.of(Layout.key(1), Layout.GENESIS)) {
            createSame(copy, name, DamagedObjectException.require(bucket, name, stored -> stored));
        }
    }

    private static void createSame(Bucket copy, String name, byte[] content) {
        if (!copy.create(name, content) && !Arrays.equals(copy.read(name).orElse(null), content)) {
            throw occupied("the destination");
        }
    }

    /** The source says that it has moved only once its seeds are destroyed, and the destination starts only then. */
    private void finish(Site target, Bucket copy) {
        source.await(
                () -> halt().filter(halt -> halt.reason() == Halt.Reason.MOVED).isPresent());
        progress.accept("Handed over. Copying the rest, and building the table");
        // Once the copy is complete, the destination's witness may add rounds of its own.
        if (!isComplete(copy)) {
            Copier.copyWithoutSeeds(source.stores(), copy, id);
            if (!isComplete(copy)) {
                throw new StoreException(target.name() + " does not hold the hand-over yet: run the move again");
            }
        }
        Restore.run(target.stores(), id, target::awaitRequests);
        target.stores().table().deleteAll(List.of(Keys.MOVE_QUESTION));
        copy.create(
                Question.ARRIVED, new JsonObject().put("from", source.name()).canonical());
    }

    /**
     * The head and the note are copied last. But a sealer that was let start too early publishes lower ones of its own,
     * or, once the table is built, higher ones.
     */
    private boolean isComplete(Bucket copy) {
        long last = headOf(bucket);
        String handOver = Layout.checkpoint(last);
        return headOf(copy) >= last
                && logSizeOf(copy) >= logSizeOf(bucket)
                && Arrays.equals(
                        copy.read(handOver).orElse(null),
                        DamagedObjectException.require(bucket, handOver, stored -> stored));
    }

    private static long headOf(Bucket place) {
        return DamagedObjectException.blame(
                        Layout.HEAD, () -> place.read(Layout.HEAD).map(Bundle::decode))
                .map(head -> head.unverified().number())
                .orElse(0L);
    }

    private static long logSizeOf(Bucket place) {
        return DamagedObjectException.blame(
                        TiledLog.NOTE, () -> place.read(TiledLog.NOTE).map(Note::decode))
                .map(note -> note.unverified().size())
                .orElse(0L);
    }
}
