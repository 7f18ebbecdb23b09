package dev.holdfast.cli.verify;

import static java.util.Objects.requireNonNull;

import dev.holdfast.cli.config.SelectedLedger;
import dev.holdfast.cli.files.FileHashes;
import dev.holdfast.cli.files.FileTree;
import dev.holdfast.cli.files.HashJournal;
import dev.holdfast.cli.terminal.Environment;
import dev.holdfast.cli.terminal.Exit;
import dev.holdfast.cli.terminal.Failure;
import dev.holdfast.cli.terminal.Output;
import dev.holdfast.cli.terminal.Tally;
import dev.holdfast.cli.terminal.Text;
import dev.holdfast.ledger.id.DocumentHash;
import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.id.HashAlgorithm;
import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.receipt.Receipt;
import dev.holdfast.ledger.receipt.ReceiptVerifier;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** {@code verify FOLDER}: compares what a folder holds with what its receipts say it held. */
final class FolderCheck {
    private enum Status {
        UNCHANGED(Exit.DONE),
        MOVED(Exit.DONE),
        /** Anchored content under a new name, while the file that it was anchored as still exists. */
        COPIED(Exit.DONE),
        CHANGED(Exit.FAILED),
        MISSING(Exit.FAILED),
        NEVER_ANCHORED(Exit.FAILED),
        BAD_RECEIPT(Exit.FAILED),
        UNREADABLE(Exit.UNCHECKED),
        SKIPPED(Exit.DONE);

        private final Exit exit;

        Status(Exit exit) {
            this.exit = exit;
        }
    }

    /** The remark is the former name of what moved or was copied, and otherwise the reason. */
    private record FileResult(
            String name, Status status, @Nullable String remark) {
        boolean hasOrigin() {
            return status == Status.MOVED || status == Status.COPIED;
        }

        String remarkInBrackets() {
            return remark == null ? "" : " (" + (hasOrigin() ? "from " : "") + remark + ")";
        }

        JsonObject toJson() {
            return new JsonObject()
                    .put("name", name)
                    .put("status", status)
                    .put(hasOrigin() ? "from" : "reason", remark);
        }
    }

    private record Compared(FileTree tree, FolderReceipts expected, Map<String, Set<DocumentHash>> hashes) {}

    private final SelectedLedger selected;
    private final @Nullable EntityId entity;
    private final Environment env;
    private final List<FileResult> results = new ArrayList<>();

    FolderCheck(SelectedLedger selected, @Nullable EntityId entity, Environment env) {
        this.selected = selected;
        this.entity = entity;
        this.env = env;
    }

    /** The receipts of the files that pass, and why the others do not. It prints no result. */
    ProvenFiles.Folder prove(Path folder, @Nullable Path given, Output out) throws IOException {
        Compared compared = examine(folder, given, out);
        SortedMap<Path, Receipt> receipts = new TreeMap<>();
        SortedMap<String, String> faults = new TreeMap<>();
        results.stream()
                .filter(result -> result.status.exit != Exit.DONE)
                .forEach(result -> faults.put(result.name, Text.words(result.status) + result.remarkInBrackets()));
        ReceiptVerifier verifier = new ReceiptVerifier(compared.expected.trust().id());
        receiptsOfPassed(compared).forEach((name, receipt) -> {
            try {
                StandingCheck.requireSoundStaple(receipt, verifier);
            } catch (Failure damaged) {
                throw damaged.about(name);
            }
            receipts.put(compared.tree.documents().get(name), receipt);
        });
        return new ProvenFiles.Folder(receipts, faults, compared.tree.skipped(), exit());
    }

    private SortedMap<String, Receipt> receiptsOfPassed(Compared compared) {
        SortedMap<String, Receipt> receipts = new TreeMap<>();
        for (FileResult result : results) {
            if (result.status.exit == Exit.DONE && result.status != Status.SKIPPED) {
                String anchoredAs = result.hasOrigin() ? requireNonNull(result.remark) : result.name;
                receipts.put(
                        result.name,
                        compared.expected.receiptOf(anchoredAs, requireNonNull(compared.hashes.get(result.name))));
            }
        }
        return receipts;
    }

    private Compared examine(Path folder, @Nullable Path given, Output out) throws IOException {
        FileTree tree = FileTree.walk(folder, selected.ownFolders(env));
        FolderReceipts expected = new FolderReceipts(selected, entity, env, out);
        expected.gather(folder, tree, given);
        expected.rejected().forEach((name, why) -> results.add(new FileResult(name, Status.BAD_RECEIPT, why)));
        tree.unreadable().forEach((name, why) -> results.add(new FileResult(name, Status.UNREADABLE, why)));
        tree.skipped().forEach((name, why) -> results.add(new FileResult(name, Status.SKIPPED, why)));
        Map<String, Set<DocumentHash>> hashes = hashesOf(tree, expected);
        compare(hashes, tree, expected);
        results.sort(Comparator.comparing(FileResult::status).thenComparing(FileResult::name));
        return new Compared(tree, expected, hashes);
    }

    private Exit exit() {
        return results.stream().map(result -> result.status.exit).reduce(Exit.DONE, Exit::and);
    }

    Exit run(
            Path folder,
            @Nullable Path given,
            CorroborationCheck corroboration,
            StandingCheck standingCheck,
            Output out)
            throws IOException {
        Compared compared = examine(folder, given, out);
        FolderReceipts expected = compared.expected;
        LedgerId trusted = expected.trust().id();
        CorroborationCheck.Checked checked = corroboration.ofMany(expected.oneEachCheckpoint(), trusted);
        StandingReport standing = standingCheck.of(receiptsOfPassed(compared), trusted);
        corroboration.save(checked, standing, expected.files(), trusted);
        Optional<Failure> notCurrent = standing.unlessCurrent().filter(_ -> standingCheck.options().current);
        Exit exit = exit().and(notCurrent.map(Failure::exit).orElse(Exit.DONE));
        report(folder, expected, checked.found(), standing, exit, out);
        notCurrent.ifPresent(out::report);
        if (results.stream()
                .map(FileResult::status)
                .anyMatch(Set.of(Status.NEVER_ANCHORED, Status.BAD_RECEIPT)::contains)) {
            out.line("If receipts were lost or damaged: " + expected.toRecover(folder, given));
        }
        return exit;
    }

    /** Each readable document's hash under every algorithm that the receipts use, which is nearly always one. */
    private Map<String, Set<DocumentHash>> hashesOf(FileTree tree, FolderReceipts expected) {
        Map<String, Path> documents = new TreeMap<>(tree.documents());
        documents.keySet().removeAll(expected.rejected().keySet());
        Map<String, Set<DocumentHash>> hashes = new TreeMap<>();
        for (HashAlgorithm algorithm : expected.algorithms()) {
            FileHashes read = FileHashes.of(documents.values(), algorithm, HashJournal.NONE, env);
            Map.copyOf(documents).forEach((name, file) -> {
                DocumentHash hash = read.hashes().get(file);
                if (hash == null) {
                    results.add(new FileResult(
                            name, Status.UNREADABLE, read.unreadable().get(file)));
                    documents.remove(name);
                    hashes.remove(name);
                } else {
                    hashes.computeIfAbsent(name, _ -> new HashSet<>()).add(hash);
                }
            });
        }
        return hashes;
    }

    private void compare(Map<String, Set<DocumentHash>> present, FileTree tree, FolderReceipts expected) {
        Map<DocumentHash, Deque<String>> gone = new HashMap<>();
        Map<DocumentHash, String> anywhere = new HashMap<>();
        expected.byName().forEach((name, anchored) -> {
            anchored.forEach(one -> anywhere.putIfAbsent(one.hash(), name));
            if (!tree.documents().containsKey(name) && !tree.hides(name)) {
                gone.computeIfAbsent(anchored.getFirst().hash(), _ -> new ArrayDeque<>())
                        .add(name);
            }
        });
        Map<DocumentHash, String> nameless = new HashMap<>(expected.nameless());
        present.forEach((name, hashes) -> {
            List<FolderReceipts.Expected> anchored = expected.byName().get(name);
            if (anchored != null) {
                boolean same = anchored.stream().anyMatch(one -> hashes.contains(one.hash()));
                results.add(
                        same
                                ? new FileResult(name, Status.UNCHANGED, null)
                                : differing(name, Status.CHANGED, expected));
            } else if (hashes.stream().anyMatch(expected.nameless()::containsKey)) {
                hashes.forEach(nameless::remove);
                results.add(new FileResult(name, Status.UNCHANGED, null));
            } else {
                results.add(newcomer(name, hashes, gone, anywhere));
            }
        });
        gone.values().forEach(names -> names.forEach(name -> results.add(differing(name, Status.MISSING, expected))));
        nameless.forEach((hash, id) -> results.add(new FileResult(id, Status.MISSING, hash.toString())));
    }

    private static FileResult differing(String name, Status status, FolderReceipts expected) {
        return new FileResult(
                name,
                status,
                expected.overruling(name).map(file -> "by the newer " + file).orElse(null));
    }

    private static FileResult newcomer(
            String name,
            Set<DocumentHash> hashes,
            Map<DocumentHash, Deque<String>> gone,
            Map<DocumentHash, String> anywhere) {
        for (DocumentHash hash : hashes) {
            Deque<String> candidates = gone.get(hash);
            if (candidates != null && !candidates.isEmpty()) {
                return new FileResult(name, Status.MOVED, candidates.remove());
            }
        }
        return hashes.stream()
                .filter(anywhere::containsKey)
                .findFirst()
                .map(hash -> new FileResult(name, Status.COPIED, anywhere.get(hash)))
                .orElseGet(() -> new FileResult(name, Status.NEVER_ANCHORED, null));
    }

    private void report(
            Path folder,
            FolderReceipts expected,
            Corroboration outside,
            StandingReport standing,
            Exit exit,
            Output out) {
        Tally<Status> counts = new Tally<>(Status.class);
        results.forEach(result -> counts.add(result.status));
        List<String> notChecked = new ArrayList<>(standing.notChecked());
        notChecked.addAll(outside.notChecked());
        notChecked.add("the files' names, which are not in the ledger");

        out.json(new JsonObject()
                .put("verified", exit == Exit.DONE)
                .put("ledger_id", expected.trust().id())
                .put("entity_ids", expected.entities())
                .put("counts", counts.toJson())
                .put(
                        "files",
                        results.stream()
                                .map(result -> result.toJson().putAll(standing.membersOf(result.name)))
                                .toList())
                .put("times_apart", expected.timesApart().isEmpty() ? null : expected.timesApart())
                .putAll(standing.members())
                .putAll(outside.members())
                .put("not_checked", notChecked));

        for (FileResult result : results) {
            if (result.status != Status.UNCHANGED) {
                out.line("%-14s  %s%s".formatted(Text.words(result.status), result.name, result.remarkInBrackets()));
            }
        }
        standing.lines().forEach(out::line);
        out.line(exit == Exit.DONE ? "Verified " + folder + standing.caveat() : "NOT VERIFIED: " + folder);
        out.fields(new JsonObject()
                .put("files", counts.inWords())
                .put("ledger", expected.trust().id() + " (" + expected.trust().source() + ")")
                .put("entity", expected.entities())
                .put("times", inWords(expected.timesApart()))
                .putAll(standing.words())
                .putAll(outside.words()));
        out.section("Not checked:", notChecked);
    }

    private static Optional<String> inWords(List<FolderReceipts.TimesApart> all) {
        return all.stream()
                .findFirst()
                .map(one -> "over an hour apart in " + Text.count(all.size(), "receipt") + ", as for " + one.name()
                        + ": accepted " + one.accepted() + ", sealed " + one.sealed());
    }
}
