package lasco.internal;

/**
 * Keeps the operands of a call for the check of its return. A holder is an array with one slot for each operand, after
 * one for the tag of its site if it travels through {@link Operands}.
 */
public final class Holders {
    private Holders() {
    }

    /**
     * Makes a holder, and hands it to the first {@link #current}.
     *
     * @param tag the site's number in its file
     * @param operands how many it is to keep
     * @return the holder
     */
    public static Object[] open(int tag, int operands) {
        Object[] holder = new Object[operands + 1];
        holder[0] = tag;
        Operands.hold(holder);
        return holder;
    }

    /**
     * Takes the holder that {@link #open} or {@link #store} has just handed on.
     *
     * @param tag that of the holder
     * @return the holder
     */
    public static Object[] current(int tag) {
        // The class of a `new` is initialised in between, and what fails there may leave its own holder behind.
        for (int i = 0; i < Operands.SIZE; i++) {
            Object held = Operands.held();
            if (held instanceof Object[] && ((Object[]) held).length > 1 && isTag(((Object[]) held)[0], tag)) {
                return (Object[]) held;
            }
        }
        throw lost();
    }

    /**
     * Keeps an operand, and hands a holder from {@link #open} on unless it is now full.
     *
     * @param holder the holder
     * @param slot the operand's place, counted from 1
     * @param value the operand
     */
    public static void store(Object[] holder, int slot, Object value) {
        holder[slot] = value;
        if (holder[0] != null && slot < holder.length - 1) {
            Operands.hold(holder);
        }
    }

    /**
     * Makes a holder for the calling frame, where no variable can be declared. This is slow.
     *
     * @param sites those of the calling class
     * @param tag the site's number in its file
     * @param operands how many it is to keep
     * @return the holder
     */
    public static Object[] park(Sites sites, int tag, int operands) {
        Startup.prepare();
        Object[] holder = new Object[operands + 1];
        Parking.put(tag, holder);
        return holder;
    }

    /**
     * Finds the holder that the calling frame has parked.
     *
     * @param sites as for {@link #park}
     * @param tag as for {@link #park}
     * @param isLastUse whether to let go of it
     * @return the holder
     */
    public static Object[] parked(Sites sites, int tag, boolean isLastUse) {
        Object[] holder = Parking.find(tag, isLastUse);
        if (holder == null) {
            throw lost();
        }
        return holder;
    }

    private static boolean isTag(Object value, int tag) {
        return value instanceof Integer && (Integer) value == tag;
    }

    private static SecurityException lost() {
        return new SecurityException("LaSCO cannot check the return of a call, because its operands are lost");
    }
}
