package lasco.internal;

/** Counts how deep a thread is in user code that the runtime itself has called. */
final class Nesting {
    /** A {@code toString} or a collection's iterator. */
    static final Nesting VALUES = new Nesting();
    static final Nesting LISTENERS = new Nesting();

    private final ThreadLocal<int[]> depths = new ThreadLocal<>();
    /** Spares most programs the thread-local. A thread needs to see only its own write. */
    private boolean everEntered;

    private Nesting() {
    }

    int depth() {
        int[] depth = everEntered ? depths.get() : null;
        return depth == null ? 0 : depth[0];
    }

    /** The caller leaves by decrementing the counter, which cannot fail even when the stack is exhausted. */
    int[] enter() {
        if (!everEntered) {
            everEntered = true;
        }
        int[] depth = depths.get();
        if (depth == null) {
            depth = new int[1];
            depths.set(depth);
        }
        depth[0]++;
        return depth;
    }
}
