package lasco.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;

/** The policies of one wrap. The engine gets them when a check first needs it. */
public final class Policies {
    private static final Map<Policies, Boolean> ALL = new WeakHashMap<>();

    private final String version;
    private final boolean allowControl;
    private final String[] chunks;
    private long group;

    /**
     * Keeps the policies for later.
     *
     * @param version the version of {@code wrap}
     * @param allowControl whether {@link lasco.JavaLaSCO} may change them
     * @param chunks the pieces of their text
     */
    public Policies(String version, boolean allowControl, String... chunks) {
        Startup.prepareGuards();
        this.version = version;
        this.allowControl = allowControl;
        this.chunks = chunks.clone();
        synchronized (ALL) {
            ALL.put(this, Boolean.TRUE);
        }
    }

    /** Hands the engine the policies of every wrap that has run so far. */
    static void registerAll() {
        List<Policies> all;
        synchronized (ALL) {
            all = new ArrayList<>(ALL.keySet());
        }
        for (Policies policies : all) {
            policies.group();
        }
    }

    synchronized long group() {
        if (group == 0) {
            if (!Build.VERSION.equals(version)) {
                throw new SecurityException("this code was wrapped by lasco-javac " + version
                        + ", but the runtime jar is of version " + Build.VERSION + "; use the jar that wrap wrote");
            }
            Engine.start();
            StringBuilder text = new StringBuilder();
            for (String chunk : chunks) {
                text.append(chunk);
            }
            group = Resource.own(this, Native.compile(text.toString(), allowControl));
        }
        return group;
    }
}
