package lasco.internal;

import java.lang.ref.PhantomReference;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;

/** The id of one object, which it does not keep alive. */
final class Identity {
    private static final int FIRST_WITH_REFERS_TO = 16;
    private static final boolean HAS_REFERS_TO = hasRefersTo();

    final long id;
    final int hash;
    boolean constructing;
    /** The handle that keeps the object's history after the object is gone. */
    volatile WeakReference<WeakSource> handle;
    private final Reference<Object> reference;

    /** Declares {@code Reference.refersTo} for the Java 8 compiler; where the JDK has the method, that one wins. */
    private interface Comparing {
        default boolean refersTo(Object object) {
            throw new NoSuchMethodError("Reference.refersTo");
        }
    }

    /** Unlike a weak reference it lasts through finalization, so an object keeps its history in its finalizer. */
    private static final class Phantom extends PhantomReference<Object> implements Comparing {
        Phantom(Object object) {
            super(object, null);
        }
    }

    Identity(Object object, int hash, long id) {
        this.id = id;
        this.hash = hash;
        reference = HAS_REFERS_TO ? new Phantom(object) : new WeakReference<>(object);
    }

    boolean isOf(Object object) {
        return HAS_REFERS_TO ? ((Phantom) reference).refersTo(object) : reference.get() == object;
    }

    /** Like {@link #isOf}, for what may be a handle. */
    boolean isOfSource(Object source) {
        return source instanceof WeakSource ? ((WeakSource) source).identity == this : isOf(source);
    }

    static int hashOfSource(Object source) {
        return source instanceof WeakSource ? ((WeakSource) source).identity.hash : System.identityHashCode(source);
    }

    /** Whether no event can name the object again. */
    boolean isGone() {
        if (!isOf(null)) {
            return false;
        }
        WeakReference<WeakSource> last = handle;
        return last == null || last.get() == null;
    }

    private static boolean hasRefersTo() {
        String version = System.getProperty("java.specification.version", "1.8");
        return version.indexOf('.') < 0 && Integer.parseInt(version) >= FIRST_WITH_REFERS_TO;
    }
}
