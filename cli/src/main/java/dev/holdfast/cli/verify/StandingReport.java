package dev.holdfast.cli.verify;

import dev.holdfast.cli.connection.StandingAnswers;
import dev.holdfast.cli.terminal.Failure;
import dev.holdfast.cli.terminal.Tally;
import dev.holdfast.cli.terminal.Text;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.map.Standing;
import dev.holdfast.ledger.receipt.ProvenStanding;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * What is known of the standing of one document or of a folder's files, in words and as JSON.
 *
 * @param known by name; the others' standing is unknown
 * @param asked whether the ledger was asked today
 * @param hasNewer whether a staple is of a later format
 */
record StandingReport(
        Set<String> names,
        Map<String, ProvenStanding> known,
        boolean asked,
        StandingAnswers answers,
        boolean hasNewer) {
    static final String CORRECTIONS = "whether a later correction exists, or a withdrawal";

    /** From best to worst. A folder has the worst of its files'. */
    private enum Word {
        CURRENT,
        UNKNOWN,
        SUPERSEDED,
        WITHDRAWN
    }

    private Word wordFor(String name) {
        ProvenStanding proven = known.get(name);
        return proven == null ? Word.UNKNOWN : Word.valueOf(proven.standing().name());
    }

    private Word overall() {
        return names.stream().map(this::wordFor).max(Comparator.naturalOrder()).orElse(Word.UNKNOWN);
    }

    private boolean isSilent() {
        return !asked && known.isEmpty();
    }

    private Optional<ProvenStanding> oldest() {
        return known.values().stream()
                .min(Comparator.comparingLong(proven -> proven.checkpoint().number()));
    }

    private boolean isTodays() {
        return asked && answers.proofs().values().containsAll(oldest().stream().toList());
    }

    /** The members for one file. */
    JsonObject membersOf(String name) {
        return isSilent() || !names.contains(name)
                ? new JsonObject()
                : new JsonObject()
                        .put("standing", wordFor(name))
                        .put("ended_at", Optional.ofNullable(known.get(name)).flatMap(ProvenStanding::endedAt));
    }

    JsonObject members() {
        if (isSilent()) {
            return new JsonObject();
        }
        Optional<ProvenStanding> oldest = oldest();
        return new JsonObject()
                .put("standing", overall())
                .put("ended_at", names.size() == 1 ? oldest.flatMap(ProvenStanding::endedAt) : null)
                .put("standing_as_of", oldest.map(ProvenStanding::asOf))
                .put(
                        "standing_checkpoint",
                        oldest.map(proven -> proven.checkpoint().number()))
                .put("standing_source", oldest.map(_ -> isTodays() ? "ledger" : "staple"))
                .put("standing_unknown_because", answers.gap().map(Failure::getMessage));
    }

    JsonObject words() {
        if (isSilent()) {
            return new JsonObject();
        }
        Tally<Word> counts = new Tally<>(Word.class);
        names.forEach(name -> counts.add(wordFor(name)));
        String what = names.size() == 1 ? oldest().map(StandingReport::inWords).orElse("unknown") : counts.inWords();
        String when = oldest().map(proven -> " as of " + proven.asOf() + " (checkpoint "
                        + proven.checkpoint().number()
                        + (isTodays() ? ", the ledger's latest)" : ", by the stapled proof)"))
                .orElse("");
        return new JsonObject().put("standing", what + when);
    }

    private static String inWords(ProvenStanding proven) {
        String word = Text.words(proven.standing());
        return proven.endedAt()
                .map(time -> word.toUpperCase(Locale.ROOT) + " at " + time + ",")
                .orElse(word);
    }

    /** A line for each file that has ended, and for each that is unknown among known ones. */
    List<String> lines() {
        return names.stream()
                .filter(name -> !known.isEmpty() && wordFor(name) != Word.CURRENT)
                .filter(name -> asked || wordFor(name) != Word.UNKNOWN)
                .map(name -> "%-14s  %s%s"
                        .formatted(
                                Text.words(wordFor(name)),
                                name,
                                Optional.ofNullable(known.get(name))
                                        .flatMap(ProvenStanding::endedAt)
                                        .map(time -> " (at " + time + ")")
                                        .orElse(" (its standing)")))
                .toList();
    }

    List<String> notChecked() {
        List<String> open = new ArrayList<>();
        if (known.size() < names.size() || known.isEmpty()) {
            open.add(CORRECTIONS
                    + (known.isEmpty() ? "" : ", for " + Text.count(names.size() - known.size(), "file"))
                    + answers.gap().map(why -> ", because " + why.getMessage()).orElse(""));
        }
        if (known.values().stream().anyMatch(proven -> proven.standing() == Standing.CURRENT)) {
            open.add(
                    asked
                            ? "any correction or withdrawal that is not sealed yet"
                            : "any correction or withdrawal since the stapled proof (see --current)");
            open.add("that the ledger signed a true standing, which only an audit of its records shows");
        }
        if (hasNewer) {
            open.add("a stapled standing that only a newer release can read");
        }
        return open;
    }

    long countEnded() {
        return known.values().stream()
                .filter(proven -> proven.standing() != Standing.CURRENT)
                .count();
    }

    /** What a headline that says "Verified" must add. Empty if no anchor is known to have ended. */
    String caveat() {
        List<String> endings = new ArrayList<>();
        for (Word word : List.of(Word.SUPERSEDED, Word.WITHDRAWN)) {
            long count = names.stream().filter(name -> wordFor(name) == word).count();
            if (count > 0) {
                endings.add(names.size() == 1 ? word.name() : count + " " + word.name());
            }
        }
        return endings.isEmpty() ? "" : ", but " + String.join(" and ", endings);
    }

    /** Why {@code --current} fails, if it does. */
    Optional<Failure> unlessCurrent() {
        long ended = countEnded();
        if (ended == 0) {
            return answers.gap()
                    .map(why -> answers.isFalse() ? why : why.about("could not check the standing"))
                    .map(why -> why.with("check", "standing"));
        }
        String what = names.size() == 1
                ? "the anchor was " + Text.words(overall())
                : ended + " of " + names.size() + " files " + (ended == 1 ? "was" : "were")
                        + " superseded or withdrawn";
        return Optional.of(Failure.failed(
                        "the standing check failed: " + what,
                        "The receipt still shows what was anchored, and when. Ask the entity what stands now.")
                .with("check", "standing"));
    }
}
