package lasco.internal;

/** Starts the engine once, failing ever after with the same reason if it cannot, and frees its memory. */
final class Engine {
    private static final long MILLIS_BETWEEN_FUTILE_COLLECTIONS = 1000;

    private static volatile boolean started;
    private static volatile int deletions;
    private static volatile long lastReclaim;
    private static volatile long lastShortage;
    private static String failure;

    private Engine() {
    }

    /** Returns only if the engine is ready. */
    static void start() {
        if (!started) {
            load();
        }
    }

    static synchronized void delete(String policy) {
        Native.delete(policy);
        deletions++;
    }

    static int deletions() {
        return deletions;
    }

    /** Tells of collected objects. An engine that has not started has never heard of them. */
    static void forget(long[] ids) {
        if (started && ids.length > 0) {
            Native.forget(ids, ids.length);
        }
    }

    /** Drops the history of all unreachable objects, unless calls were refused for lack of memory a moment ago. */
    static void reclaim() {
        if (System.currentTimeMillis() - lastShortage > MILLIS_BETWEEN_FUTILE_COLLECTIONS) {
            Identities.collect();
            lastReclaim = System.currentTimeMillis();
        }
    }

    /** The refusal of a call for which {@link #reclaim} did not make room. */
    static SecurityException shortage(Workspace workspace) {
        lastShortage = lastReclaim;
        return new SecurityException(Native.findings(workspace.pointer)[0]);
    }

    private static synchronized void load() {
        if (!started && failure == null) {
            try {
                Library.load();
                String version = Native.version();
                if (!Build.VERSION.equals(version)) {
                    throw new SecurityException("the runtime's classes are of version " + Build.VERSION
                            + ", but its native library is of version " + version + "; use the jar as wrap wrote it");
                }
                Native.configure(System.getProperty("lasco.mode"), System.getProperty("lasco.report"),
                        Sites.RECORDING ? System.getProperty("lasco.record") : null,
                        System.getProperty("lasco.memory"));
                started = true;
            } catch (RuntimeException | UnsatisfiedLinkError reason) {
                failure = "LaSCO cannot start, so checked calls fail: " + reason.getMessage();
            }
        }
        if (!started) {
            throw new SecurityException(failure);
        }
    }
}
