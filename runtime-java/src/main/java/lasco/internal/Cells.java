package lasco.internal;

/** How values cross to the engine: as a kind and 64 bits. Strings and sets lie there already, and go by index. */
final class Cells {
    static final int UNDEFINED = 0;
    static final int BOOLEAN = 1;
    static final int INTEGER = 2;
    static final int REAL = 3;
    static final int INTERNED = 4;
    static final int TEMPORARY = 5;
    /** A value that is dear to find or runs user code. The engine asks for it if the others do not decide. */
    static final int DEFERRED = 6;
    /** Never sent: the kind is that of an object, which is kept beside the cell. */
    static final int OBJECT = -1;

    private Cells() {
    }

    /** The string that a value is in a policy, or null if it is none or needs a {@code toString}. */
    static String textOf(Object value) {
        if (value instanceof String) {
            return (String) value;
        }
        if (value instanceof Enum) {
            return ((Enum<?>) value).name();
        }
        return value instanceof Character ? Strings.of((Character) value) : null;
    }

    /** The kind of a value that has no {@link #textOf}. */
    static int kindOf(Object value) {
        if (value == null) {
            return UNDEFINED;
        }
        if (value instanceof Integer || value instanceof Long || value instanceof Short || value instanceof Byte) {
            return INTEGER;
        }
        if (value instanceof Boolean) {
            return BOOLEAN;
        }
        return value instanceof Double || value instanceof Float ? REAL : DEFERRED;
    }

    /** The bits of a value with this {@link #kindOf}. */
    static long bitsOf(Object value, int kind) {
        if (kind == INTEGER) {
            return ((Number) value).longValue();
        }
        if (kind == REAL) {
            return Double.doubleToRawLongBits(((Number) value).doubleValue());
        }
        return kind == BOOLEAN && (Boolean) value ? 1 : 0;
    }
}
