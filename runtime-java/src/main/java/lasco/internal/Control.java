package lasco.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import lasco.PolicyViolationException;

/** Does the work of {@link lasco.JavaLaSCO}. The engine decides what a program may control. */
public final class Control {
    /** A class of its own, so that {@link Startup} can initialise it. */
    static final class Met {
        static final Set<String> CALLERS = ConcurrentHashMap.newKeySet();

        private Met() {
        }
    }

    private Control() {
    }

    /**
     * Serves {@link lasco.JavaLaSCO#addPolicy}.
     *
     * @param name the policy's name
     * @param text its text
     */
    public static void add(String name, String text) {
        meetCaller();
        Native.add(name, text);
    }

    /**
     * Serves {@link lasco.JavaLaSCO#deletePolicy}.
     *
     * @param policy the policy's name
     */
    public static void delete(String policy) {
        meetCaller();
        Engine.delete(policy);
    }

    /**
     * Serves {@link lasco.JavaLaSCO#clearHistory}.
     *
     * @param policy the policy's name
     */
    public static void clear(String policy) {
        meetCaller();
        Native.clear(policy);
    }

    /**
     * Serves {@link lasco.JavaLaSCO#checkAllHistory}.
     *
     * @param policy the policy's name
     */
    public static void checkHistory(String policy) {
        meetCaller();
        String violation = Native.firstViolation(policy);
        if (violation != null) {
            throw Violations.atCaller(new PolicyViolationException(policy, violation), null);
        }
    }

    /**
     * Serves {@link lasco.JavaLaSCO#addEvent} and {@link lasco.JavaLaSCO#checkEvent}.
     *
     * @param policy the policy's name
     * @param source the caller
     * @param target the callee
     * @param name the event's name
     * @param attributes its other attributes
     * @param enforce whether a violation is refused and reported
     */
    public static void submit(String policy, Object source, Object target, String name, Map<String, ?> attributes,
            boolean enforce) {
        Objects.requireNonNull(policy, "policy");
        Objects.requireNonNull(source, "source");
        Objects.requireNonNull(target, "target");
        Objects.requireNonNull(name, "name");
        List<String> names = new ArrayList<>();
        List<Object> values = new ArrayList<>();
        for (Map.Entry<String, ?> attribute : attributes.entrySet()) {
            if (!"returned".equals(attribute.getKey()) || Boolean.TRUE.equals(attribute.getValue())) {
                names.add(Objects.requireNonNull(attribute.getKey(), "an attribute's name"));
                values.add(attribute.getValue());
            }
        }
        StackTraceElement caller = meetCaller();
        String file = caller.getFileName() == null ? caller.getClassName() : caller.getFileName();
        int line = Math.max(0, caller.getLineNumber());
        long group = Native.controlled(policy);
        Site sourceState;
        Site targetState;
        Site events;
        try {
            sourceState = new Site(Native.site(group, file, line, null, null, null, new String[0]), null, 0);
            targetState = new Site(Native.site(group, file, line, null, null, null, new String[0]), null, 0);
            events = new Site(Native.site(group, file, line, name, null, null, names.toArray(new String[0])), name,
                    names.size());
        } finally {
            Native.free(group);
        }
        // Nothing else shows the states of these objects to the policy's isolated nodes.
        begin(sourceState, source, enforce).check();
        begin(targetState, target, enforce).check();
        Check check = begin(events, target, enforce);
        if (source instanceof Class) {
            check.sourceClass((Class<?>) source);
        } else {
            check.source(source);
        }
        for (Object value : values) {
            check.value(value);
        }
        check.check();
    }

    private static Check begin(Site site, Object target, boolean enforce) {
        Check check = enforce ? Check.begin(site) : Check.begin(site).unenforced();
        return target instanceof Class ? check.targetClass((Class<?>) target) : check.target(target);
    }

    /** Makes the policies compiled into the caller known, even before their first check, and returns its frame. */
    private static StackTraceElement meetCaller() {
        Engine.start();
        StackTraceElement[] frames = Callers.frames(new Throwable(), null);
        for (StackTraceElement frame : frames) {
            if (!Met.CALLERS.contains(frame.getClassName())) {
                initialiseCompanion(frame.getClassName(), Thread.currentThread().getContextClassLoader());
                initialiseCompanion(frame.getClassName(), Control.class.getClassLoader());
                Met.CALLERS.add(frame.getClassName());
            }
        }
        Policies.registerAll();
        return frames.length > 0 ? frames[0] : new StackTraceElement("unknown", "unknown", null, 0);
    }

    private static void initialiseCompanion(String className, ClassLoader loader) {
        try {
            Callers.sitesOf(Class.forName(className, false, loader));
        } catch (ClassNotFoundException | LinkageError unseen) {
            // That loader does not see the class. Its policies become known at their first check.
            Errors.rethrow(VirtualMachineError.class, unseen);
        }
    }
}
