package lasco.internal;

import java.lang.reflect.Array;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Collection;
import java.util.concurrent.atomic.DoubleAccumulator;
import java.util.concurrent.atomic.DoubleAdder;

/** Finds the values that may run user code: sets, big numbers and whatever has only a {@code toString}. */
final class Converter {
    /** Deeper sets are undefined, so a collection that holds itself ends at once. */
    private static final int DEEPEST_SET = 32;
    private static final int BATCH = 128;
    private static final int DECIMAL = 10;

    private final Workspace workspace;
    /** Elements that wait to be pushed. */
    private final long[] elements = new long[2 * BATCH];
    private int waiting;
    private boolean mayStringify;

    Converter(Workspace workspace) {
        this.workspace = workspace;
    }

    /** Writes the cell of any value. What user code throws makes it undefined. */
    void convert(Object value, long[] into, int at) {
        waiting = 0;
        boolean defined = false;
        Throwable failure = null;
        int[] depth = Nesting.VALUES.enter();
        try {
            // A collection's iterator may pass the collection to checked code, so that recursion needs an end too.
            mayStringify = depth[0] == 1;
            defined = depth[0] <= 2 && write(value, into, at, 0);
        } catch (Throwable thrown) {
            failure = thrown;
        } finally {
            depth[0]--;
        }
        if (!defined) {
            into[at] = Cells.UNDEFINED;
        }
        if (failure != null) {
            warn(value, failure);
        }
    }

    private static void warn(Object value, Throwable failure) {
        boolean isSize = value instanceof Route.Measured;
        Object culprit = isSize ? ((Route.Measured) value).value : value;
        String step = isSet(value) ? "reading the elements of a " : "the toString of a ";
        Native.warn((isSize ? "finding the size of a " : step) + culprit.getClass().getTypeName() + " threw "
                + failure.getClass().getName() + ", so its value is undefined");
    }

    private boolean write(Object value, long[] into, int at, int nesting) {
        if (value instanceof Route.Measured) {
            return writeSize((Route.Measured) value, into, at);
        }
        if (isSet(value)) {
            return writeSet(value, into, at, nesting);
        }
        if (isJdkNumber(value)) {
            return writeNumber((Number) value, into, at);
        }
        String text = mayStringify ? value.toString() : null;
        return text != null && workspace.encode(text, into, at);
    }

    private boolean writeSize(Route.Measured measured, long[] into, int at) {
        int size = measured.ownSize();
        if (size >= 0) {
            return workspace.encode(size, into, at);
        }
        String text = mayStringify && !isJdkNumber(measured.value) ? measured.value.toString() : null;
        return text != null && workspace.encode(text.length(), into, at);
    }

    private boolean writeSet(Object value, long[] into, int at, int nesting) {
        if (nesting == DEEPEST_SET) {
            Native.warn("a " + value.getClass().getTypeName() + " holds itself or is nested more than " + DEEPEST_SET
                    + " deep, so its value is undefined");
            return false;
        }
        Object array = value instanceof Collection ? ((Collection<?>) value).toArray() : value;
        int length = Array.getLength(array);
        for (int i = 0; i < length; i++) {
            if (!addElement(array instanceof Object[] ? ((Object[]) array)[i] : Array.get(array, i), nesting)) {
                return false;
            }
        }
        flush();
        into[at] = Cells.TEMPORARY;
        into[at + 1] = Native.set(workspace.pointer, length);
        return true;
    }

    private boolean addElement(Object element, int nesting) {
        if (!workspace.encode(element, elements, 2 * waiting)) {
            // A nested set uses the buffer and the engine's stack itself, and leaves the buffer empty.
            flush();
            if (!write(element, elements, 0, nesting + 1)) {
                return false;
            }
        }
        if (++waiting == BATCH) {
            flush();
        }
        return true;
    }

    private void flush() {
        if (waiting > 0) {
            Native.push(workspace.pointer, elements, waiting);
            waiting = 0;
        }
    }

    private static boolean isSet(Object value) {
        return value instanceof Collection || value.getClass().isArray();
    }

    /** True for the JDK's numbers and their subclasses, but not for a user's own kind of {@link Number}. */
    private static boolean isJdkNumber(Object value) {
        if (!(value instanceof Number)) {
            return false;
        }
        for (Class<?> type = value.getClass(); type != Number.class; type = type.getSuperclass()) {
            if (type.getName().startsWith("java.")) {
                return true;
            }
        }
        return false;
    }

    private boolean writeNumber(Number number, long[] into, int at) {
        if (number instanceof BigDecimal || number instanceof BigInteger) {
            // Not toString(), which a subclass is likely to override.
            String digits = number instanceof BigDecimal
                    ? ((BigDecimal) number).toEngineeringString() : ((BigInteger) number).toString(DECIMAL);
            into[at] = Cells.TEMPORARY;
            into[at + 1] = Native.decimal(workspace.pointer, digits);
            return true;
        }
        if (number instanceof DoubleAdder || number instanceof DoubleAccumulator) {
            return workspace.encode(number.doubleValue(), into, at);
        }
        return workspace.encode(number.longValue(), into, at);
    }
}
