// release 8: functions, attributes of arguments, counts and absence (Members.lasco).
import java.io.File;
import java.net.*;
import java.util.*;

public class Members {
    static class Person { private final String name; Person(String name) { this.name = name; } }
    static class Letter {
        final Person owner;
        final String text;
        double grams = 20;
        boolean sealed = true;
        Letter(String owner, String text) { this.owner = owner == null ? null : new Person(owner); this.text = text; }
        void read() { T.ran = true; }
        void stamp() { T.ran = true; }
        @Override public String toString() { throw new AssertionError(); }
    }
    static class Stack { int[] items = {}; }

    static void send(Letter letter) { T.ran = true; }
    static void store(Object where) { T.ran = true; }
    static void take(Object some) { T.ran = true; }
    static void many(int first, Object... rest) { T.ran = true; }
    static void kind(Object any) { T.ran = true; }
    static void kind(Runnable function, int unused) { }
    static void weigh(Letter letter) { T.ran = true; }
    static void fetch(Object address) { T.ran = true; }
    static void save(CharSequence name) { T.ran = true; }
    static void connect(Object address) { T.ran = true; }
    static void sign(Object letter) { }
    static void post(Object letter) { T.ran = true; }
    static void burn(Letter letter) { }

    public static void main(String[] args) throws Exception {
        T.allowed("fields", () -> send(new Letter("ann", "hello")));
        T.forbidden("another owner", () -> send(new Letter("bob", "hello")));
        T.forbidden("no owner", () -> send(new Letter(null, "hello")));
        T.forbidden("long text", () -> send(new Letter("ann", "hello!")));
        T.forbidden("null", () -> send(null));

        T.allowed("other classes", () -> { store("/etc"); store(null); store(3); });
        T.allowed("inside", () -> store(new File("safe/a/../b")));
        T.forbidden("outside", () -> store(new File("safe/../b")));
        T.forbidden("a longer name", () -> store(new File("safer")));
        T.forbidden("a subclass", () -> store(new File("safe/b") { private static final long serialVersionUID = 1; }));

        T.allowed("small", () -> { take("ab"); take(new int[2]); take(Arrays.asList(new Letter("", ""))); take(new HashMap<>()); });
        T.forbidden("repeats count", () -> take(Arrays.asList(1, 1, 1)));
        T.forbidden("nulls count", () -> take(new Object[3]));
        T.forbidden("text of an object", () -> take(new StringBuilder("abc")));
        T.forbidden("a number has no size", () -> take(1));
        T.allowed("few", () -> many(1, "a", "a"));
        T.forbidden("many", () -> many(1, "a", "a", "a"));

        T.allowed("no objects", () -> { kind(1); kind('c'); kind(null); kind(() -> { }, 0); });
        T.forbidden("an object", () -> kind("text"));
        Letter letter = new Letter("ann", "hi"), twin = new Letter("ann", "hi");
        T.allowed("light", () -> weigh(letter));
        letter.grams = 21;
        T.forbidden("heavy now", () -> weigh(letter));

        T.allowed("a good address", () -> fetch(new URI("https://docs.test/a.txt")));
        T.forbidden("prefix", () -> fetch("http://docs.test/"));
        T.forbidden("suffix", () -> fetch("https://docs.test/a.exe"));
        T.forbidden("host", () -> fetch("https://docs.test@evil.example/"));
        for (CharSequence name : new CharSequence[] {"my file", "their.tmp", new StringBuilder("my own"), null}) {
            T.allowed("save " + name, () -> save(name));
        }
        for (CharSequence name : new CharSequence[] {"my files", "ours", new StringBuilder("theirs")}) {
            T.forbidden("save " + name, () -> save(name));
        }
        T.allowed("near", () -> connect(InetAddress.getByAddress(new byte[] {10, 1, 2, 3})));
        T.forbidden("far", () -> connect("11.1.2.3"));

        T.forbidden("not signed", () -> post(letter));
        T.allowed("signed", () -> { sign(letter); post(letter); });
        T.forbidden("its twin is not", () -> post(twin));
        T.allowed("burn one, read the other", () -> { letter.read(); burn(letter); twin.read(); });
        T.forbidden("burnt", letter::read);
        T.forbidden("size of a field", new Letter("ann", "far too long")::read);
        Stack stack = new Stack();
        T.allowed("a small state", () -> stack.items = new int[2]);
        T.forbidden("a large state", () -> { stack.items = new int[3]; T.ran = true; });
        T.allowed("twice", () -> { twin.stamp(); twin.stamp(); letter.stamp(); });
        T.forbidden("three times", twin::stamp);
    }
}
