package lasco.internal;

import java.lang.ref.WeakReference;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** Reads one field into a cell. It holds the field weakly, so that no site keeps another class loader alive. */
final class FieldReader extends WeakReference<Field> {
    /** Each class holds its own fields. The values are of the JDK's classes, so they do not hold our loader either. */
    private static final ClassValue<Queue<Field>> ANCHORS = new ClassValue<Queue<Field>>() {
        @Override
        protected Queue<Field> computeValue(Class<?> type) {
            return new ConcurrentLinkedQueue<>();
        }
    };

    private static final int REFERENCE = 0;
    private static final int INTEGRAL = 1;
    private static final int FLOATING = 2;
    private static final int BOOLEAN = 3;
    private static final int CHARACTER = 4;
    private static final int CLOSED = 5;

    final boolean isStatic;
    private final int sort;
    private boolean warned;

    private FieldReader(Field field) {
        super(field);
        ANCHORS.get(field.getDeclaringClass()).add(field);
        isStatic = Modifier.isStatic(field.getModifiers());
        sort = open(field) ? sortOf(field.getType()) : CLOSED;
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

    /** Sets a cell to this field of {@code owner}, which is null if it was collected. */
    void read(Object owner, Workspace workspace, int cell) {
        Field field = get();
        try {
            if (owner == null) {
                workspace.set(cell, Workspace.UNDEFINED, 0);
            } else if (sort == REFERENCE) {
                workspace.setObject(cell, field.get(owner));
            } else if (sort == INTEGRAL) {
                workspace.set(cell, Workspace.INTEGER, field.getLong(owner));
            } else {
                readRare(field, owner, workspace, cell);
            }
        } catch (IllegalAccessException closed) {
            readClosed(field, workspace, cell);
        }
    }

    private void readRare(Field field, Object owner, Workspace workspace, int cell) throws IllegalAccessException {
        if (sort == FLOATING) {
            workspace.set(cell, Workspace.REAL, Double.doubleToRawLongBits(field.getDouble(owner)));
        } else if (sort == BOOLEAN) {
            workspace.set(cell, Workspace.BOOLEAN, field.getBoolean(owner) ? 1 : 0);
        } else if (sort == CHARACTER) {
            workspace.setObject(cell, Strings.of(field.getChar(owner)));
        } else {
            readClosed(field, workspace, cell);
        }
    }

    private void readClosed(Field field, Workspace workspace, int cell) {
        workspace.set(cell, Workspace.UNDEFINED, 0);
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

    private static int sortOf(Class<?> type) {
        if (!type.isPrimitive()) {
            return REFERENCE;
        }
        if (type == double.class || type == float.class) {
            return FLOATING;
        }
        if (type == boolean.class) {
            return BOOLEAN;
        }
        return type == char.class ? CHARACTER : INTEGRAL;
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
