package dev.holdfast.local.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

class SharingTest {
    private final List<Budget.Share> cutOff = new ArrayList<>();

    private Budget.Share open(Budget budget, String party) {
        AtomicReference<Budget.Share> share = new AtomicReference<>();
        share.set(budget.open(party, () -> cutOff.add(share.get())));
        return share.get();
    }

    private Budget.Share stalled(Budget budget, String party, int bytes) {
        Budget.Share share = open(budget, party);
        assertThat(share.tryHold(bytes)).isTrue();
        share.waitForClient();
        return share;
    }

    @Test
    void onlyAsManyAreCutOffAsNeededAndNoneThatMovesOrIsWorkedOn() {
        Budget budget = new Budget(80, true);
        stalled(budget, "office", 10).stopWaiting();
        Budget.Share moving = stalled(budget, "office", 10);
        Budget.Share longest = stalled(budget, "office", 10);
        stalled(budget, "office", 10);
        moving.waitForClient();

        assertThat(open(budget, "office").tryHold(10)).isTrue();

        assertThat(cutOff).containsExactly(longest);
        assertThat(longest.tryHold(1)).isFalse();
        assertThat(budget.held()).isEqualTo(40);
    }

    @Test
    void anEntityCutsOffOnlyThoseThatHoldMore() {
        Budget budget = new Budget(100, false);
        Budget.Share modest = stalled(budget, "modest", 10);
        Budget.Share greedy = stalled(budget, "greedy", 60);

        assertThat(open(budget, "greedy").tryHold(10)).isFalse();
        assertThat(cutOff).isEmpty();
        modest.waitForClient();
        assertThat(open(budget, "polite").tryHold(40)).isTrue();
        assertThat(cutOff).containsExactly(greedy);
    }

    @Test
    void eachGreedyPartyGetsHalfOfWhatTheOthersLeft() {
        Budget budget = new Budget(1024, false);
        for (int expected = 512; expected >= 2; expected /= 2) {
            int held = 0;
            while (open(budget, "party " + expected).tryHold(1)) {
                held++;
            }
            assertThat(held).isEqualTo(expected);
        }
    }

    @Test
    void aRequestThatIsAloneMayHoldMoreThanAllAndAClosedOneNothing() {
        Budget budget = new Budget(10, false);
        Budget.Share large = open(budget, "a");
        assertThat(large.tryHold(50)).isTrue();
        assertThat(open(budget, "b").tryHold(1)).isFalse();

        large.close();
        large.hold(5);

        assertThat(budget.held()).isZero();
    }

    @Test
    void aPartyThatWaitsKeepsNoTurnFromAnother() throws Exception {
        Lane lane = new Lane(3, 2);
        assertThat(lane.enter("greedy", 0)).isTrue();
        assertThat(lane.enter("greedy", 0)).isTrue();
        FutureTask<Boolean> third = new FutureTask<>(() -> lane.enter("greedy", TimeUnit.MINUTES.toNanos(2)));
        Thread waiter = Thread.ofPlatform().start(third);
        while (waiter.isAlive() && waiter.getState() != Thread.State.TIMED_WAITING) {
            Thread.onSpinWait();
        }

        assertThat(lane.enter("polite", 0)).isTrue();
        assertThat(lane.enter("late", 1000)).isFalse();
        lane.leave("greedy");
        assertThat(third.get()).isTrue();
        lane.leave("polite");
        assertThat(lane.enter("late", 0)).isTrue();
    }
}
