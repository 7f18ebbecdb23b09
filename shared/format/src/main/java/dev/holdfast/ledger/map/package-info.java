/**
 * Proofs from a ledger's state map: that an anchor is still current, and that a list of records is complete. The section
 * "The state map" of docs/formats.md defines them. This is not part of the Java API.
 */
@NullMarked
package dev.holdfast.ledger.map;

import org.jspecify.annotations.NullMarked;
