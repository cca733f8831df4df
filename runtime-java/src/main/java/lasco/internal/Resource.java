package lasco.internal;

import java.lang.ref.PhantomReference;
import java.lang.ref.ReferenceQueue;
import java.util.HashSet;
import java.util.Set;

/** Native memory that lives as long as a Java object. It is freed when more is taken, so no thread is needed. */
final class Resource extends PhantomReference<Object> {
    private static final ReferenceQueue<Object> ORPHANS = new ReferenceQueue<>();
    private static final Set<Resource> ALL = new HashSet<>();

    private final long pointer;

    private Resource(Object owner, long pointer) {
        super(owner, ORPHANS);
        this.pointer = pointer;
    }

    /** Ties a pointer to its owner, which must stay reachable whenever the pointer is in use. */
    static synchronized long own(Object owner, long pointer) {
        for (Resource orphan = (Resource) ORPHANS.poll(); orphan != null; orphan = (Resource) ORPHANS.poll()) {
            ALL.remove(orphan);
            Native.free(orphan.pointer);
        }
        if (pointer != 0) {
            ALL.add(new Resource(owner, pointer));
        }
        return pointer;
    }
}
