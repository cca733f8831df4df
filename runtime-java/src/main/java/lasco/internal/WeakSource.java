package lasco.internal;

import java.lang.ref.WeakReference;

/** Stands for the {@code this} of a lambda that does not capture it. Its id and class outlast the object. */
final class WeakSource extends WeakReference<Object> {
    final Class<?> type;
    final Identity identity;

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

    private static WeakSource current(Identity identity) {
        WeakReference<WeakSource> handle = identity.handle;
        return handle == null ? null : handle.get();
    }
}
