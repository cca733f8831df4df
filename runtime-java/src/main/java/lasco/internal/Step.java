package lasco.internal;

import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Where an object stands under the local policies: a state that the engine has, and the events since then that only
 * Java knows of. No state comes twice on that path, since a loop would change nothing.
 */
final class Step {
    /** The engine has all the events, and has not been asked for the state. */
    static final Step UNKNOWN = new Step(-1, null, null, new long[0]);
    /** A thread is with the engine. */
    static final Step BUSY = new Step(-1, null, null, new long[1]);

    private static final int WORDS_PER_EVENT = 4;
    private static final int LONGEST_PATH = 8;
    private static final Map<Integer, Step> SETTLED = new ConcurrentHashMap<>();
    /** That of an object without history. */
    static final Step FIRST = settled(0);

    final int state;
    final int hash = System.identityHashCode(this);
    /** The events, as {@link Native#replay} takes them. */
    final long[] path;
    private final Step before;
    /** Keeps alive the pointer in the last event of the path. */
    private final Plan plan;

    private Step(int state, Step before, Plan plan, long[] path) {
        this.state = state;
        this.before = before;
        this.plan = plan;
        this.path = path;
    }

    /** The step of an object whose events the engine all has. */
    static Step settled(int state) {
        Step known = state < 0 ? UNKNOWN : SETTLED.get(state);
        if (known == null) {
            SETTLED.putIfAbsent(state, new Step(state, null, null, new long[0]));
            known = SETTLED.get(state);
        }
        return known;
    }

    /** The step after an event that leads to that state, or null if the path would grow too long. */
    Step then(int next, Plan by, boolean isOwnCall, int kind, long bits) {
        for (Step earlier = this; earlier != null; earlier = earlier.before) {
            if (earlier.state == next) {
                return earlier;
            }
        }
        if (path.length == LONGEST_PATH * WORDS_PER_EVENT) {
            return null;
        }
        long[] longer = Arrays.copyOf(path, path.length + WORDS_PER_EVENT);
        long[] event = {by.pointer, isOwnCall ? 1 : 0, kind, bits};
        System.arraycopy(event, 0, longer, path.length, WORDS_PER_EVENT);
        return new Step(next, this, by, longer);
    }
}
