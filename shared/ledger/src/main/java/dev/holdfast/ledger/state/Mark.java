package dev.holdfast.ledger.state;

import dev.holdfast.ledger.id.LedgerId;
import dev.holdfast.ledger.json.JsonException;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.payload.FormatLevel;
import dev.holdfast.ledger.store.Item;
import dev.holdfast.mcel.Hash;

/**
 * Whose table this is, and how far it has followed the bucket. Only genesis and a restore create it.
 *
 * @param table the {@code Table.identity} that it was written for; a restored backup has another
 * @param indexed the last block whose positions are written and whose queue entries are gone
 * @param commitment that block's checkpoint commitment
 * @param epoch the epoch whose key signs the next block
 * @param levels stored as {@code format_level} and {@code v}; every release refuses a {@code v} that it does not know
 * @param version 0 until it is stored
 */
public record Mark(
        LedgerId ledgerId,
        String table,
        boolean publicRecords,
        long indexed,
        Hash commitment,
        int epoch,
        Levels levels,
        long version) {
    public static Mark read(Item item) {
        return StoredJson.read(item, json -> read(json, item.number()));
    }

    private static Mark read(JsonObject json, long version) {
        long required = json.integer("v");
        if (required > FormatLevel.LATEST) {
            throw FormatLevel.newerReleaseWrote("this ledger's table");
        }
        long sealed = json.optionalInteger("format_level").orElse((long) FormatLevel.FIRST);
        if (sealed < FormatLevel.FIRST || sealed > required) {
            throw JsonException.at("format_level", "is out of range");
        }
        return new Mark(
                LedgerId.read(json, "ledger_id"),
                json.string("table"),
                json.flag("public_records"),
                json.integer("indexed"),
                json.hash("commitment"),
                Math.toIntExact(json.integer("epoch")),
                new Levels((int) sealed, (int) required),
                version);
    }

    /** Sealing a block leaves this as it is, and a restore changes it. So it tells when to drop what was read before. */
    public long era() {
        return version - indexed;
    }

    /** The same, but refused by every release that does not know this level. */
    public Mark requiring(int level) {
        return new Mark(ledgerId, table, publicRecords, indexed, commitment, epoch, levels.requiring(level), version);
    }

    public Item item() {
        JsonObject json = new JsonObject()
                .put("v", levels.required())
                .put("format_level", levels.sealed())
                .put("ledger_id", ledgerId)
                .put("table", table)
                .put("public_records", publicRecords)
                .put("indexed", indexed)
                .put("commitment", commitment)
                .put("epoch", epoch);
        return Item.of(Keys.MARK, json.encode());
    }
}
