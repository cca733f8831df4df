package lasco.internal;

import java.lang.ref.WeakReference;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;

/**
 * What is looked up once for each class. It does not keep the class alive, and it carries the class's identity as an
 * object of the system, which differs from that of its {@link Class} instance.
 */
final class Shape extends WeakReference<Class<?>> {
    private static final Map<Class<?>, Shape> ALL = new WeakHashMap<>();
    private static final Object ABSENT = new Object();

    /** The class, its superclasses and its interfaces. */
    final String[] classes;
    /** Whether the class has shown its state at the end of its static initialiser. */
    volatile boolean initialised;
    /** The class, if it lives as long as we do. This is quicker to read than a weak reference. */
    private final Class<?> anchor;
    private final Map<String, Object> fields = new ConcurrentHashMap<>();

    private Shape(Class<?> type) {
        super(type);
        anchor = outlives(type, Shape.class) ? type : null;
        Set<String> names = new LinkedHashSet<>();
        collect(type, names);
        classes = names.toArray(new String[0]);
    }

    static synchronized Shape of(Class<?> type) {
        Shape shape = ALL.get(type);
        if (shape == null) {
            shape = new Shape(type);
            ALL.put(type, shape);
        }
        return shape;
    }

    /** Whether {@code holder} can refer to a class without keeping it alive any longer. */
    static boolean outlives(Class<?> type, Class<?> holder) {
        ClassLoader loader = holder.getClassLoader();
        while (loader != null && loader != type.getClassLoader()) {
            loader = loader.getParent();
        }
        // A slash marks a hidden class, which may go before its loader unless it is a lambda's.
        return loader == type.getClassLoader() && (type.getName().indexOf('/') < 0 || type.isSynthetic());
    }

    boolean is(Class<?> type) {
        return anchor == type || anchor == null && get() == type;
    }

    /** The field that this name means in the class, or null. */
    FieldReader field(String name) {
        Object field = fields.get(name);
        if (field == null) {
            field = FieldReader.find(get(), name);
            fields.put(name, field == null ? ABSENT : field);
        }
        return field == ABSENT ? null : (FieldReader) field;
    }

    private static void collect(Class<?> type, Set<String> names) {
        if (type != null && names.add(type.getName())) {
            collect(type.getSuperclass(), names);
            for (Class<?> implemented : type.getInterfaces()) {
                collect(implemented, names);
            }
        }
    }
}
