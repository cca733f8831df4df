package lasco.internal;

import java.util.Arrays;

/**
 * The inputs of one check as the engine takes them: cells of a kind and 64 bits. Strings and sets lie in the native
 * half of the workspace, and their cells hold an index. One thread uses it at a time.
 */
final class Workspace {
    /** The kinds of cell. */
    static final int UNDEFINED = 0;
    static final int BOOLEAN = 1;
    static final int INTEGER = 2;
    static final int REAL = 3;
    static final int INTERNED = 4;
    static final int TEMPORARY = 5;
    /** A value that is dear to find or runs user code. The engine asks for it if the others do not decide. */
    static final int DEFERRED = 6;

    final long pointer = Resource.own(this, Native.workspace());
    private final Strings strings = new Strings(pointer);
    private long[] cells = new long[2 * Native.INLINE_INPUTS];
    private Object[] deferred = new Object[Native.INLINE_INPUTS];
    private boolean hasTemporaries;
    private boolean hasDeferred;
    private Converter converter;

    void reserve(int count) {
        if (count > deferred.length) {
            cells = new long[2 * count];
            deferred = new Object[count];
        }
    }

    void set(int cell, int kind, long bits) {
        cells[2 * cell] = kind;
        cells[2 * cell + 1] = bits;
    }

    void setObject(int cell, Object value) {
        if (!encode(value, cells, 2 * cell)) {
            set(cell, DEFERRED, 0);
            deferred[cell] = value;
            hasDeferred = true;
        }
    }

    /** Writes the cell of a value that is cheap to find, or returns false. */
    boolean encode(Object value, long[] into, int at) {
        if (value instanceof String) {
            encodeString((String) value, into, at);
        } else if (value == null) {
            into[at] = UNDEFINED;
        } else if (value instanceof Integer || value instanceof Long || value instanceof Short
                || value instanceof Byte) {
            into[at] = INTEGER;
            into[at + 1] = ((Number) value).longValue();
        } else if (value instanceof Enum) {
            encodeString(((Enum<?>) value).name(), into, at);
        } else if (value instanceof Boolean) {
            into[at] = BOOLEAN;
            into[at + 1] = (Boolean) value ? 1 : 0;
        } else if (value instanceof Double || value instanceof Float) {
            into[at] = REAL;
            into[at + 1] = Double.doubleToRawLongBits(((Number) value).doubleValue());
        } else if (value instanceof Character) {
            encodeString(Strings.of((Character) value), into, at);
        } else {
            return false;
        }
        return true;
    }

    /** Asks the engine for its verdict on the first {@code count} cells, finding deferred values as it needs them. */
    int check(long plan, int options, int count) {
        int verdict = ask(plan, options, count);
        while (verdict > 0) {
            resolve(verdict - 1);
            verdict = ask(plan, options, count);
        }
        return verdict;
    }

    /** Lets go of all that the last check held. */
    void clear() {
        if (hasDeferred) {
            Arrays.fill(deferred, null);
            hasDeferred = false;
        }
        if (hasTemporaries) {
            Native.dropTemporaries(pointer);
            hasTemporaries = false;
        }
        strings.dropIfFull();
    }

    private int ask(long plan, int options, int count) {
        long[] all = cells;
        if (count > Native.INLINE_INPUTS) {
            return Native.checkCells(pointer, plan, options, all);
        }
        // Cells past the count hold what earlier checks left, and the engine does not look at them.
        long kinds = all[0] | all[2] << Native.KIND_BITS | all[4] << 2 * Native.KIND_BITS
                | all[6] << 3 * Native.KIND_BITS | all[8] << 4 * Native.KIND_BITS | all[10] << 5 * Native.KIND_BITS;
        return Native.check(pointer, plan, options, (int) kinds,
                all[1], all[3], all[5], all[7], all[9], all[11]);
    }

    private void resolve(int cell) {
        if (converter == null) {
            converter = new Converter(this);
        }
        hasTemporaries = true;
        // The same argument may be an input twice, and its toString should run once.
        Object value = deferred[cell];
        converter.convert(value, cells, 2 * cell);
        for (int other = 0; other < deferred.length; other++) {
            if (deferred[other] == value) {
                set(other, (int) cells[2 * cell], cells[2 * cell + 1]);
            }
        }
    }

    private void encodeString(String text, long[] into, int at) {
        int index = strings.indexOf(text);
        if (index == Strings.NOT_INTERNED) {
            hasTemporaries = true;
            into[at + 1] = Native.string(pointer, text, false);
            into[at] = TEMPORARY;
        } else {
            into[at] = INTERNED;
            into[at + 1] = index;
        }
    }
}
