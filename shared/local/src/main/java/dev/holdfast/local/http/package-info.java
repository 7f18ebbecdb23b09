/**
 * The embedded ledger's HTTP server, on Netty. One thread does all the network's work, and each request is answered on
 * a virtual thread.
 */
@NullMarked
package dev.holdfast.local.http;

import org.jspecify.annotations.NullMarked;
