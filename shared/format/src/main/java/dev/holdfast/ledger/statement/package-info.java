/**
 * Statements: all of an entity's records in a period, with the proof that there are no others. The section "Statements"
 * of docs/formats.md defines the file. This is not part of the Java API.
 */
@NullMarked
package dev.holdfast.ledger.statement;

import org.jspecify.annotations.NullMarked;
