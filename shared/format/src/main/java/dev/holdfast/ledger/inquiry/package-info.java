/** The asking side of a standing proof, apart from any transport. This is not part of the Java API. */
@NullMarked
package dev.holdfast.ledger.inquiry;

import org.jspecify.annotations.NullMarked;
