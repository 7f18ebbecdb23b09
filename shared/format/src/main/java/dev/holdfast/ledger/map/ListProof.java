package dev.holdfast.ledger.map;

import dev.holdfast.ledger.json.JsonException;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.json.JsonValue;
import dev.holdfast.mcel.Hash;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All of an entity's list that lies outside a period. A {@link ListCheck} joins it to the period's records.
 *
 * @param segments how many the whole list has
 * @param first how many of them come before the period
 * @param before the last segment before the period, if there is one
 * @param after the first segment after it, if there is one
 * @param left the roots of the largest subtrees that lie wholly before {@code before}, in order
 * @param right the same, after {@code after}
 */
public record ListProof(
        MapEntry entry,
        long segments,
        long first,
        @Nullable Segment before,
        @Nullable Segment after,
        List<Hash> left,
        List<Hash> right)
        implements JsonValue {
    public ListProof {
        left = List.copyOf(left);
        right = List.copyOf(right);
    }

    public static ListProof read(JsonObject json) {
        long segments = json.integer("segments");
        long first = json.integer("first");
        if (segments < 1 || first < 0 || first > segments) {
            throw JsonException.at("first", "must be a place in a list of at least one segment");
        }
        return new ListProof(
                MapEntry.read(json),
                segments,
                first,
                json.optionalObject("before").map(Segment::read).orElse(null),
                json.optionalObject("after").map(Segment::read).orElse(null),
                json.hashes("left"),
                json.hashes("right"));
    }

    /** How many of a tree's leaves are in its left subtree, by RFC 6962. */
    public static long leftSize(long leaves) {
        return Long.highestOneBit(leaves - 1);
    }

    @Override
    public JsonObject toJson() {
        return entry.toJson()
                .put("segments", segments)
                .put("first", first)
                .put("before", before)
                .put("after", after)
                .put("left", left)
                .put("right", right);
    }
}
