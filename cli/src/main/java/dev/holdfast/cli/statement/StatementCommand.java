package dev.holdfast.cli.statement;

import picocli.CommandLine.Command;

@Command(
        name = "statement",
        description =
                "Make or check the list of all of an entity's records in a period, with proof that it is complete.",
        subcommands = {CreateStatement.class, VerifyStatement.class})
public final class StatementCommand {}
