package dev.holdfast.ledger.state;

import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * The tokens of GitHub Actions and GitLab CI. Anyone can run a job there, choose most of its claims, and get someone else to
 * start it. Only the claims that say whose job it is keep strangers out.
 */
final class CiJobs {
    private static final Set<String> OWNER_CLAIMS = Set.of("""
            repository repository_id repository_owner repository_owner_id enterprise enterprise_id workflow_ref
            project_id project_path namespace_id namespace_path
            job_project_id job_project_path job_namespace_id job_namespace_path""".split("\\s+"));

    /** On github.com, with or without an enterprise's name, and on an Enterprise Server. */
    private static final Pattern GITHUB =
            Pattern.compile("https://token\\.actions\\.githubusercontent\\.com(/.*)?|.*/_services/token");

    private CiJobs() {}

    /** GitLab is not among these: it may have any URL, and signs in people under the same one. */
    static boolean areAllThatComeFrom(String issuer) {
        return GITHUB.matcher(issuer).matches();
    }

    static boolean isJob(Map<String, String> token) {
        return token.keySet().containsAll(Set.of("repository", "run_id"))
                || token.keySet().containsAll(Set.of("project_path", "pipeline_id"));
    }

    /** A repository chooses which claims make up its {@code sub}, so that counts only if it starts with one of these. */
    static boolean namesOwner(Map<String, String> claims) {
        String subject = claims.getOrDefault("sub", "");
        return subject.startsWith("repo:")
                || OWNER_CLAIMS.stream().anyMatch(name -> claims.containsKey(name) || subject.startsWith(name + ":"));
    }
}
