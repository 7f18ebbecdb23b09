package dev.holdfast.cli.verify;

import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options with which {@code verify} checks more than the operator's signature. */
final class CorroborationOptions {
    @Option(
            names = "--online",
            description = "Also prove that the record is in today's published history, and report its standing.")
    boolean online;

    @Option(
            names = "--current",
            description = "As --online, and fail unless the ledger proves that it is neither superseded nor withdrawn.")
    boolean current;

    @Option(
            names = "--add-evidence",
            description = "As --online, and save the standing, time-stamps and cosignatures in the receipt or archive.")
    boolean addEvidence;

    @Mixin
    PartyOptions parties = new PartyOptions();

    boolean isOnline() {
        return online || current || addEvidence;
    }
}
