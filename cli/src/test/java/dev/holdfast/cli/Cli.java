package dev.holdfast.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.cli.terminal.Environment;
import dev.holdfast.ledger.json.JsonObject;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.InstantSource;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Runs the command in this process, for a user whose home and working folder are one temporary folder. */
public final class Cli {
    public record Result(int exit, String out, String err) {
        public Result expect(int code) {
            assertThat(exit).as("exit code after%n%s%s", out, err).isEqualTo(code);
            return this;
        }

        public JsonObject json() {
            return JsonObject.parse(out.getBytes(UTF_8));
        }
    }

    private final Path home;
    private final Map<String, String> variables;
    private final byte[] input;
    private final boolean terminal;

    public Cli(Path home) {
        this(home, Map.of("HOME", home.toString()), new byte[0], false);
    }

    private Cli(Path home, Map<String, String> variables, byte[] input, boolean terminal) {
        this.home = home;
        this.variables = variables;
        this.input = input;
        this.terminal = terminal;
    }

    public Cli with(String variable, Object value) {
        Map<String, String> more = new HashMap<>(variables);
        more.put(variable, value.toString());
        return new Cli(home, more, input, terminal);
    }

    public Cli reading(byte[] standardInput) {
        return new Cli(home, variables, standardInput, terminal);
    }

    public Cli onTerminal() {
        return new Cli(home, variables, input, true);
    }

    public Result run(Object... arguments) {
        return runInto(new ByteArrayOutputStream(), new ByteArrayOutputStream(), arguments);
    }

    /** Hands each line of standard error to the reader as it is printed, and waits for it. */
    public Result runWatched(Consumer<String> reader, Object... arguments) {
        ByteArrayOutputStream err = new ByteArrayOutputStream() {
            private int seen;

            @Override
            public void flush() {
                String text = toString(UTF_8);
                String lines = text.substring(seen, Math.max(seen, text.lastIndexOf('\n') + 1));
                seen += lines.length();
                lines.lines().forEach(reader);
            }
        };
        return runInto(new ByteArrayOutputStream(), err, arguments);
    }

    /** Starts {@code serve} on a free port, and stops it as soon as it is up. */
    public Result serve(Object... options) {
        return runInto(stoppingAt("Ctrl-C."), new ByteArrayOutputStream(), serveWith(options));
    }

    /** The same, but first hands the visitor its URL. */
    public Result serveWhile(Consumer<String> visitor, Object... options) {
        Thread server = Thread.currentThread();
        AtomicBoolean visited = new AtomicBoolean();
        ByteArrayOutputStream out = new ByteArrayOutputStream() {
            @Override
            public void flush() {
                String text = toString(UTF_8);
                if (text.contains("Ctrl-C.") && !visited.getAndSet(true)) {
                    visitor.accept(text.replaceFirst("(?s).*Serving on (\\S+).*", "$1"));
                    server.interrupt();
                }
            }
        };
        return runInto(out, new ByteArrayOutputStream(), serveWith(options));
    }

    /** As {@link #serve}, but stops it once it has logged the text. */
    public Result serveUntil(String logged) {
        return runInto(new ByteArrayOutputStream(), stoppingAt(logged), serveWith());
    }

    private static Object[] serveWith(Object... options) {
        return Stream.concat(Stream.of("serve", "--port", 0), Stream.of(options))
                .toArray();
    }

    private static ByteArrayOutputStream stoppingAt(String text) {
        Thread server = Thread.currentThread();
        AtomicBoolean stopped = new AtomicBoolean();
        return new ByteArrayOutputStream() {
            @Override
            public void flush() {
                if (toString(UTF_8).contains(text) && !stopped.getAndSet(true)) {
                    server.interrupt();
                }
            }
        };
    }

    private Result runInto(ByteArrayOutputStream out, ByteArrayOutputStream err, Object[] arguments) {
        int exit = Main.run(
                environment(out, err),
                Arrays.stream(arguments).map(String::valueOf).toArray(String[]::new));
        return new Result(exit, out.toString(UTF_8), err.toString(UTF_8));
    }

    /** Runs a command that must succeed. */
    public Result ok(Object... arguments) {
        return run(arguments).expect(0);
    }

    public Environment environment(OutputStream out, OutputStream err) {
        return new Environment(
                variables,
                home,
                new ByteArrayInputStream(input),
                new PrintStream(out, true, UTF_8),
                new PrintStream(err, true, UTF_8),
                terminal,
                terminal,
                InstantSource.system(),
                new SecureRandom());
    }

    public Path write(String name, String content) {
        try {
            Path file = home.resolve(name);
            Files.createDirectories(file.getParent());
            return Files.writeString(file, content);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
