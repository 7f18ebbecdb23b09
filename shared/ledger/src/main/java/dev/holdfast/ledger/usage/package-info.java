/** How much each entity submits in a day, and the operator's limit on that. */
@NullMarked
package dev.holdfast.ledger.usage;

import org.jspecify.annotations.NullMarked;
