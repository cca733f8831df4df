package lasco.internal;

import java.lang.ref.WeakReference;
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
    private static final int BATCH = 512;
    private static final Identities[] PARTS = new Identities[1 << PART_BITS];
    private static final AtomicLong COUNT = new AtomicLong();

    private volatile Identity[] slots = new Identity[LEAST_SLOTS];
    private int size;
    private int survivors;
    /** Cleared by the first collection after the last sweep. */
    private WeakReference<Object> collection = new WeakReference<>(new Object());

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
        return identity != null ? identity : part.add(object, hash, lane);
    }

    /** Null if the object has no identity yet. */
    static Identity find(Object object) {
        int hash = System.identityHashCode(object);
        return PARTS[hash & PARTS.length - 1].find(object, hash);
    }

    static void sweepAll() {
        for (Identities part : PARTS) {
            part.sweep();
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

    private synchronized Identity add(Object object, int hash, int lane) {
        Identity identity = find(object, hash);
        if (identity == null) {
            // Each sweep is paid for by the additions since the last one.
            boolean grown = size - survivors > Math.max(LEAST_SLOTS, slots.length / 16);
            if (size * 2 >= slots.length || grown && collection.get() == null) {
                sweep();
            }
            identity = new Identity(object, hash, COUNT.incrementAndGet() << LANE_BITS | lane);
            insert(slots, identity);
            size++;
        }
        return identity;
    }

    private synchronized void sweep() {
        Identity[] old = slots;
        // A table that has just been full will soon be again, so it shrinks by steps.
        int length = Math.max(LEAST_SLOTS, size * 8 < old.length ? old.length / 2 : old.length);
        int alive = 0;
        for (Identity identity : old) {
            if (identity != null && !identity.isGone()) {
                alive++;
            }
        }
        Identity[] table = new Identity[alive * 3 > length ? length * 2 : length];
        long[] gone = new long[BATCH];
        int goneCount = 0;
        for (Identity identity : old) {
            if (identity == null) {
                continue;
            }
            if (identity.isGone()) {
                gone[goneCount++] = identity.id;
                if (goneCount == BATCH) {
                    Engine.forget(gone, goneCount);
                    goneCount = 0;
                }
            } else {
                insert(table, identity);
            }
        }
        Engine.forget(gone, goneCount);
        slots = table;
        size = alive;
        survivors = alive;
        collection = new WeakReference<>(new Object());
    }

    private static void insert(Identity[] table, Identity identity) {
        int slot = identity.hash >>> PART_BITS;
        while (table[slot & table.length - 1] != null) {
            slot++;
        }
        table[slot & table.length - 1] = identity;
    }
}
