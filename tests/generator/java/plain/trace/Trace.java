package trace;

import java.util.Arrays;
import java.util.List;
import java.util.Random;

/**
 * Prints what a generated program does. This class is never wrapped.
 *
 * <p>The policies forbid each call to the model whose first argument is 666. In the original program the callee plays
 * the part of the check and throws at once; in the wrapped one it prints RAN. So the two traces are equal only if each
 * such call is refused, and at the right moment.
 */
public final class Trace {
    private static final int FORBIDDEN = 666;
    private static final boolean IS_WRAPPED = Boolean.getBoolean("wrapped");
    private static final StringBuilder OUT = new StringBuilder();
    private static Random random;
    private static int fuel;

    /** Runs each case a few times, so that it takes different branches. */
    public static void main(String[] arguments) throws Exception {
        for (int number = 0; number < Integer.parseInt(arguments[0]); number++) {
            say("case " + number);
            for (int round = 0; round < 3; round++) {
                random = new Random(31 * number + round);
                fuel = 200;
                Class.forName("model.Node").getMethod("reset").invoke(null);
                try {
                    java.lang.reflect.Method run = Class.forName("cases.Case" + number).getDeclaredMethod("start");
                    run.setAccessible(true);
                    run.invoke(null);
                    say("done");
                } catch (Throwable thrown) {
                    caught(thrown);
                }
            }
        }
        System.out.print(OUT);
    }

    /** The first thing that a method of the model does. It gives a small number. */
    public static int enter(String name, int tag, Object... others) {
        forbid(tag);
        if (fuel-- < 0) {
            throw new AssertionError("out of fuel");
        }
        // A call through a reference has no line of its own, and javac gives a `new` that of its last inner call.
        boolean hasLine = !name.startsWith("ref") && Character.isLowerCase(name.charAt(0));
        String line = !hasLine ? "" : " @" + new Throwable().getStackTrace()[2].getLineNumber();
        say(name + " " + tag + " " + show(others) + line);
        return random.nextInt(7);
    }

    /** The value on its way into the field {@code guarded}. */
    public static int forbid(int value) {
        if (value == FORBIDDEN) {
            if (!IS_WRAPPED) {
                throw new SecurityException();
            }
            say("RAN");
        }
        return value;
    }

    /** Like {@link #forbid}, but the check is yet to come. */
    public static int assigning(int value) {
        return IS_WRAPPED ? value : forbid(value);
    }

    public static boolean flip() {
        return fuel-- > 0 && random.nextInt(5) < 3;
    }

    public static void see(Object value) {
        say("saw " + show(value));
    }

    public static void caught(Throwable thrown) {
        say("caught " + show(thrown));
    }

    private static void say(String line) {
        OUT.append(line).append('\n');
    }

    private static String show(Object value) {
        if (value instanceof SecurityException) {
            return "refusal" + show(((Throwable) value).getSuppressed());
        } else if (value instanceof NoClassDefFoundError) {
            return "NoClassDefFoundError";
        } else if (value instanceof Throwable) {
            Throwable thrown = (Throwable) value;
            return thrown.getClass().getSimpleName() + show(thrown.getSuppressed()) + " of " + show(thrown.getCause());
        } else if (value instanceof Object[]) {
            return value.getClass().getSimpleName() + show(Arrays.asList((Object[]) value));
        } else if (value instanceof List) {
            return ((List<?>) value).stream().map(Trace::show).reduce("(", (all, one) -> all + one + ",") + ")";
        } else if (value instanceof int[]) {
            return Arrays.toString((int[]) value);
        } else if (value == null) {
            return "null";
        }
        // javac numbers anonymous classes in the order in which it attributes them, which a check around one can change.
        String name = value.getClass().getName().replaceAll("\\$\\d+", "\\$");
        return name.contains("Lambda") ? "lambda" : name.substring(name.lastIndexOf('.') + 1) + ":" + value;
    }
}
