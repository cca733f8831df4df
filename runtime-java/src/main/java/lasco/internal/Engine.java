package lasco.internal;

/** Starts the engine, trying again at each check for as long as it cannot, and frees its memory. */
final class Engine {
    private static final long NANOS_BETWEEN_FUTILE_COLLECTIONS = 1_000_000_000;

    private static volatile boolean started;
    private static volatile int deletions;
    private static volatile long lastReclaim;
    /** Whether a call has been refused for lack of memory since then. */
    private static volatile boolean wasFutile;
    private static boolean isConfigured;

    private Engine() {
    }

    /** Returns only if the engine is ready. */
    static void start() {
        if (!started) {
            Startup.prepare();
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
        if (!wasFutile || System.nanoTime() - lastReclaim > NANOS_BETWEEN_FUTILE_COLLECTIONS) {
            Identities.collect();
            lastReclaim = System.nanoTime();
            wasFutile = false;
        }
    }

    /** The refusal of a call for which {@link #reclaim} did not make room. */
    static SecurityException shortage(Workspace workspace) {
        wasFutile = true;
        return new SecurityException(Native.findings(workspace.pointer)[0]);
    }

    /** A full disk or a lack of file handles may pass, so no failure is final. */
    private static synchronized void load() {
        if (started) {
            return;
        }
        Startup.requireRoom();
        try {
            Library.load();
            String version = Native.version();
            if (!Build.VERSION.equals(version)) {
                throw new SecurityException("the runtime's classes are of version " + Build.VERSION
                        + ", but its native library is of version " + version + "; use the jar as wrap wrote it");
            }
            if (!isConfigured) {
                Native.configure(System.getProperty("lasco.mode"), System.getProperty("lasco.report"),
                        Sites.RECORDING ? System.getProperty("lasco.record") : null,
                        System.getProperty("lasco.memory"));
                isConfigured = true;
            }
        } catch (RuntimeException | UnsatisfiedLinkError reason) {
            Errors.rethrow(VirtualMachineError.class, reason);
            throw new SecurityException("LaSCO cannot start, so checked calls fail: " + reason.getMessage());
        }
        Startup.prepareAnswers();
        started = true;
    }
}
