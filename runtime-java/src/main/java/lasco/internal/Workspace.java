package lasco.internal;

import java.util.Arrays;

/** The {@link Cells} of one check. Its native half holds their strings and sets. One thread uses it at a time. */
final class Workspace {
    private static final int LONGEST_COMPARED = 128;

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
            deferred[cell] = value;
            hasDeferred = true;
        }
    }

    /** Writes the cell of a value that is cheap to find, or returns false. */
    boolean encode(Object value, long[] into, int at) {
        String text = Cells.textOf(value);
        if (text != null) {
            encodeString(text, into, at);
            return true;
        }
        int kind = Cells.kindOf(value);
        into[at] = kind;
        into[at + 1] = Cells.bitsOf(value, kind);
        return kind != Cells.DEFERRED;
    }

    /** Whether the inputs of the last check can be compared with later ones. A value that was converted cannot. */
    boolean isComparable(int count) {
        for (int cell = 0; cell < count; cell++) {
            long kind = cells[2 * cell];
            if (deferred[cell] != null || kind > Cells.INTERNED
                    || kind == Cells.INTERNED && strings.get((int) cells[2 * cell + 1]).length() > LONGEST_COMPARED) {
                return false;
            }
        }
        return true;
    }

    /** What a cell held at the last check. */
    Answer.Reading reading(int cell) {
        int kind = (int) cells[2 * cell];
        long bits = cells[2 * cell + 1];
        return new Answer.Reading(kind, bits, kind == Cells.INTERNED ? strings.get((int) bits) : null);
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

    /** Asks the engine for its verdict on the first {@code count} cells. */
    long ask(long plan, int options, int count) {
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

    /** Finds a deferred value, which may run user code. */
    void resolve(int cell) {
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
            into[at] = Cells.TEMPORARY;
        } else {
            into[at] = Cells.INTERNED;
            into[at + 1] = index;
        }
    }
}
