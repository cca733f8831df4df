package lasco.internal;

import java.lang.reflect.Field;

/** Reads the synthetic field in which javac keeps an inner object's enclosing instance. */
final class EnclosingInstances {
    private static final ClassValue<Field> FIELDS = new ClassValue<Field>() {
        @Override
        protected Field computeValue(Class<?> type) {
            // The first reflective read initialises classes of the JDK.
            Startup.requireRoom();
            for (Field field : type.getDeclaredFields()) {
                if (field.isSynthetic() && field.getName().startsWith("this$")) {
                    field.setAccessible(true);
                    return field;
                }
            }
            throw new SecurityException("LaSCO cannot find the enclosing instance of " + type.getName());
        }
    };

    private EnclosingInstances() {
    }

    static Object of(Object inner) {
        try {
            return FIELDS.get(inner.getClass()).get(inner);
        } catch (IllegalAccessException closed) {
            throw new SecurityException("LaSCO cannot read the enclosing instance of " + inner.getClass(), closed);
        }
    }
}
