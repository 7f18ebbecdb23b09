package dev.holdfast.local.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class SharingTest {
    @Test
    void eachGreedyPartyGetsHalfOfWhatTheOthersLeft() {
        Budget budget = new Budget(1024);
        for (int expected = 512; expected >= 2; expected /= 2) {
            int held = 0;
            while (budget.open("party " + expected).tryHold(1)) {
                held++;
            }
            assertThat(held).isEqualTo(expected);
        }
    }

    @Test
    void aRequestThatIsAloneMayHoldMoreThanAllAndAClosedOneNothing() {
        Budget budget = new Budget(10);
        Budget.Share large = budget.open("a");
        assertThat(large.tryHold(50)).isTrue();
        assertThat(budget.open("b").tryHold(1)).isFalse();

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
