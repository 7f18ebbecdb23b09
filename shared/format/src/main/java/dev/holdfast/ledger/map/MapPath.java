package dev.holdfast.ledger.map;

import dev.holdfast.ledger.json.JsonException;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.mcel.Hash;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** The branches from the root of a map down to a leaf. The key says which way the path turns at each. */
public record MapPath(List<Step> steps) {
    private static final int STEP_BYTES = 1 + Hash.SIZE;

    /** @param bit the bit of the key that the branch tests */
    public record Step(int bit, Hash sibling) {}

    public MapPath {
        steps = List.copyOf(steps);
    }

    /** Reads the member {@code path}, which is left out if it has no steps. */
    static MapPath read(JsonObject json) {
        ByteBuffer in = ByteBuffer.wrap(json.optionalBytes("path").orElse(new byte[0]));
        if (json.has("path") && !in.hasRemaining()) {
            throw JsonException.at("path", "must be left out if it is empty");
        }
        if (in.remaining() % STEP_BYTES != 0) {
            throw JsonException.at("path", "must have " + STEP_BYTES + " bytes for each step");
        }
        List<Step> steps = new ArrayList<>();
        for (int above = -1; in.hasRemaining(); ) {
            int bit = Byte.toUnsignedInt(in.get());
            if (bit <= above) {
                throw JsonException.at("path", "must test the key's bits in order");
            }
            steps.add(new Step(bit, Hash.read(in)));
            above = bit;
        }
        return new MapPath(steps);
    }

    JsonObject toJson() {
        ByteBuffer out = ByteBuffer.allocate(STEP_BYTES * steps.size());
        steps.forEach(step -> step.sibling.writeTo(out.put((byte) step.bit)));
        return new JsonObject().put("path", steps.isEmpty() ? null : out.array());
    }

    /** The root of the map in which a search for the key follows this path and ends at this leaf. */
    Hash rootAbove(Hash key, Hash leaf) {
        byte[] bits = key.bytes();
        Hash node = leaf;
        for (int i = steps.size() - 1; i >= 0; i--) {
            Step step = steps.get(i);
            node = MapHashes.isSet(bits, step.bit)
                    ? MapHashes.branch(step.bit, step.sibling, node)
                    : MapHashes.branch(step.bit, node, step.sibling);
        }
        return node;
    }
}
