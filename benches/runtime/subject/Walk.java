package subject;

import java.util.Iterator;

/** Steps through iterators as one should. */
public class Walk {
    /** Never ends. */
    public static class Counter implements Iterator<Integer> {
        private int count;

        @Override
        public boolean hasNext() {
            return true;
        }

        @Override
        public Integer next() {
            return count++ & 63;
        }
    }

    private static final int STEPS = 8;

    private final Counter[] counters = new Counter[256];
    private int turn;

    public Walk() {
        for (int i = 0; i < counters.length; i++) {
            counters[i] = new Counter();
        }
    }

    public int step() {
        return step(counters[turn++ & 255]);
    }

    /** The whole life of a short-lived iterator. */
    public int fresh() {
        Counter counter = new Counter();
        int sum = 0;
        for (int i = 0; i < STEPS; i++) {
            sum += step(counter);
        }
        return sum;
    }

    public void violate() {
        step(counters[0]);
        counters[0].next();
    }

    private int step(Iterator<Integer> iterator) {
        return iterator.hasNext() ? iterator.next() : 0;
    }
}
