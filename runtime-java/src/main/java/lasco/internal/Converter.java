package lasco.internal;

import java.lang.reflect.Array;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Collection;
import java.util.Objects;
import java.util.concurrent.atomic.DoubleAccumulator;
import java.util.concurrent.atomic.DoubleAdder;

/** Finds the values that may run user code: sets, big numbers and whatever has only a {@code toString}. */
final class Converter {
    /** Deeper sets are undefined, so a collection that holds itself ends at once. */
    private static final int DEEPEST_SET = 32;
    private static final int BATCH = 128;
    private static final int DECIMAL = 10;
    /** What user code can be asked of a value. */
    private static final int TEXT = 0;
    private static final int ELEMENTS = 1;
    private static final int SIZE = 2;
    private static final int NUMBER = 3;

    private final Workspace workspace;
    /** Elements that wait to be pushed. */
    private final long[] elements = new long[2 * BATCH];
    private int waiting;
    private boolean mayStringify;
    /** The class of the exception that user code threw for the value in hand, or null. */
    private String failure;

    Converter(Workspace workspace) {
        this.workspace = workspace;
    }

    /** Writes the cell of any value. An exception from user code makes it undefined, and an error fails the check. */
    void convert(Object value, long[] into, int at) {
        if (value instanceof Unreadable) {
            throw ((Unreadable) value).failure();
        }
        waiting = 0;
        failure = null;
        boolean defined;
        int[] depth = Nesting.VALUES.enter();
        try {
            // A collection's iterator may pass the collection to checked code, so that recursion needs an end too.
            mayStringify = depth[0] == 1;
            defined = depth[0] <= 2 && write(value, into, at, 0);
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

    /** Null if user code gives null or throws. Only user code runs here, so no failure of ours passes for its own. */
    private Object ask(int question, Object value) {
        try {
            switch (question) {
                case TEXT:
                    return mayStringify ? value.toString() : null;
                case ELEMENTS:
                    return Objects.requireNonNull(((Collection<?>) value).toArray());
                case SIZE:
                    return ((Route.Measured) value).ownSize();
                default:
                    return plainNumber((Number) value);
            }
        } catch (Throwable thrown) {
            Errors.rethrow(Error.class, thrown);
            failure = thrown.getClass().getName();
            return null;
        }
    }

    private static void warn(Object value, String failure) {
        boolean isSize = value instanceof Route.Measured;
        Object culprit = isSize ? ((Route.Measured) value).value : value;
        String step = isSet(value) ? "reading the elements of a " : "the toString of a ";
        Native.warn((isSize ? "finding the size of a " : step) + culprit.getClass().getTypeName() + " threw "
                + failure + ", so its value is undefined");
    }

    private boolean write(Object value, long[] into, int at, int nesting) {
        if (value instanceof Route.Measured) {
            return writeSize((Route.Measured) value, into, at);
        }
        if (isSet(value)) {
            return writeSet(value, into, at, nesting);
        }
        if (isJdkNumber(value)) {
            return writeNumber(value, into, at);
        }
        Object text = ask(TEXT, value);
        return text != null && workspace.encode(text, into, at);
    }

    private boolean writeSize(Route.Measured measured, long[] into, int at) {
        Integer size = (Integer) ask(SIZE, measured);
        if (size == null || size >= 0) {
            return size != null && workspace.encode(size, into, at);
        }
        String text = isJdkNumber(measured.value) ? null : (String) ask(TEXT, measured.value);
        return text != null && workspace.encode(text.length(), into, at);
    }

    private boolean writeSet(Object value, long[] into, int at, int nesting) {
        if (nesting == DEEPEST_SET) {
            Native.warn("a " + value.getClass().getTypeName() + " holds itself or is nested more than " + DEEPEST_SET
                    + " deep, so its value is undefined");
            return false;
        }
        Object array = value instanceof Collection ? ask(ELEMENTS, value) : value;
        if (array == null) {
            return false;
        }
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

    private boolean writeNumber(Object value, long[] into, int at) {
        Object number = ask(NUMBER, value);
        if (number instanceof String) {
            into[at + 1] = Native.decimal(workspace.pointer, (String) number);
            into[at] = Cells.TEMPORARY;
            return true;
        }
        return number != null && workspace.encode(number, into, at);
    }

    /** A {@link Long}, a {@link Double} or a string of digits. */
    private static Object plainNumber(Number number) {
        // Not toString(), which a subclass is likely to override.
        if (number instanceof BigDecimal) {
            return ((BigDecimal) number).toEngineeringString();
        }
        if (number instanceof BigInteger) {
            return ((BigInteger) number).toString(DECIMAL);
        }
        if (number instanceof DoubleAdder || number instanceof DoubleAccumulator) {
            return number.doubleValue();
        }
        return number.longValue();
    }
}
