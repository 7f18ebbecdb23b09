/** Makes the proofs that the API gives out, and checks each before it does. */
@NullMarked
package dev.holdfast.ledger.prove;

import org.jspecify.annotations.NullMarked;
