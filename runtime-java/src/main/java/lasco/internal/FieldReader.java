package lasco.internal;

import java.lang.ref.WeakReference;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Reads one field. It does not keep another class loader alive. */
final class FieldReader extends WeakReference<Field> {
    /** Since JDK 18 the first reflective read takes longer than the rest of our start-up, so JNI makes early ones. */
    private static final int EARLY_READS = 10_000;

    /** The kind of cell that {@link #bits} fill, or {@link Cells#OBJECT} if the field has an {@link #object}. */
    final int kind;
    final boolean isStatic;
    final String name;
    /** The name of the class that declares the field. */
    final String declarer;
    /** Null unless reflection cannot find the field. It is then the field's value. */
    private final Unreadable unreadable;
    private final boolean isOpen;
    /** Holds the field if its class lives as long as we do. */
    private final Field anchor;
    /** The letter of the field's type in a JVM signature. */
    private final char letter;
    private int earlyReads;
    private boolean warned;

    /** Has other classes hold their own fields. The values are of JDK classes, so they do not hold our loader. */
    static final class Anchors extends ClassValue<List<Field>> {
        static final Anchors ALL = new Anchors();

        @Override
        protected List<Field> computeValue(Class<?> type) {
            return Collections.synchronizedList(new ArrayList<Field>());
        }
    }

    private FieldReader(Field field) {
        super(field);
        Class<?> owner = field.getDeclaringClass();
        anchor = owner.getClassLoader() == FieldReader.class.getClassLoader() ? field : null;
        if (anchor == null) {
            Anchors.ALL.get(owner).add(field);
        }
        isStatic = Modifier.isStatic(field.getModifiers());
        name = field.getName();
        declarer = owner.getName();
        unreadable = null;
        isOpen = open(field);
        kind = isOpen ? kindOf(field.getType()) : Cells.OBJECT;
        letter = letterOf(field.getType());
        earlyReads = isStatic || letter == 'C' ? 1 : EARLY_READS;
    }

    /** It counts as static, so that it is there for the class as well as for instances. */
    private FieldReader(Class<?> owner, String name, LinkageError cause) {
        super(null);
        anchor = null;
        isStatic = true;
        this.name = name;
        declarer = owner.getName();
        unreadable = new Unreadable("the field " + declarer + "." + name, cause);
        isOpen = false;
        kind = Cells.OBJECT;
        letter = 'L';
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
            Errors.rethrow(VirtualMachineError.class, missingClass);
            ClassFile file = ClassFile.of(type);
            if (file == null || file.fields.contains(name)) {
                return new FieldReader(type, name, missingClass);
            }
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
        if (earlyReads > 0 || !isOpen || owner == null) {
            return rareObject(owner);
        }
        try {
            return field().get(owner);
        } catch (IllegalAccessException closed) {
            throw refused(closed);
        }
    }

    /** The value, whatever its kind. */
    Object boxed(Object owner) {
        switch (kind) {
            case Cells.INTEGER:
                return bits(owner);
            case Cells.REAL:
                return Double.longBitsToDouble(bits(owner));
            case Cells.BOOLEAN:
                return bits(owner) != 0;
            default:
                return object(owner);
        }
    }

    long bits(Object owner) {
        Field field = field();
        if (isEarly(owner)) {
            return Native.primitiveField(field, owner, letter);
        }
        try {
            if (kind == Cells.INTEGER) {
                return field.getLong(owner);
            }
            if (kind == Cells.REAL) {
                return Double.doubleToRawLongBits(field.getDouble(owner));
            }
            return field.getBoolean(owner) ? 1 : 0;
        } catch (IllegalAccessException closed) {
            throw refused(closed);
        }
    }

    private Object rareObject(Object owner) {
        if (unreadable != null) {
            return unreadable;
        }
        if (owner != null && UrlFields.has(declarer, name)) {
            return UrlFields.read(owner, name);
        }
        if (!isOpen) {
            warnOfClosed(get());
        }
        if (!isOpen || owner == null) {
            return null;
        }
        try {
            return isEarly(owner) ? Native.objectField(get(), owner) : get().get(owner);
        } catch (IllegalAccessException closed) {
            throw refused(closed);
        }
    }

    private Field field() {
        return anchor != null ? anchor : get();
    }

    /** JNI trusts its caller with the type of the owner, so this tests it. */
    private boolean isEarly(Object owner) {
        int left = earlyReads;
        if (left == 0) {
            return false;
        }
        if (left == 1) {
            // The first reflective read initialises classes of the JDK.
            Startup.requireRoom();
        }
        earlyReads = left - 1;
        return left > 1 && get().getDeclaringClass().isInstance(owner);
    }

    private SecurityException refused(IllegalAccessException cause) {
        return new SecurityException("LaSCO cannot read " + get() + ", although the JVM opened it", cause);
    }

    private void warnOfClosed(Field field) {
        if (!warned) {
            Startup.requireRoom();
            Class<?> owner = field.getDeclaringClass();
            String packageName = owner.getName().substring(0, Math.max(0, owner.getName().lastIndexOf('.')));
            Native.warn("the JVM does not open the field " + owner.getName() + "." + field.getName()
                    + ", so it is undefined; run java with --add-opens " + moduleOf(owner) + "/" + packageName + "="
                    + moduleOf(FieldReader.class));
            warned = true;
        }
    }

    private static boolean open(Field field) {
        try {
            field.setAccessible(true);
            return true;
        } catch (RuntimeException closed) {
            Errors.rethrow(Error.class, closed);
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

    private static char letterOf(Class<?> type) {
        if (type == long.class || type == boolean.class) {
            return type == long.class ? 'J' : 'Z';
        }
        return type.isPrimitive() ? Character.toUpperCase(type.getName().charAt(0)) : 'L';
    }

    /** By reflection, since Java 8 has no modules. */
    private static Object moduleOf(Class<?> type) {
        try {
            Object module = Class.class.getMethod("getModule").invoke(type);
            Object name = module.getClass().getMethod("getName").invoke(module);
            return name == null ? "ALL-UNNAMED" : name;
        } catch (ReflectiveOperationException noModules) {
            Errors.rethrow(Error.class, noModules);
            return "ALL-UNNAMED";
        }
    }
}
