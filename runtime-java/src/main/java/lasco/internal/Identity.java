package lasco.internal;

import java.lang.ref.PhantomReference;
import java.lang.ref.WeakReference;

/**
 * The id of one object, which it does not keep alive. Unlike a weak reference, a phantom one lasts through
 * finalization, so an object keeps its history in its finalizer.
 */
final class Identity extends PhantomReference<Object> implements Referring {
    private static final int FIRST_WITH_REFERS_TO = 16;
    private static final boolean HAS_REFERS_TO = hasRefersTo();

    final long id;
    final int hash;
    boolean constructing;
    /** Null until the first event on the object under a local policy. */
    volatile Step step;
    /** The handle that keeps the object's history after the object is gone. */
    volatile WeakReference<WeakSource> handle;
    /** Stands in where the JDK cannot tell what a phantom reference refers to. */
    private final WeakReference<Object> weak;

    Identity(Object object, int hash, long id) {
        super(HAS_REFERS_TO ? object : null, null);
        this.id = id;
        this.hash = hash;
        weak = HAS_REFERS_TO ? null : new WeakReference<>(object);
    }

    boolean isOf(Object object) {
        return HAS_REFERS_TO ? refersTo(object) : weak.get() == object;
    }

    /** Like {@link #isOf}, for what may be a handle. */
    boolean isOfSource(Object source) {
        return source instanceof WeakSource ? ((WeakSource) source).identity == this : isOf(source);
    }

    static int hashOfSource(Object source) {
        return source instanceof WeakSource ? ((WeakSource) source).identity.hash : System.identityHashCode(source);
    }

    /** Whether the engine has all the events on the object. */
    boolean isSettled() {
        Step now = step;
        return now == null || now.path.length == 0;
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
