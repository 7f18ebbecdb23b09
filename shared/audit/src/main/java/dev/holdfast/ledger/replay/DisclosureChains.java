package dev.holdfast.ledger.replay;

import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.payload.Disclosure;
import dev.holdfast.ledger.state.LatestDisclosure;
import dev.holdfast.ledger.store.Item;
import dev.holdfast.ledger.store.Key;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The latest disclosure of each entity that has one. */
final class DisclosureChains {
    private final Map<Key, LatestDisclosure> latest = new TreeMap<>();

    /** False after a state that the first release saved, since that release drops these. */
    private boolean complete = true;

    /** Throws, having changed nothing, unless the record replaces the latest one. */
    void append(Disclosure next) {
        LatestDisclosure before = latest.get(LatestDisclosure.keyOf(next.entityId()));
        ReplayState.require(
                before == null
                        ? next.replaces() == null || !complete
                        : before.record().equals(next.replaces()),
                "it does not replace the disclosure before it");
        add(LatestDisclosure.after(before, next));
    }

    private void add(LatestDisclosure one) {
        latest.put(LatestDisclosure.keyOf(one.entity()), one);
    }

    List<Item> items() {
        return latest.values().stream().map(LatestDisclosure::item).toList();
    }

    JsonObject toJson() {
        List<JsonObject> all = latest.values().stream()
                .map(one -> one.members().put("version", one.version()))
                .toList();
        return new JsonObject().put("latest", all).put("complete", complete);
    }

    void load(JsonObject saved) {
        complete = saved.flag("complete");
        saved.objects("latest").forEach(one -> add(LatestDisclosure.read(one, one.integer("version"))));
    }
}
