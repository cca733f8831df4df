package lasco.internal;

import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.util.Arrays;

/** Finds the user's frames, classes and companions. */
final class Callers {
    private static final int LAST_COMPANION_SUFFIX = 9;

    private static boolean hasReadFrames;

    private Callers() {
    }

    /** The stack of a throwable, from the first frame that is neither the runtime's nor the companion's. */
    static StackTraceElement[] frames(Throwable here, Class<?> companion) {
        if (!hasReadFrames) {
            Startup.requireRoom();
        }
        StackTraceElement[] frames = here.getStackTrace();
        hasReadFrames = true;
        int first = 0;
        while (first < frames.length && isOurs(frames[first].getClassName(), companion)) {
            first++;
        }
        return Arrays.copyOfRange(frames, first, frames.length);
    }

    /** Loads a class without initialising it. The name {@code ?} is the class whose code called the companion. */
    static Class<?> load(String name, Class<?> companion) {
        String className = name;
        if ("?".equals(name)) {
            StackTraceElement[] frames = frames(new Throwable(), companion);
            if (frames.length == 0) {
                throw new SecurityException("LaSCO needs stack traces to find the calling class; turn them on");
            }
            className = frames[0].getClassName();
        }
        return forName(className, false, companion.getClassLoader());
    }

    static void initialise(Class<?> type) {
        forName(type.getName(), true, type.getClassLoader());
    }

    /** The sites of the companion of a class's top-level class, or null if it has none. */
    static Sites sitesOf(Class<?> type) {
        Class<?> top = type;
        while (top.getEnclosingClass() != null) {
            top = top.getEnclosingClass();
        }
        for (int suffix = 0; suffix <= LAST_COMPANION_SUFFIX; suffix++) {
            String name = top.getName() + "_Lasco" + (suffix == 0 ? "" : Integer.toString(suffix));
            try {
                Sites sites = sitesIn(Class.forName(name, false, top.getClassLoader()));
                if (sites != null) {
                    return sites;
                }
            } catch (ReflectiveOperationException absent) {
                // A companion takes a later suffix whenever the text of a source holds the earlier ones.
                Errors.rethrow(Error.class, absent);
            }
        }
        return null;
    }

    /** Null if the class is no companion. Its methods may name missing classes, so its constructor sets it up. */
    private static Sites sitesIn(Class<?> companion) throws ReflectiveOperationException {
        for (Field field : companion.getDeclaredFields()) {
            if (field.getType() == Sites.class) {
                Startup.requireRoom();
                field.setAccessible(true);
                if (field.get(null) == null) {
                    Constructor<?> constructor = companion.getDeclaredConstructor();
                    constructor.setAccessible(true);
                    constructor.newInstance();
                }
                return (Sites) field.get(null);
            }
        }
        return null;
    }

    private static Class<?> forName(String name, boolean initialise, ClassLoader loader) {
        try {
            return Class.forName(name, initialise, loader);
        } catch (ClassNotFoundException missing) {
            // This is what the call itself would throw.
            Error error = new NoClassDefFoundError(name.replace('.', '/'));
            error.initCause(missing);
            throw error;
        }
    }

    private static boolean isOurs(String className, Class<?> companion) {
        return className.startsWith("lasco.internal.") || "lasco.JavaLaSCO".equals(className)
                || companion != null && className.startsWith(companion.getName());
    }
}
