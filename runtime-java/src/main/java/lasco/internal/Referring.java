package lasco.internal;

/** Declares {@code Reference.refersTo} for the Java 8 compiler; where the JDK has the method, that one wins. */
interface Referring {
    default boolean refersTo(Object object) {
        throw new NoSuchMethodError("Reference.refersTo");
    }
}
