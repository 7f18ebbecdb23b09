/** The commands that say who may use a ledger, and how much. */
@NullMarked
package dev.holdfast.cli.access;

import org.jspecify.annotations.NullMarked;
