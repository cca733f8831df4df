package lasco.internal;

import java.lang.ref.WeakReference;

/** Stands for the {@code this} of a lambda that does not capture it. Its id and class outlast the object. */
final class WeakSource extends WeakReference<Object> {
    final Identity identity;
    private final Class<?> type;

    private WeakSource(Object self, Identity identity) {
        super(self);
        type = self.getClass();
        this.identity = identity;
    }

    static WeakSource of(Object self) {
        Identity identity = Identities.of(self, Check.lane());
        WeakSource handle = current(identity);
        if (handle != null) {
            return handle;
        }
        synchronized (identity) {
            handle = current(identity);
            if (handle == null) {
                handle = new WeakSource(self, identity);
                identity.handle = new WeakReference<>(handle);
            }
            return handle;
        }
    }

    /** The class of an instance, or of the one that a handle stands for. */
    static Class<?> typeOf(Object source) {
        return source instanceof WeakSource ? ((WeakSource) source).type : source.getClass();
    }

    /** An instance, or the one that a handle stands for, which is null once it is collected. */
    static Object objectOf(Object source) {
        return source instanceof WeakSource ? ((WeakSource) source).get() : source;
    }

    private static WeakSource current(Identity identity) {
        WeakReference<WeakSource> handle = identity.handle;
        return handle == null ? null : handle.get();
    }
}
