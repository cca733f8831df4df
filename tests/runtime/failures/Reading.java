import java.lang.reflect.InvocationTargetException;
import java.math.BigDecimal;
import java.util.*;

/** An error while a value is read fails the check. The test deletes the class Missing. */
public class Reading {
    static class Missing {}
    static class Unlisted { Missing optional; boolean locked = true; void open() {} }
    static class UnlistedDoor extends Door { Missing optional; long wide = 1L << 40; UnlistedDoor(boolean locked) { super(locked); } }
    static class HidingDoor extends Door { Missing optional; boolean locked = true; HidingDoor() { super(false); } }
    static class Circular extends RuntimeException { @Override public Throwable getCause() { return this; } }
    static class Endless extends RuntimeException { @Override public Throwable getCause() { return new Endless(); } }

    static void show(Object value) {}
    static void store(Object value) {}

    @SuppressWarnings("unchecked")
    static <T extends Throwable, R> R raise(Throwable thrown) throws T { throw (T) thrown; }

    static Object text(Throwable thrown) {
        return new Object() { @Override public String toString() { return raise(thrown); } };
    }

    static Object list(Throwable thrown) {
        return new AbstractList<Object>() {
            @Override public Object get(int index) { return null; }
            @Override public int size() { return Reading.<RuntimeException, Integer>raise(thrown); }
        };
    }

    static Object number(Throwable thrown) {
        return new BigDecimal(9) { @Override public String toEngineeringString() { return raise(thrown); } };
    }

    static void under(int frames, Runnable body) {
        if (frames == 0) body.run(); else under(frames - 1, body);
    }

    public static void main(String[] args) {
        for (Error error : new Error[] {new OutOfMemoryError(), new StackOverflowError(), new NoClassDefFoundError(),
                new AssertionError()}) {
            Exception closing = new IllegalStateException();
            closing.addSuppressed(error);
            for (Throwable thrown : new Throwable[] {error, new RuntimeException(new InvocationTargetException(error)),
                    closing}) {
                for (Object value : new Object[] {text(thrown), list(thrown), number(thrown),
                        new Object[] {"plain", Arrays.asList(text(thrown))}}) {
                    Expect.equal(error, Expect.thrown(error.getClass(), () -> show(value)));
                }
                Expect.thrown(error.getClass(), () -> store(list(thrown)));
                Expect.thrown(error.getClass(), () -> store(text(thrown)));
            }
        }
        show(text(new Circular()));
        Expect.thrown(SecurityException.class, () -> show(text(new Endless())));
        Expect.thrown(SecurityException.class,
                () -> store(new BigDecimal(9) { @Override public String toEngineeringString() { return "nine"; } }));
        Expect.refused(() -> store(new BigDecimal("1e999999")));

        // None of that has left a half-made set behind, or this thread inside a toString.
        show(Arrays.asList("plain"));
        Expect.refused(() -> show(Arrays.asList("secret")));
        FirstChecks.Ticket ticket = new FirstChecks.Ticket();
        ticket.redeem();
        Expect.refused(() -> ticket.redeem());

        // Reflection lists no field of these classes. That fails only the checks that need one of their own.
        new Unlisted().open();
        new UnlistedDoor(false).open();
        Expect.refused(() -> new UnlistedDoor(true).open());
        Expect.contains("does not show the field Reading$HidingDoor.locked (java.lang.NoClassDefFoundError",
                Expect.thrown(SecurityException.class, () -> new HidingDoor().open()).getMessage());

        for (int frames : new int[] {0, 1500}) {
            under(frames, () -> new Chain(5));
            Expect.contains("6 <= 5", Expect.refused(() -> under(frames, () -> new Chain(6))).getMessage());
        }
        System.out.println("done");
    }
}
