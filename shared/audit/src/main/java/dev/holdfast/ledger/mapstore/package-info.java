/**
 * Builds the state map from a ledger's blocks, and reads proofs from it. Each block's changed nodes go into one object of
 * the bucket, and point back into earlier ones. Those objects follow from the records alone, so the sealer, a repair and
 * an audit all make the same bytes.
 */
@NullMarked
package dev.holdfast.ledger.mapstore;

import org.jspecify.annotations.NullMarked;
