package lasco.internal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import lasco.PolicyViolationException;

/** Turns the engine's violations into exceptions, and tells the listeners. */
public final class Violations {
    /** Null at first, since this class must have no static initialiser. */
    private static volatile List<Consumer<? super PolicyViolationException>> added;

    private Violations() {
    }

    /**
     * Serves {@link lasco.JavaLaSCO#addListener}.
     *
     * @param listener the listener
     */
    public static synchronized void addListener(Consumer<? super PolicyViolationException> listener) {
        List<Consumer<? super PolicyViolationException>> more = new ArrayList<>(listeners());
        more.add(listener);
        added = more;
    }

    /**
     * Serves {@link lasco.JavaLaSCO#removeListener}.
     *
     * @param listener the listener
     */
    public static synchronized void removeListener(Consumer<? super PolicyViolationException> listener) {
        List<Consumer<? super PolicyViolationException>> fewer = new ArrayList<>();
        for (Consumer<? super PolicyViolationException> other : listeners()) {
            if (other != listener) {
                fewer.add(other);
            }
        }
        added = fewer;
    }

    /** Announces what the last check in a workspace found, and throws it if the call is refused. */
    static void announce(Workspace workspace, boolean refused, Class<?> companion) {
        if (!refused && listeners().isEmpty()) {
            return;
        }
        String[] found = Native.findings(workspace.pointer);
        PolicyViolationException first = null;
        for (int i = 0; i < found.length; i += 2) {
            PolicyViolationException violation = new PolicyViolationException(found[i], found[i + 1]);
            tell(atCaller(violation, companion));
            if (first == null) {
                first = violation;
            } else {
                first.addSuppressed(violation);
            }
        }
        if (refused) {
            throw first;
        }
    }

    /** Makes an exception's stack trace start at the user's frame. */
    static <T extends Throwable> T atCaller(T thrown, Class<?> companion) {
        thrown.setStackTrace(Callers.frames(thrown, companion));
        return thrown;
    }

    private static List<Consumer<? super PolicyViolationException>> listeners() {
        return added != null ? added : Collections.<Consumer<? super PolicyViolationException>>emptyList();
    }

    private static void tell(PolicyViolationException violation) {
        // A listener that violates a policy itself would otherwise be called without end.
        if (listeners().isEmpty() || Nesting.LISTENERS.depth() > 0) {
            return;
        }
        for (Consumer<? super PolicyViolationException> listener : listeners()) {
            int[] depth = Nesting.LISTENERS.enter();
            try {
                listener.accept(violation);
            } catch (Throwable thrown) {
                // The verdict stands already, so not even an error here can let a call through.
                Native.warn("a violation listener threw " + thrown.getClass().getName() + ", which is ignored");
            } finally {
                depth[0]--;
            }
        }
    }
}
