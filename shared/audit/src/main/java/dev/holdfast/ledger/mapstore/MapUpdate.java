package dev.holdfast.ledger.mapstore;

import dev.holdfast.ledger.history.Layout;

/**
 * A block's changes to the map. The new version can be read only once its object is stored.
 *
 * @param object what the bucket is to hold under {@link #name}
 */
public record MapUpdate(MapVersion version, byte[] object) {
    public String name() {
        return Layout.state(version.block());
    }
}
