package dev.holdfast.ledger.mapstore;

import java.util.LinkedHashMap;
import java.util.function.Supplier;

/** Keeps the values last used. Threads may share it, and none waits while another loads. */
final class Recent<K, V> {
    private final int capacity;
    private final LinkedHashMap<K, V> values = new LinkedHashMap<>(16, 0.75f, true);

    Recent(int capacity) {
        this.capacity = capacity;
    }

    V get(K key, Supplier<V> load) {
        synchronized (values) {
            V known = values.get(key);
            if (known != null) {
                return known;
            }
        }
        V loaded = load.get();
        put(key, loaded);
        return loaded;
    }

    void put(K key, V value) {
        synchronized (values) {
            values.put(key, value);
            if (values.size() > capacity) {
                values.pollFirstEntry();
            }
        }
    }

    void clear() {
        synchronized (values) {
            values.clear();
        }
    }
}
