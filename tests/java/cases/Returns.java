// release 8: the check of a return sees the call's own operands and its result (Returns.lasco), wherever the call stands.
import java.lang.invoke.*;
import java.util.*;
import java.util.function.*;

public class Returns implements AutoCloseable {
    final String tag;
    static Returns ok = new Returns("ok"), bad = new Returns("bad");
    static int calls;

    Returns(String tag) { this.tag = tag; calls++; }
    Returns(int a, int b) { this("made"); }
    int sum(int a, int b) { calls++; return a + b; }
    void store(int a, int b) { calls++; T.ran |= a == 99; }
    String secret(String text) { calls++; return text; }
    static char letter(char letter) { calls++; return letter; }
    static Integer boxed(Integer value) { calls++; return value; }
    static List<Integer> items(int count) { calls++; return Collections.nCopies(count, 7); }
    static int failing() { throw new IllegalStateException(); }
    static void nothing() { }
    static int larger(int a, int b) { calls++; return a; }
    @Override public void close() { calls++; }

    static class Sub extends Returns {
        Sub(int a, int b) { super(T.num(a), T.num(b)); }
        Sub(int depth) { super(T.num(-depth), depth == 0 ? failing() : retry(depth - 1)); }
        Sub(String tag) { super(tag); }
        static int retry(int depth) {
            try { new Sub(depth); } catch (IllegalStateException e) { T.say("caught"); }
            return -depth - 1;
        }
    }
    static class Broken { static { failing(); } Broken(int a, int b) { } }
    static class Patient {
        static { try { new Broken(T.num(1), T.num(2)); } catch (ExceptionInInitializerError e) { T.say("caught"); } }
        Patient(int a, int b) { calls++; }
    }
    static class Field { int value = T.ref("r", ok).sum(T.num(2), T.num(1)); }

    /** The call happens, and nothing after it does. */
    static void withheld(String name, T.Body body) {
        calls = 0;
        T.forbidden(name, () -> { body.run(); T.ran = true; });
        T.say("calls " + calls);
    }

    @SuppressWarnings("try")
    public static void main(String[] args) {
        withheld("statement", () -> { ok.sum(2, 1); });
        withheld("temporaries", () -> { int x = T.ref("r", ok).sum(T.num(2), T.num(1)); });
        withheld("in place", () -> { while (T.ref("r", ok).sum(T.num(2), T.num(1)) < 0) { } });
        withheld("receiver", () -> { while (T.ref("r", bad).sum(1, 2) < 0) { } });
        withheld("field", Field::new);
        withheld("void", () -> { T.ref("r", ok)
                .store(T.num(2),
                        T.num(1)); });
        withheld("void in a lambda", () -> T.ref("r", ok).store(T.num(2), T.num(1)));
        withheld("void in a header", () -> { for (int i = 0; i < 1; ok.store(T.num(2), i++)) { } });
        withheld("super", () -> new Sub(2, 1));
        withheld("object of super", () -> new Sub("forged"));
        withheld("new", () -> new Returns(T.num(2), T.num(1)));
        withheld("object of new", () -> new Returns("forged"));
        withheld("new after a failed initialiser", () -> new Patient(T.num(2), T.num(1)));
        withheld("string", () -> ok.secret("leak").length());
        withheld("char", () -> letter('x'));
        withheld("box", () -> boxed(10));
        withheld("size", () -> items(3));
        withheld("resource", () -> { try (Returns r = bad) { } });
        withheld("handle", () -> {
            MethodType type = MethodType.methodType(int.class, int.class, int.class);
            int x = (int) MethodHandles.lookup().findStatic(Returns.class, "larger", type).invokeExact(T.num(2), T.num(1));
        });

        withheld("bound reference", () -> { IntBinaryOperator f = T.ref("r", ok)::sum; f.applyAsInt(2, 1); });
        withheld("void reference", () -> { BiConsumer<Integer, Integer> f = ok::store; f.accept(2, 1); });
        withheld("unbound reference", () -> { BiFunction<Returns, String, String> f = Returns::secret; f.apply(ok, "leak"); });
        withheld("dropped result, bound", () -> Arrays.asList("a", "leak").forEach(T.ref("r", ok)::secret));
        withheld("dropped result, unbound", () -> { BiConsumer<Returns, String> f = Returns::secret; f.accept(ok, "leak"); });
        withheld("dropped result, static", () -> { IntConsumer f = Returns::items; f.accept(3); });
        withheld("dropped result, new", () -> { Consumer<String> f = Returns::new; f.accept("forged"); });

        T.forbidden("a call with both checks", () -> T.ref("r", ok).store(T.num(99), T.num(100)));
        T.allowed("in order", () -> T.say(T.flag(true) && ok.sum(T.num(1), ok.sum(T.num(1), T.num(2))) > 0));
        T.allowed("a variable that changes", () -> { int i = 1; while (ok.sum(i, ++i) < 5) { } ok.store(i, i += 2); });
        T.allowed("a call that throws", () -> failing());
        T.allowed("no result", () -> nothing());
        T.allowed("null", () -> T.say(boxed(null)));
        T.allowed("numeric conditional", () -> T.say(T.flag(true) ? boxed(1) : 2.0));
        T.allowed("recursion through super", () -> new Sub(3));
        T.allowed("small", () -> T.say(items(2)));
    }
}
