/** Checks ID tokens against the issuers that the operator trusts. Only {@code IdTokens} and what it calls load the JOSE library. */
@NullMarked
package dev.holdfast.ledger.signin;

import org.jspecify.annotations.NullMarked;
