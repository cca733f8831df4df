// release 8: a check sees the very values that the call gets (Operands.lasco), however they are computed.
import java.util.*;
import java.util.function.*;

public class Operands {
    final String tag;
    Operands(String tag) { this.tag = tag; }
    Operands(int a, int b) { this("made"); T.ran = a > b; }
    static Operands ok = new Operands("ok"), bad = new Operands("bad");

    /** Forbidden when a > b, or on the object tagged "bad". */
    int pair(int a, int b) { T.ran |= a > b || tag.equals("bad"); return a; }
    int mixed(long a, Runnable between, double b, Object after) { T.ran |= a > b; return 0; }
    static int many(String first, String... rest) { T.ran |= rest != null && Arrays.asList(rest).contains("x"); return 0; }
    static int code(int c) { T.ran |= c > 200; return c; }
    static int fail() { throw new IllegalStateException(); }
    static int recover(int depth) {
        try {
            return T.flag(true) && ok.pair(T.num(-depth), depth > 1 ? recover(depth - 1) : fail()) < 1 ? 0 : 1;
        } catch (IllegalStateException e) {
            return 0;
        }
    }
    static int late = 1;
    static int bump() { return late += 10; }
    static class Sub extends Operands { Sub(int a, int b) { super(T.num(a), T.num(b)); } }
    static void inPlace(String name, IntSupplier call) { T.forbidden(name, () -> call.getAsInt()); }

    public static void main(String[] args) {
        inPlace("both computed", () -> ok.pair(T.num(2), T.num(1)));
        T.allowed("both computed, in order", () -> T.say(T.flag(true) && ok.pair(T.num(1), T.num(2)) > 0));
        inPlace("computed receiver", () -> T.ref("r", bad).pair(T.num(1), T.num(2)));
        inPlace("lambda between", () -> T.ref("r", ok).mixed(T.num(5), () -> {}, T.num(4), T.ref("x", "x")));
        inPlace("bound reference between", () -> ok.mixed(T.num(5), T.ref("b", "b")::length, T.num(4), null));
        inPlace("conditional lambda", () -> ok.mixed(T.num(5), T.flag(true) ? () -> {} : null, 4, null));
        inPlace("after a failed inner call", () -> ok.pair(T.num(5), recover(12)));
        T.allowed("not the inner call's values", () -> T.say(T.flag(true) && ok.pair(T.num(-50), recover(12)) < 0));
        T.allowed("field read before it changes", () -> { ok.pair(late, bump()); T.say(T.flag(true) && ok.pair(late, bump()) > 0); });
        T.allowed("local read before it changes", () -> { int i = 1; ok.pair(i, i += 2); while (ok.pair(i, ++i) < 5) {} });
        T.forbidden("local read after it changes", () -> { int i = 1; while (ok.pair(i--, i) < 0) {} });
        T.forbidden("super arguments", () -> new Sub(2, 1));
        T.allowed("super arguments in order", () -> new Sub(1, 2));
        T.forbidden("constructor reference", () -> { BiFunction<Integer, Integer, Operands> f = Operands::new; f.apply(2, 1); });
        T.forbidden("bound to a field", () -> { IntBinaryOperator f = bad::pair; f.applyAsInt(1, 2); });
        T.allowed("bound once", () -> { Operands o = ok; IntBinaryOperator f = o::pair; o = bad; f.applyAsInt(1, 2); });
        T.allowed("null receiver makes no event", () -> { Operands o = null; o.pair(2, 1); });

        inPlace("trailing values", () -> many("a", "b", T.ref("x", "x"), "c"));
        inPlace("trailing array", () -> many("a", new String[] {"x"}));
        T.allowed("no trailing values", () -> { many("x"); many("x", (String[]) null); });
        T.forbidden("trailing by reference", () -> { ToIntBiFunction<String, String> f = Operands::many; f.applyAsInt("a", "x"); });
        T.forbidden("char widened", () -> code('\u0400'));
        T.forbidden("box unboxed", () -> { Character c = '\u0400'; if (T.flag(true) && code(c) < 0) T.say(c); });
        T.forbidden("box unboxed by reference", () -> { Function<Character, Integer> f = Operands::code; f.apply('\u0400'); });
        T.allowed("small box by reference", () -> { Function<Character, Integer> f = Operands::code; f.apply('a'); });
    }
}
