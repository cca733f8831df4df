package lasco.internal;

import java.util.ArrayList;
import java.util.List;

/** Keeps an {@link Error} that travels inside an exception from being handled as that exception. */
final class Errors {
    /** An overridden {@code getCause} can make up causes without end. */
    private static final int MOST_CAUSES = 1000;

    private Errors() {
    }

    /** Throws the first error of this kind that is {@code thrown}, caused it or was suppressed by it, at any depth. */
    static void rethrow(Class<? extends Error> kind, Throwable thrown) {
        List<Throwable> found = new ArrayList<>();
        found.add(thrown);
        for (int i = 0; i < found.size(); i++) {
            Throwable next = found.get(i);
            if (kind.isInstance(next)) {
                throw kind.cast(next);
            }
            add(next.getCause(), found);
            for (Throwable suppressed : next.getSuppressed()) {
                add(suppressed, found);
            }
        }
    }

    private static void add(Throwable thrown, List<Throwable> found) {
        // Not contains, which would call the user's equals.
        for (Throwable known : found) {
            if (known == thrown) {
                return;
            }
        }
        if (found.size() == MOST_CAUSES) {
            throw new SecurityException("LaSCO cannot check this call: it met a " + found.get(0).getClass().getName()
                    + " with more than " + MOST_CAUSES + " causes");
        }
        if (thrown != null) {
            found.add(thrown);
        }
    }
}
