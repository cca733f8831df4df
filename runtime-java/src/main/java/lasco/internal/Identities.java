package lasco.internal;

import java.lang.ref.WeakReference;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;

/**
 * A weak table from objects to their identities. Finding one takes no lock. Adding one now and then sweeps out the
 * collected objects and tells the engine, so memory follows the live objects without a thread of ours.
 */
final class Identities {
    /** The low bits of an id are the lane of the thread that first met the object; the engine splits history by it. */
    static final int LANE_BITS = 6;

    private static final int PART_BITS = 3;
    private static final int LEAST_SLOTS = 64;
    private static final int OBJECTS_BETWEEN_TIDYING = 1 << 10;
    private static final int FEWEST_FOR_COLLECTING = 1 << 17;
    private static final int HISTORY_BYTES_PER_OBJECT = 512;
    private static final Identities[] PARTS = new Identities[1 << PART_BITS];
    private static final AtomicLong COUNT = new AtomicLong();

    private static long aliveAfterSweep;
    private static long aliveAfterCollecting;
    /** Cleared by the first collection after the last sweep. */
    private static WeakReference<Object> collection = new WeakReference<>(new Object());

    private volatile Identity[] slots = new Identity[LEAST_SLOTS];
    private int size;

    static {
        for (int i = 0; i < PARTS.length; i++) {
            PARTS[i] = new Identities();
        }
    }

    private Identities() {
    }

    static Identity of(Object object, int lane) {
        int hash = System.identityHashCode(object);
        Identities part = PARTS[hash & PARTS.length - 1];
        Identity identity = part.find(object, hash);
        return identity != null ? identity : part.meet(object, hash, lane);
    }

    static Identity of(Object object) {
        Identity identity = find(object);
        return identity != null ? identity : of(object, Check.lane());
    }

    /** Null if the object has no identity yet. */
    static Identity find(Object object) {
        int hash = System.identityHashCode(object);
        return PARTS[hash & PARTS.length - 1].find(object, hash);
    }

    /** Has the garbage collected, and drops the history that only it could have added to. */
    static synchronized void collect() {
        System.gc();
        aliveAfterCollecting = sweepAll();
    }

    /** Returns how many objects are left. */
    private static long sweepAll() {
        long alive = 0;
        long[][] gone = new long[PARTS.length][];
        int goneCount = 0;
        for (int i = 0; i < PARTS.length; i++) {
            gone[i] = PARTS[i].sweep();
            goneCount += gone[i].length;
            alive += PARTS[i].size;
        }
        aliveAfterSweep = alive;
        collection = new WeakReference<>(new Object());
        // The engine may read its whole history for each batch, so it gets just one.
        long[] all = new long[goneCount];
        for (long[] part : gone) {
            goneCount -= part.length;
            System.arraycopy(part, 0, all, goneCount, part.length);
        }
        Engine.forget(all);
        return alive;
    }

    /** Each sweep is paid for by the objects met since the last one. */
    private static synchronized void tidy() {
        long count = 0;
        for (Identities part : PARTS) {
            count += part.size;
        }
        long added = count - aliveAfterSweep;
        if (added > aliveAfterSweep || added > aliveAfterSweep / 4 && collection.get() == null) {
            count = sweepAll();
            aliveAfterCollecting = Math.min(aliveAfterCollecting, count);
        }
        // The collector does not see the engine's memory. Once that may outweigh the heap, a collection is cheap.
        long uncollected = count - aliveAfterCollecting;
        if (uncollected > Math.max(FEWEST_FOR_COLLECTING, aliveAfterCollecting)) {
            Runtime heap = Runtime.getRuntime();
            if (uncollected * HISTORY_BYTES_PER_OBJECT > heap.totalMemory() - heap.freeMemory()) {
                collect();
            }
        }
    }

    private Identity find(Object object, int hash) {
        Identity[] table = slots;
        for (int slot = hash >>> PART_BITS;; slot++) {
            Identity identity = table[slot & table.length - 1];
            if (identity == null || identity.hash == hash && identity.isOf(object)) {
                return identity;
            }
        }
    }

    private Identity meet(Object object, int hash, int lane) {
        Identity identity = add(object, hash, lane);
        if ((identity.id >>> LANE_BITS) % OBJECTS_BETWEEN_TIDYING == 0) {
            tidy();
        }
        return identity;
    }

    private synchronized Identity add(Object object, int hash, int lane) {
        Identity identity = find(object, hash);
        if (identity == null) {
            if (size * 2 >= slots.length) {
                slots = rehashed(slots, slots.length * 2);
            }
            identity = new Identity(object, hash, COUNT.incrementAndGet() << LANE_BITS | lane);
            insert(slots, identity);
            size++;
        }
        return identity;
    }

    /** Returns the ids of the objects that are gone. Readers may still be in the old table, so it stays as it is. */
    private synchronized long[] sweep() {
        long[] gone = new long[size];
        int goneCount = 0;
        // A table that has just been full will soon be again, so it shrinks by steps.
        int length = size * 8 < slots.length ? slots.length / 2 : slots.length;
        Identity[] table = new Identity[Math.max(LEAST_SLOTS, length)];
        for (Identity identity : slots) {
            if (identity != null && identity.isGone()) {
                gone[goneCount++] = identity.id;
            } else if (identity != null) {
                insert(table, identity);
            }
        }
        slots = table;
        size -= goneCount;
        return Arrays.copyOf(gone, goneCount);
    }

    private static Identity[] rehashed(Identity[] old, int length) {
        Identity[] table = new Identity[length];
        for (Identity identity : old) {
            if (identity != null) {
                insert(table, identity);
            }
        }
        return table;
    }

    private static void insert(Identity[] table, Identity identity) {
        int slot = identity.hash >>> PART_BITS;
        while (table[slot & table.length - 1] != null) {
            slot++;
        }
        table[slot & table.length - 1] = identity;
    }
}
