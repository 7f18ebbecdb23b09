package dev.holdfast.ledger.fuzz;

import java.util.List;
import java.util.function.Consumer;

/** A parser with what it must hold to, and inputs that it must accept. */
record Target(Consumer<byte[]> parser, List<byte[]> validInputs) {}
