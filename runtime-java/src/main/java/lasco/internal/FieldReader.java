package lasco.internal;

import java.lang.ref.WeakReference;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** Reads one field. It holds the field weakly, so that no site keeps another class loader alive. */
final class FieldReader extends WeakReference<Field> {
    /** Each class holds its own fields. The values are of the JDK's classes, so they do not hold our loader either. */
    private static final ClassValue<Queue<Field>> ANCHORS = new ClassValue<Queue<Field>>() {
        @Override
        protected Queue<Field> computeValue(Class<?> type) {
            return new ConcurrentLinkedQueue<>();
        }
    };

    /** The kind of cell that {@link #bits} fill, or {@link Cells#OBJECT} if the field has an {@link #object}. */
    final int kind;
    final boolean isStatic;
    private final boolean isOpen;
    private boolean warned;

    private FieldReader(Field field) {
        super(field);
        ANCHORS.get(field.getDeclaringClass()).add(field);
        isStatic = Modifier.isStatic(field.getModifiers());
        isOpen = open(field);
        kind = isOpen ? kindOf(field.getType()) : Cells.OBJECT;
    }

    /** Looks a name up as the JVM does: in the class, then in its interfaces, then in its superclass. */
    static FieldReader find(Class<?> type, String name) {
        if (type == null) {
            return null;
        }
        try {
            for (Field field : type.getDeclaredFields()) {
                if (field.getName().equals(name)) {
                    return new FieldReader(field);
                }
            }
        } catch (LinkageError missingClass) {
            Native.warn("cannot list the fields of " + type.getName() + " (" + missingClass
                    + "), so they are undefined; add the missing class to the class path");
        }
        for (Class<?> implemented : type.getInterfaces()) {
            FieldReader inherited = find(implemented, name);
            if (inherited != null) {
                return inherited;
            }
        }
        return find(type.getSuperclass(), name);
    }

    /** Null if the field is closed, or if {@code owner} is null because it was collected. */
    Object object(Object owner) {
        try {
            if (isOpen) {
                return owner == null ? null : get().get(owner);
            }
        } catch (IllegalAccessException closed) {
            throw unreadable(closed);
        }
        warnOfClosed(get());
        return null;
    }

    long bits(Object owner) {
        Field field = get();
        try {
            if (kind == Cells.INTEGER) {
                return field.getLong(owner);
            }
            if (kind == Cells.REAL) {
                return Double.doubleToRawLongBits(field.getDouble(owner));
            }
            return field.getBoolean(owner) ? 1 : 0;
        } catch (IllegalAccessException closed) {
            throw unreadable(closed);
        }
    }

    private SecurityException unreadable(IllegalAccessException cause) {
        return new SecurityException("LaSCO cannot read " + get() + ", although the JVM opened it", cause);
    }

    private void warnOfClosed(Field field) {
        if (!warned) {
            warned = true;
            Class<?> owner = field.getDeclaringClass();
            String packageName = owner.getName().substring(0, Math.max(0, owner.getName().lastIndexOf('.')));
            Native.warn("the JVM does not open the field " + owner.getName() + "." + field.getName()
                    + ", so it is undefined; run java with --add-opens " + moduleOf(owner) + "/" + packageName + "="
                    + moduleOf(FieldReader.class));
        }
    }

    private static boolean open(Field field) {
        try {
            field.setAccessible(true);
            return true;
        } catch (RuntimeException closed) {
            return false;
        }
    }

    private static int kindOf(Class<?> type) {
        if (!type.isPrimitive() || type == char.class) {
            return Cells.OBJECT;
        }
        if (type == boolean.class) {
            return Cells.BOOLEAN;
        }
        return type == double.class || type == float.class ? Cells.REAL : Cells.INTEGER;
    }

    /** By reflection, since Java 8 has no modules. */
    private static Object moduleOf(Class<?> type) {
        try {
            Object module = Class.class.getMethod("getModule").invoke(type);
            Object name = module.getClass().getMethod("getName").invoke(module);
            return name == null ? "ALL-UNNAMED" : name;
        } catch (ReflectiveOperationException noModules) {
            return "ALL-UNNAMED";
        }
    }
}
