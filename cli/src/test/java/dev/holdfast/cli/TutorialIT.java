package dev.holdfast.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the commands of docs/tutorial.md as they stand, with the packaged jar. {@link JavaExampleIT} has its Java. */
class TutorialIT {
    private static final Path ROOT =
            Path.of(System.getProperty("holdfast.root")).toAbsolutePath();
    private static final String JAR = ROOT.resolve("cli/target/holdfast.jar").toString();
    private static final String JAVA =
            Path.of(System.getProperty("java.home"), "bin", "java").toString();
    private static final String QUICK_START = "-XX:TieredStopAtLevel=1";
    private static final String ERASED_TITLE = "locker 17";

    @TempDir
    Path home;

    @Test
    void everyExampleWorks() throws Exception {
        String launcher =
                "holdfast() { \"$JAVA\" " + QUICK_START + " -Dholdfast.root=\"$ROOT\" -jar \"$JAR\" \"$@\"; }\n";
        String printed = run(
                Map.of("JAVA", JAVA, "JAR", JAR, "ROOT", ROOT.toString()),
                "bash",
                "-eu",
                "-o",
                "pipefail",
                "-c",
                launcher + commands());

        assertThat(printed)
                .containsSubsequence(
                        "The Secretary",
                        "Anchored minutes.txt (corrects anc_",
                        "superseded",
                        "Withdrew letter.txt",
                        ERASED_TITLE,
                        "Erased the details",
                        "Recovered the receipt of first-minutes.txt",
                        "rules: 2 recovered",
                        "Verified bank/minutes.txt",
                        "current as of",
                        "WITHDRAWN at",
                        "exit code 1",
                        "it is for this",
                        "exit code 1",
                        "Verified year/document",
                        "Wrote and verified statement.json",
                        "Verified statement.json",
                        "Verified statement.json",
                        "1 not produced",
                        "exit code 1",
                        "Audit passed",
                        "Exported",
                        "Audit passed");
        assertThat(printed.substring(printed.indexOf("Erased the details")))
                .doesNotContain(ERASED_TITLE)
                .containsPattern("reason +A draft that was never sent");
        assertThat(home.resolve("year/report.html"))
                .content()
                .contains("The Chair", "bylaws", "A draft that was never sent")
                .doesNotContain(ERASED_TITLE);
    }

    private static String commands() throws IOException {
        return Pattern.compile("(?s)```sh\n(.*?)```")
                .matcher(Files.readString(ROOT.resolve("docs/tutorial.md")))
                .results()
                .map(block -> block.group(1))
                .collect(Collectors.joining());
    }

    private String run(Map<String, String> variables, String... command) throws IOException, InterruptedException {
        Path log = home.resolve("log");
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(home.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        builder.environment().keySet().retainAll(Set.of("PATH"));
        builder.environment().put("HOME", home.toString());
        builder.environment().putAll(variables);
        Process process = builder.start();
        try {
            assertThat(process.waitFor(5, TimeUnit.MINUTES)).as("ended in time").isTrue();
        } finally {
            process.descendants().forEach(ProcessHandle::destroy);
            process.destroy();
        }
        assertThat(process.exitValue()).as(Files.readString(log)).isZero();
        return Files.readString(log);
    }
}
