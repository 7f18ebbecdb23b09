/** What can be decided about a request before its body is read. */
@NullMarked
package dev.holdfast.ledger.admission;

import org.jspecify.annotations.NullMarked;
