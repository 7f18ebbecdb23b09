/** {@code holdfast statement}: all of an entity's records in a period, and the proof that there are no others. */
@NullMarked
package dev.holdfast.cli.statement;

import org.jspecify.annotations.NullMarked;
