package lasco.internal;

import java.lang.reflect.Field;
import java.nio.ByteBuffer;

/** The functions of the JNI library. {@link Engine#start} comes before any of them. */
final class Native {
    /** Verdicts of {@link #check}. A small positive one asks for the deferred input of that number, counted from 1. */
    static final int ALLOWED = 0;
    static final int REFUSED = -1;
    static final int LOGGED = -2;
    static final int OUT_OF_MEMORY = -3;
    /** The event was rehearsed, and may be refused or add to history. */
    static final int UNSETTLED = -4;
    /** This and all above it mean allowed, and hold what an {@link Answer} needs. */
    static final long REPEATABLE = 1L << 62;

    /** Options of {@link #check}. */
    static final int UNREMEMBERED = 1;
    static final int UNENFORCED = 2;
    static final int REHEARSED = 4;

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

    /**
     * A site of events, or of states if {@code name} is null. Null {@code pieces} are all edges or isolated nodes.
     * {@code trusted} lists the policies that remember its events and never refuse them, and is null if none does.
     */
    static native long site(long group, String file, int line, String name, String pieces, String trusted,
            String[] values);

    /** Whether a group has all the policies of a site. */
    static native boolean covers(long group, long site);

    /** The fields that a site may read of its source or target, or null if nothing about that end matters. */
    static native String[] fields(long site, boolean target);

    /**
     * Specialises a site for the classes of its ends, or returns 0 if nothing can fit them. An end is given as its
     * classes, its own first (null if it does not matter), and as those of the site's {@link #fields} that it has.
     */
    static native long plan(long site, String[] sourceClasses, boolean sourceIsClass, String[] sourceFields,
            String[] targetClasses, boolean targetIsClass, String[] targetFields);

    /** Whether nothing can fit when an instance of this class is at one end, whatever is at the other. */
    static native boolean ignores(long site, boolean target, String[] classes, String[] fields);

    /**
     * Whether ids must last beyond the check, whether a rehearsal can do without the id of the source and of the
     * target, whether events bear on the target's {@link Step} and whether they have {@link Steps}; then the origin and
     * the index of each input.
     */
    static native int[] needs(long plan);

    /** For each input, the {@link Route} from its origin to it. */
    static native String[] routes(long plan);

    /** Reads an instance field of a reference type. */
    static native Object objectField(Field field, Object owner);

    /** Reads an instance field whose type has this letter in a signature, as the bits of a cell. */
    static native long primitiveField(Field field, Object owner, char letter);

    /** The engine's counts of changes to history. */
    static native ByteBuffer counters();

    static native long workspace();

    /** Copies a string to a workspace and returns its index among the interned or the temporary values. */
    static native int string(long workspace, String text, boolean intern);

    /** Reads a decimal number and returns its index among the temporary values. */
    static native int decimal(long workspace, String digits);

    static native void dropStrings(long workspace);

    static native void dropTemporaries(long workspace);

    /** Pushes cells on a workspace's stack of elements. */
    static native void push(long workspace, long[] cells, int count);

    /** Pops elements, and returns the index of their set among the temporary values. */
    static native int set(long workspace, int count);

    static native long check(long workspace, long plan, int options, int kinds,
            long input0, long input1, long input2, long input3, long input4, long input5);

    static native long checkCells(long workspace, long plan, int options, long[] cells);

    /** The number of an object's state under the local policies, 0 if it has no history, or -1 if it has much. */
    static native int state(long id);

    /** Remembers events unchecked. Each is a plan, 1 if the source is the target, and the kind and bits of a value. */
    static native void replay(long target, long[] path, int length);

    /** Why the last check was not allowed: the policy and the text of each violation, or the lack of memory. */
    static native String[] findings(long workspace);

    static native void forget(long[] ids, int count);
}
