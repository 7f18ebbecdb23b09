/** Who may use a ledger, and how much. */
@NullMarked
package dev.holdfast.client.access;

import org.jspecify.annotations.NullMarked;
