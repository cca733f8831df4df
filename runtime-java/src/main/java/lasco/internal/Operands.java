package lasco.internal;

/**
 * Hands a value from one operand of a call to the next. It is a ring, because an exception between the two leaves its
 * entry behind. A thread keeps only arrays, so it does not keep our class loader alive.
 */
final class Operands {
    static final int SIZE = 64;
    private static final ThreadLocal<Object[]> RING = new ThreadLocal<>();

    private Operands() {
    }

    static void hold(Object value) {
        Object[] ring = RING.get();
        if (ring == null) {
            ring = new Object[SIZE + 1];
            ring[SIZE] = new int[1];
            RING.set(ring);
        }
        int[] top = (int[]) ring[SIZE];
        ring[++top[0] & SIZE - 1] = value;
    }

    static Object held() {
        Object[] ring = RING.get();
        int[] top = (int[]) ring[SIZE];
        int slot = top[0]-- & SIZE - 1;
        Object value = ring[slot];
        ring[slot] = null;
        return value;
    }
}
