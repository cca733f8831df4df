package lasco.internal;

/** The functions of the JNI library. {@link Engine#start} comes before any of them. */
final class Native {
    /** Verdicts of {@link #check}. A positive one asks for the deferred input of that number, counted from 1. */
    static final int ALLOWED = 0;
    static final int REFUSED = -1;
    static final int LOGGED = -2;
    static final int OUT_OF_MEMORY = -3;

    /** Options of {@link #check}. */
    static final int SAME_OBJECT = 1;
    static final int UNREMEMBERED = 2;
    static final int UNENFORCED = 4;

    /** How many inputs {@link #check} takes as arguments, and the bits that the kind of each one has. */
    static final int INLINE_INPUTS = 6;
    static final int KIND_BITS = 4;

    private Native() {
    }

    static native String version();

    /** Takes the system properties, each null if unset. */
    static native void configure(String mode, String report, String record, String memory);

    /** Prints a warning, unless the same text was printed before. */
    static native void warn(String text);

    /** Frees what {@link #compile}, {@link #controlled}, {@link #site}, {@link #plan} or {@link #workspace} made. */
    static native void free(long pointer);

    /** Registers the policies of one wrap, and returns them as a group. */
    static native long compile(String text, boolean allowControl);

    /** The group of the policies with this name, if the program may control them. */
    static native long controlled(String name);

    static native void add(String name, String text);

    static native void delete(String name);

    static native void clear(String name);

    /** The text of the first violation in the histories of the policies with this name, or null. */
    static native String firstViolation(String name);

    /** A site of events, or of states if {@code name} is null. Null {@code pieces} are all edges or isolated nodes. */
    static native long site(long group, String file, int line, String name, String pieces, String[] values);

    /** Whether a group has all the policies of a site. */
    static native boolean covers(long group, long site);

    /** The fields that a site may read of its source or target, or null if nothing about that end matters. */
    static native String[] fields(long site, boolean target);

    /**
     * Specialises a site for the classes of its ends, or returns 0 if nothing can fit them. An end is given as its
     * classes, its own first (null for any class), and as those of the site's {@link #fields} that it has.
     */
    static native long plan(long site, String[] sourceClasses, boolean sourceIsClass, String[] sourceFields,
            String[] targetClasses, boolean targetIsClass, String[] targetFields);

    /** Whether the source's and the target's id are needed, then the origin and the index of each input. */
    static native int[] needs(long plan);

    static native long workspace();

    /** Copies a string to a workspace and returns its index among the interned or the temporary values. */
    static native int string(long workspace, String text, boolean intern);

    static native void dropStrings(long workspace);

    static native void dropTemporaries(long workspace);

    /** Pushes cells on a workspace's stack of elements. */
    static native void push(long workspace, long[] cells, int count);

    /** Pops elements, and returns the index of their set among the temporary values. */
    static native int set(long workspace, int count);

    static native int check(long workspace, long plan, long source, long target, int options, int kinds,
            long input0, long input1, long input2, long input3, long input4, long input5);

    static native int checkCells(long workspace, long plan, long source, long target, int options, long[] cells);

    /** Policy name and text of each violation that the last check in a workspace found. */
    static native String[] violations(long workspace);

    static native void forget(long[] ids, int count);

    /** Says that the memory limit is reached, and what holds the memory. */
    static native String memoryMessage();
}
