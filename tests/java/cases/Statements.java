// release 8: promotion keeps each kind of statement, and what is around it, as it was.
import java.lang.invoke.*;
import java.util.*;
import java.util.function.*;

public class Statements {
    static class Loud { public String toString() { T.say("toString"); return "loud"; } }
    static class Slow { static { T.say("Slow initialised"); } Slow(int v) {} }
    static int x = 5;
    static int[] cells = {1, 2};
    static int shadow(int v) { return v; }
    static Statements self() { T.say("self"); return null; }
    static String text(CharSequence s) { return "text " + s; }
    @SuppressWarnings("unchecked") static <V> List<V> polluted(Object o) { return (List<V>) Collections.singletonList(o); }
    static int tight(String s) { return(s).length(); }
    public static class Open { public Open() { helper(); } private void helper() { T.say(Objects.isNull(null)); } }

    public static void main(String[] args) throws Throwable {
        int a = 1;
        if (a > 0) T.num(T.num(1)); else T.num(2);
        if (a > 5) if (T.flag(true)) T.num(3); else T.num(4);
        label: other: for (String s : Arrays.asList("a", "b")) { if (s.equals("a")) continue other; break label; }
        synchronized (T.ref("lock", Statements.class)) { T.num(5); }
        switch (T.num(T.num(1))) { case 1: T.num(T.num(6)); case 2: int b = T.num(T.num(7)); T.say(b); }
        do T.num(T.num(a)); while (a++ < 2);
        for (T.num(8), tight(""), new Loud(); a < 4; new Loud(), self(), a++) T.say(a);
        T.say((a) + T.num(x++) * 2 - (x) - shadow(x++));
        int x = (x = 3) + T.num(x);
        T.say(x + Statements.x + "" + new Loud() + T.num(9));
        String joined = "start";
        joined += T.num(10) + (joined = "lost");
        Object object = new Loud();
        object += "" + T.num(11);
        T.say(joined + object);
        self().x = T.num(12);
        T.allowed("index checked after the value", () -> { cells[T.num(7)] = T.num(13); });
        T.allowed("index checked before the operand", () -> { cells[T.num(7)] += T.num(14); });
        T.allowed("division before the call", () -> T.say(1 / (cells[0] - 1) + T.num(15)));
        T.allowed("cast before the call", () -> T.say(Objects.equals((String) (Object) cells, T.num(16))));
        T.allowed("null check before the call", () -> { String s = null; Objects.equals((Runnable) s::length, T.num(17)); });
        T.say(new Slow(T.num(18)) != null);

        List<String> wrong = polluted(new StringBuilder("not a String"));
        T.say(wrong.get(0));
        T.say(T.flag(true) && Objects.equals(wrong.get(0), T.num(19)));
        MethodHandle max = MethodHandles.lookup().findStatic(Math.class, "max", MethodType.methodType(int.class, int.class, int.class));
        T.say((int) max.invokeExact(T.num(20), T.num(21)) + tight("abc"));
        @SuppressWarnings("unchecked") int size = T.ref("raw", (List<String>) (Object) wrong).size();
        byte narrow = T.flag(true) ? 1 : (byte) T.num(size);
        T.say(narrow + " " + ("con" + "stant" == T.ref("interned", "constant")));
        new StringBuilder() // first
            .append(T.num(22)) /* second */
            // third
            .append(
                T.num(23))
            .chars().forEach(T::say);
        new Open();
    }
}
