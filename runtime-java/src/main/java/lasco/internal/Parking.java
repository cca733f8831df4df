package lasco.internal;

import java.util.TreeMap;

/**
 * The holders that wait with a thread, under the depth of the frame that parked them and the tag of their site. The
 * depth tells recursive uses of one site apart. A thread keeps only classes of the JDK, and so not our class loader.
 */
final class Parking {
    private static final ThreadLocal<TreeMap<Long, Object[]>> HOLDERS = new ThreadLocal<>();

    private Parking() {
    }

    static void put(int tag, Object[] holder) {
        long depth = StackDepth.measure();
        holders(depth).put(depth << Integer.SIZE | tag, holder);
    }

    /** The stack must be as deep here as it was in {@link #put}. Null if there is no such holder. */
    static Object[] find(int tag, boolean isLastUse) {
        long depth = StackDepth.measure();
        Long key = depth << Integer.SIZE | tag;
        return isLastUse ? holders(depth).remove(key) : holders(depth).get(key);
    }

    /** Drops what deeper frames left behind when they ended by an exception. */
    private static TreeMap<Long, Object[]> holders(long depth) {
        TreeMap<Long, Object[]> holders = HOLDERS.get();
        if (holders == null) {
            holders = new TreeMap<>();
            HOLDERS.set(holders);
        }
        while (!holders.isEmpty() && holders.lastKey() >>> Integer.SIZE > depth) {
            holders.pollLastEntry();
        }
        return holders;
    }
}
