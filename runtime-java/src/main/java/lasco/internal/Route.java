package lasco.internal;

import java.lang.reflect.Array;
import java.util.Collection;
import java.util.Map;

/** The way from a value to one of its members or to its size, such as that of {@code size(arg1.owner.name)}. */
final class Route {
    /** Stands for any {@code char}, which has a size and no members. */
    static final Object CHAR = new String(new char[1]);
    /** What generated code passes for a lambda or a method reference. Literals are interned, so it is this object. */
    private static final Object FUNCTION = "<function>";

    /** The names of fields, and those of built-in attributes after a {@code #}. */
    private final String[] steps;
    /** For each step, the class that it met last. Threads may overwrite each other's. */
    private final Shape[] shapes;

    /** A value whose size only user code can tell, so that it waits until the engine asks. */
    static final class Measured {
        final Object value;

        Measured(Object value) {
            this.value = value;
        }

        /** Negative if the value has no size of its own. */
        int ownSize() {
            if (value instanceof Collection) {
                return ((Collection<?>) value).size();
            }
            return value instanceof Map ? ((Map<?, ?>) value).size() : -1;
        }
    }

    private Route(String[] steps) {
        this.steps = steps;
        shapes = new Shape[steps.length];
    }

    /** Each step has a space before it. Null if there is none. */
    static Route parse(String text) {
        return text.isEmpty() ? null : new Route(text.substring(1).split(" ", -1));
    }

    /** Runs no user code. */
    void read(Object start, Workspace workspace, int cell, int lane) {
        Object value = start;
        for (int i = 0; i < steps.length && value != null && !(value instanceof Unreadable); i++) {
            if (i == steps.length - 1 && hasMembers(value) && "#id".equals(steps[i])) {
                workspace.set(cell, Cells.INTEGER, Identities.of(value, lane).id);
                return;
            }
            value = step(i, value);
        }
        workspace.setObject(cell, value);
    }

    private Object step(int index, Object value) {
        String step = steps[index];
        if ("#size".equals(step)) {
            return size(value);
        }
        if (!hasMembers(value)) {
            return null;
        }
        Shape shape = shapes[index];
        if (shape == null || !shape.is(value.getClass())) {
            shape = Shape.of(value.getClass());
            shapes[index] = shape;
        }
        switch (step) {
            case "#type":
                return "instance";
            case "#class":
                return shape.classes[0];
            case "#classes":
                return shape.classes;
            default:
                FieldReader field = shape.field(step);
                return field == null ? null : field.boxed(value);
        }
    }

    private static boolean hasMembers(Object value) {
        return value != FUNCTION && value != CHAR;
    }

    private static Object size(Object value) {
        String text = Cells.textOf(value);
        if (text != null) {
            return text.length();
        }
        if (value.getClass().isArray()) {
            return Array.getLength(value);
        }
        return Cells.kindOf(value) == Cells.DEFERRED ? new Measured(value) : null;
    }
}
