/** Getting an ID token for a person or a CI job, and keeping the session that it buys. */
@NullMarked
package dev.holdfast.cli.signin;

import org.jspecify.annotations.NullMarked;
