package dev.holdfast.ledger.usage;

import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.json.JsonException;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.problem.Problem;
import dev.holdfast.ledger.state.Keys;
import dev.holdfast.ledger.store.Item;
import dev.holdfast.ledger.store.Key;
import dev.holdfast.ledger.store.StoreException;
import dev.holdfast.ledger.store.Table;
import dev.holdfast.ledger.store.Write;
import dev.holdfast.mcel.MalformedException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The most anchors and events that each entity may add in a day. A process counts what it admits in memory, and learns
 * every few seconds what others have admitted. So several processes can pass a quota together, and one cannot.
 * Thread-safe.
 */
public final class Quotas {
    public static final String FIELD = "daily_quota";

    private static final int MAX_ATTEMPTS = 20;

    private final Table table;
    private final InstantSource clock;
    private final Meter meter;
    private final Map<EntityId, Allowance> allowances = new ConcurrentHashMap<>();

    public Quotas(Table table, InstantSource clock) {
        this.table = table;
        this.clock = clock;
        this.meter = new Meter(table, clock);
    }

    public LocalDate today() {
        return dayOf(clock.instant());
    }

    public Usage usage(EntityId entity, LocalDate day) {
        return meter.count(entity, day, Duration.ZERO);
    }

    public Optional<Long> quotaOf(EntityId entity) {
        try {
            return table.get(keyOf(entity))
                    .flatMap(item -> JsonObject.parse(item.data()).optionalInteger(FIELD));
        } catch (JsonException _) {
            throw new MalformedException("the quota of " + entity + " is damaged; set it again");
        }
    }

    /** Null takes the quota away. The item stays, since the API has no right to delete. */
    public void set(EntityId entity, @Nullable Long quota) {
        Item item = Item.of(keyOf(entity), new JsonObject().put(FIELD, quota).encode());
        for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
            long version = table.get(item.key()).map(Item::number).orElse(0L);
            if (table.commit(List.of(Write.advance(item, version)))) {
                Optional.ofNullable(allowances.get(entity)).ifPresent(Allowance::forget);
                return;
            }
        }
        throw new StoreException("other requests kept changing the quota");
    }

    /** For the records that one commit is about to store, all of one entity. */
    public Reservation reserve() {
        return new Reservation();
    }

    /** Room in a quota. Closing it gives back all that was not stored. */
    public final class Reservation implements AutoCloseable {
        private @Nullable Allowance allowance;
        private Instant now = Instant.MIN;
        private long unstored;

        private Reservation() {}

        /** @throws Problem if there is no room for one more record */
        public void take(EntityId entity) {
            if (allowance == null) {
                now = clock.instant();
                allowance = allowanceOf(entity, now);
            }
            allowance.take(now);
            unstored++;
        }

        public void stored(int records) {
            unstored -= records;
        }

        @Override
        public void close() {
            if (allowance != null) {
                allowance.giveBack(unstored);
            }
        }
    }

    private Allowance allowanceOf(EntityId entity, Instant now) {
        LocalDate day = dayOf(now);
        Allowance allowance = allowances.compute(
                entity, (_, known) -> known != null && known.day().equals(day) ? known : new Allowance(day));
        if (allowance.claimReading(now)) {
            try {
                // A first count is made afresh, since a saved one may lack what the process before this one admitted.
                Duration maxAge = allowance.isCounted() ? Allowance.LIFE : Duration.ZERO;
                quotaOf(entity)
                        .ifPresentOrElse(
                                quota -> allowance.learn(quota, meter.count(entity, day, maxAge)),
                                allowance::learnNoQuota);
            } catch (RuntimeException e) {
                allowance.forget();
                throw e;
            }
        }
        return allowance;
    }

    private static LocalDate dayOf(Instant time) {
        return LocalDate.ofInstant(time, ZoneOffset.UTC);
    }

    private static Key keyOf(EntityId entity) {
        return Key.of(Keys.QUOTA + entity);
    }
}
