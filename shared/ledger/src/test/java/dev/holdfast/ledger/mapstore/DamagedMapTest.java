package dev.holdfast.ledger.mapstore;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import org.junit.jupiter.api.Test;

class DamagedMapTest {
    private final SmallMap map = new SmallMap();

    /** These times are under no hash, so a wrong one would turn a search the wrong way in silence. */
    @Test
    void aWrongTimeInAListIsReportedAsDamage() {
        int reported = 0;
        for (byte[] object : map.objects()) {
            ByteBuffer in = ByteBuffer.wrap(object);
            for (int at = 1 + NewNodes.HEADER_BYTES; at < object.length; at += Integer.BYTES + in.getInt(at)) {
                int time = at + Integer.BYTES + 1;
                if (object[time - 1] == Node.FORK) {
                    for (long shift : new long[] {-600, -1, 1, 600}) {
                        byte[] damaged = object.clone();
                        ByteBuffer.wrap(damaged).putLong(time, in.getLong(time) + shift);
                        reported += map.readWith(damaged) ? 1 : 0;
                    }
                }
            }
        }
        assertThat(reported).isPositive();
    }
}
