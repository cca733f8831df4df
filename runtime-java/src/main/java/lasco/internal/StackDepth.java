package lasco.internal;

import java.lang.reflect.Method;
import java.util.function.Consumer;

/** Counts the frames of this thread. A stack trace would not do, since the JVM cuts it short at 1,024 frames. */
final class StackDepth implements Consumer<Object> {
    private static volatile Counter counter;

    private int frames;

    /** A way to count. */
    private interface Counter {
        int count();
    }

    /** Uses {@code StackWalker} by reflection, since Java 8 has none. */
    private static final class Walker implements Counter {
        private final Object walker;
        private final Method forEach;

        Walker(Class<?> type) throws ReflectiveOperationException {
            walker = type.getMethod("getInstance").invoke(null);
            forEach = type.getMethod("forEach", Consumer.class);
        }

        @Override
        public int count() {
            StackDepth depth = new StackDepth();
            try {
                forEach.invoke(walker, depth);
            } catch (ReflectiveOperationException failure) {
                throw uncountable(failure);
            }
            return depth.frames;
        }
    }

    /** Java 8 shows the whole stack only to a security manager, which need not be installed. */
    private static final class Context extends SecurityManager implements Counter {
        @Override
        public int count() {
            return getClassContext().length;
        }
    }

    private StackDepth() {
    }

    /** The number of frames, plus a constant. */
    static int measure() {
        Startup.requireStack();
        Counter known = counter;
        if (known == null) {
            Startup.requireRoom();
            known = newCounter();
            counter = known;
        }
        return known.count();
    }

    @Override
    public void accept(Object frame) {
        frames++;
    }

    private static Counter newCounter() {
        try {
            return new Walker(Class.forName("java.lang.StackWalker"));
        } catch (ClassNotFoundException beforeJava9) {
            return new Context();
        } catch (ReflectiveOperationException failure) {
            throw uncountable(failure);
        }
    }

    private static SecurityException uncountable(ReflectiveOperationException failure) {
        Errors.rethrow(Error.class, failure);
        return new SecurityException("LaSCO cannot check the return of a call, as it cannot walk the stack", failure);
    }
}
