package lasco.internal;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;

/** Decides whether an object shows its state at the end of a constructor or at an assignment. */
final class StateSite {
    private final Class<?> constructed;
    private final boolean delegate;
    private final List<String> fields;
    private final String owner;
    private final boolean awaits;
    private final Map<Class<?>, Boolean> leftToSubclass = new WeakHashMap<>();
    private volatile Shape awaited;

    StateSite(Map<String, String> tokens, Class<?> companion) {
        String className = tokens.get("class");
        constructed = className == null ? null : Callers.load(className, companion);
        delegate = tokens.containsKey("delegate");
        String assigned = tokens.get("field");
        fields = assigned == null ? Collections.<String>emptyList() : Arrays.asList(assigned.split(","));
        owner = tokens.get("owner");
        awaits = tokens.containsKey("awaits");
    }

    int valueCount() {
        return fields.size();
    }

    /** Which value this site assigns to that field, or -1. A field that hides the assigned one keeps its own. */
    int valueOf(FieldReader reader) {
        boolean hides = owner != null && !owner.equals(reader.declarer);
        return hides ? -1 : fields.indexOf(reader.name);
    }

    /** Whether this is an assignment to an object or a class that has not shown its first state yet. */
    boolean isEarly(Class<?> targetClass, Object target) {
        if (fields.isEmpty()) {
            return false;
        }
        if (targetClass != null) {
            return awaits && !isInitialised(targetClass);
        }
        Identity identity = Identities.find(target);
        return identity != null && identity.constructing;
    }

    boolean endsConstruction(Site site, Object self) {
        if (self.getClass() != constructed && isLeftToSubclass(site, self.getClass())) {
            return false;
        }
        return !delegate || !isCalledByThis(site);
    }

    private boolean isInitialised(Class<?> type) {
        Shape shape = awaited;
        if (shape == null) {
            shape = Shape.of(type);
            awaited = shape;
        }
        if (!shape.initialised) {
            Callers.initialise(type);
        }
        return shape.initialised;
    }

    private boolean isCalledByThis(Site site) {
        StackTraceElement[] frames = Callers.frames(new Throwable(), site.companion);
        return frames.length > 1 && "<init>".equals(frames[1].getMethodName())
                && frames[1].getClassName().equals(constructed.getName());
    }

    private boolean isLeftToSubclass(Site site, Class<?> actual) {
        Boolean known;
        synchronized (this) {
            known = leftToSubclass.get(actual);
        }
        if (known == null) {
            known = hasWrappedSubclass(site, actual);
            synchronized (this) {
                leftToSubclass.put(actual, known);
            }
        }
        return known;
    }

    /** A subclass that was wrapped with other policies would never show the state to ours. */
    private boolean hasWrappedSubclass(Site site, Class<?> actual) {
        for (Class<?> type = actual; type != null && type != constructed; type = type.getSuperclass()) {
            Sites sites = Callers.sitesOf(type);
            if (sites != null && Native.covers(sites.policies.group(), site.pointer)) {
                return true;
            }
        }
        return false;
    }
}
