package lasco.internal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import lasco.PolicyViolationException;

/** Turns the engine's violations into exceptions, and tells the listeners. */
public final class Violations {
    private static volatile List<Consumer<? super PolicyViolationException>> listeners = Collections.emptyList();

    private Violations() {
    }

    /**
     * Serves {@link lasco.JavaLaSCO#addListener}.
     *
     * @param listener the listener
     */
    public static synchronized void addListener(Consumer<? super PolicyViolationException> listener) {
        List<Consumer<? super PolicyViolationException>> more = new ArrayList<>(listeners);
        more.add(listener);
        listeners = more;
    }

    /**
     * Serves {@link lasco.JavaLaSCO#removeListener}.
     *
     * @param listener the listener
     */
    public static synchronized void removeListener(Consumer<? super PolicyViolationException> listener) {
        List<Consumer<? super PolicyViolationException>> fewer = new ArrayList<>();
        for (Consumer<? super PolicyViolationException> other : listeners) {
            if (other != listener) {
                fewer.add(other);
            }
        }
        listeners = fewer;
    }

    /** Announces what the last check in a workspace found, and throws it if the call is refused. */
    static void announce(Workspace workspace, boolean refused, Class<?> companion) {
        if (!refused && listeners.isEmpty()) {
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

    private static void tell(PolicyViolationException violation) {
        // A listener that violates a policy itself would otherwise be called without end.
        if (listeners.isEmpty() || Nesting.LISTENERS.depth() > 0) {
            return;
        }
        for (Consumer<? super PolicyViolationException> listener : listeners) {
            int[] depth = Nesting.LISTENERS.enter();
            try {
                listener.accept(violation);
            } catch (Throwable thrown) {
                Native.warn("a violation listener threw " + thrown.getClass().getName() + ", which is ignored");
            } finally {
                depth[0]--;
            }
        }
    }
}
