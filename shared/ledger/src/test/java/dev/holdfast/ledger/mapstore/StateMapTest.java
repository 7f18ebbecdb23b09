package dev.holdfast.ledger.mapstore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.ledger.fixtures.Forge;
import dev.holdfast.ledger.fixtures.ReferenceMap;
import dev.holdfast.ledger.history.Layout;
import dev.holdfast.ledger.id.Address;
import dev.holdfast.ledger.id.EntityId;
import dev.holdfast.ledger.id.RecordId;
import dev.holdfast.ledger.json.JsonObject;
import dev.holdfast.ledger.map.AnchorStanding;
import dev.holdfast.ledger.map.Ending;
import dev.holdfast.ledger.map.ListCheck;
import dev.holdfast.ledger.map.ListProof;
import dev.holdfast.ledger.map.MapHashes;
import dev.holdfast.ledger.map.Period;
import dev.holdfast.ledger.map.Standing;
import dev.holdfast.ledger.payload.Anchor;
import dev.holdfast.ledger.payload.AnchorType;
import dev.holdfast.ledger.payload.Claim;
import dev.holdfast.ledger.payload.Envelope;
import dev.holdfast.ledger.payload.RecordBody;
import dev.holdfast.ledger.payload.Withdrawal;
import dev.holdfast.ledger.store.MemoryBucket;
import dev.holdfast.mcel.Hash;
import dev.holdfast.mcel.VerificationException;
import dev.holdfast.mcel.record.LedgerRecord;
import dev.holdfast.mcel.record.RecordHeader;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Random histories, in which the map is compared with {@link ReferenceMap} and with plain lists. */
class StateMapTest {
    private record Sealed(long block, LedgerRecord record) {}

    private final MemoryBucket bucket = new MemoryBucket();
    private final ReferenceMap reference = new ReferenceMap();
    private final Map<EntityId, List<Sealed>> lists = new HashMap<>();
    private final Map<EntityId, List<RecordId>> anchors = new HashMap<>();
    private final Map<RecordId, Ending> endings = new HashMap<>();
    private final StateMap map = new StateMap(bucket, Fanout.IN_TURN);
    private MapVersion version = MapVersion.EMPTY;
    private long sequence;
    private long time = 100;

    static IntStream seeds() {
        return IntStream.range(0, Integer.getInteger("map.runs", 12));
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void everyRootIsTheReferencesAndEveryProofIsRight(int seed) {
        Random random = new Random(seed);
        int entities = 1 + random.nextInt(6);
        for (int blocks = 1 + random.nextInt(40); blocks > 0; blocks--) {
            seal(random, entities);
            assertThat(version.root()).isEqualTo(reference.root());
        }

        StateMap cold = new StateMap(bucket, seed % 4 == 0 ? Fanout.SIDE_BY_SIDE : Fanout.IN_TURN);
        assertThat(cold.entity(version, new EntityId("stranger"))).isEmpty();
        for (EntityId id : lists.keySet()) {
            EntityState entity = cold.entity(version, id).orElseThrow();
            checkStandings(id, entity);
            checkPeriod(id, entity, new Period(null, null));
            for (int i = 0; i < 8; i++) {
                long since = random.nextLong(98, time + 3);
                checkPeriod(id, entity, new Period(at(since, random), at(random.nextLong(since, time + 3), random)));
            }
        }
    }

    /** Keys that share long prefixes, and differ in their last bits, which hashes never do. */
    @ParameterizedTest
    @MethodSource("seeds")
    void aTreeDependsOnItsLeavesAloneHoweverTheyArrive(int seed) {
        Random random = new Random(seed);
        Map<Hash, Hash> expected = new HashMap<>();
        StoredNodes nodes = new StoredNodes(bucket, 8);
        Ref root = Ref.EMPTY;
        for (long block = 1; block <= 20; block++) {
            Map<Hash, Node.Leaf> leaves = new HashMap<>();
            for (int count = random.nextInt(12); count > 0; count--) {
                byte[] key = new byte[Hash.SIZE];
                key[List.of(0, 1, 17, 31).get(random.nextInt(4))] = (byte) (random.nextInt(256) & 0x83);
                key[31] ^= (byte) random.nextInt(2);
                byte[] value = {(byte) random.nextInt()};
                leaves.put(Hash.of(key), Node.Leaf.of(Hash.of(key), value));
                expected.put(Hash.of(key), MapHashes.sha256(value));
            }
            NewNodes out = new NewNodes(block);
            root = new PatriciaTree(nodes, root).put(leaves.values(), out);
            bucket.create(Layout.state(block), out.finish(root));

            assertThat(root.hash()).isEqualTo(ReferenceMap.rootOf(expected));
        }
    }

    private static Instant at(long second, Random random) {
        return random.nextInt(6) == 0 ? null : Instant.ofEpochSecond(second);
    }

    private void seal(Random random, int entities) {
        long block = version.block() + 1;
        List<LedgerRecord> records = new ArrayList<>();
        for (int count = random.nextInt(random.nextInt(10) == 0 ? 150 : 6); count > 0; count--) {
            time += random.nextInt(8) == 0 ? random.nextInt(3) : 0;
            EntityId entity = new EntityId("entity-" + random.nextInt(entities));
            byte[] payload = payload(entity, random);
            LedgerRecord record = LedgerRecord.of(
                    new RecordHeader(++sequence, time, payload.length, RecordHeader.TYPE_EVENT, 0, Hash.ZERO), payload);
            records.add(record);
            reference.add(block, record);
            lists.computeIfAbsent(entity, _ -> new ArrayList<>()).add(new Sealed(block, record));
        }
        time += random.nextInt(3);
        byte[] stored = LedgerRecord.encodeAll(records);
        MapUpdate update = map.apply(version, BlockChanges.of(block, stored));
        assertThat(new StateMap(bucket, Fanout.SIDE_BY_SIDE)
                        .apply(version, BlockChanges.of(block, stored))
                        .object())
                .as("what another process makes")
                .isEqualTo(update.object());
        bucket.create(Layout.records(block), stored);
        bucket.create(update.name(), update.object());
        version = update.version();
    }

    /** An anchor may be ended twice, as in a spoiled history, and some records are of a later release. */
    private byte[] payload(EntityId entity, Random random) {
        List<RecordId> own = anchors.computeIfAbsent(entity, _ -> new ArrayList<>());
        RecordId id = RecordId.random(random);
        RecordId ended = own.isEmpty() || random.nextBoolean() ? null : own.get(random.nextInt(own.size()));
        Address member = Address.random(random);
        if (ended == null && random.nextInt(8) == 0) {
            return new JsonObject()
                    .put("v", 1)
                    .put("kind", "later")
                    .put("entity_id", entity)
                    .canonical();
        }
        RecordBody body;
        if (ended != null && random.nextInt(3) == 0) {
            endings.putIfAbsent(ended, new Ending(Standing.WITHDRAWN, time));
            body = new Withdrawal(id, entity, ended, member, id);
        } else {
            if (ended != null) {
                endings.putIfAbsent(ended, new Ending(Standing.SUPERSEDED, time));
            }
            own.add(id);
            Claim claim = new Claim(entity, AnchorType.CONTRACT, Forge.hashOf("text"), null, ended);
            body = new Anchor(id, claim, member, id, 0, null);
        }
        return Envelope.salted(body, Instant.EPOCH, null, random).encode();
    }

    private void checkStandings(EntityId id, EntityState entity) {
        List<RecordId> own = anchors.get(id);
        List<AnchorStanding> standings = entity.standings(own);
        assertThat(entity.endingsEntry().holds(MapHashes.endingsValue(id, entity.endingsRoot()), version.root()))
                .isTrue();
        for (int i = 0; i < own.size(); i++) {
            AnchorStanding standing = AnchorStanding.read(standings.get(i).toJson());
            assertThat(standing.ending()).isEqualTo(endings.get(own.get(i)));
            assertThat(standing.endingsRoot(own.get(i))).isEqualTo(entity.endingsRoot());
        }
    }

    private void checkPeriod(EntityId id, EntityState entity, Period period) {
        EntityState.Range range = entity.range(period);
        ListProof proof = ListProof.read(range.proof().toJson());
        List<Sealed> listed = entity.segments(proof.first(), range.end()).stream()
                .flatMap(stored -> stored.records(bucket).stream()
                        .map(record -> new Sealed(stored.segment().block(), record)))
                .toList();

        assertThat(listed)
                .isEqualTo(lists.get(id).stream()
                        .filter(each -> isIn(period, each.record.header().timestamp()))
                        .toList());
        verify(id, period, proof, listed);
        assertThatThrownBy(() -> verify(new EntityId("stranger"), period, proof, listed))
                .isInstanceOf(VerificationException.class);
        if (!listed.isEmpty()) {
            for (List<Sealed> fewer : List.of(listed.subList(1, listed.size()), listed.subList(0, listed.size() - 1))) {
                assertThatThrownBy(() -> verify(id, period, proof, fewer)).isInstanceOf(VerificationException.class);
            }
        }
        if (listed.size() < lists.get(id).size()) {
            assertThatThrownBy(() -> verify(id, new Period(null, null), proof, listed))
                    .isInstanceOf(VerificationException.class);
        }
    }

    private static boolean isIn(Period period, long second) {
        return (period.since() == null || period.since().getEpochSecond() <= second)
                && (period.until() == null || second < period.until().getEpochSecond());
    }

    private void verify(EntityId id, Period period, ListProof proof, List<Sealed> records) {
        ListCheck check = new ListCheck(id, period, proof);
        records.forEach(each -> check.add(each.block, each.record));
        check.finish(version.root());
    }
}
