package model;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntSupplier;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import trace.Trace;

/** What generated code calls. Most methods change a field, so a read that moves past a call shows. */
public class Node implements Shape, AutoCloseable {
    public static final int THREE = 3;
    public static int total;
    public static Node shared;
    public static Node vault;
    public static int[] table;

    public final int tag;
    public int count;
    public int guarded;
    public byte small;
    public long wide;
    public String text = "t";
    public Integer boxed = 127;
    public Node next = this;
    protected int inherited;

    public Node(int tag) { Trace.enter("Node", tag); this.tag = tag; total++; }
    public Node(int tag, Object other) { this(Trace.enter("Node", tag, other)); }
    public Node(int tag, long first, int... rest) { this(Trace.enter("Node", tag, first, rest)); }
    protected Node(int tag, boolean flag, IntSupplier later) { this(Trace.enter("Node", tag, flag) + later.getAsInt()); }

    public static void reset() { shared = new Node(0); vault = new Node(0); total = 0; table = new int[] {1, 2, 3, 4}; }

    public int num(int tag) { return touch(Trace.enter("num", tag, this)); }
    public int num(int tag, int other) { return touch(Trace.enter("num", tag, this, other)); }
    public boolean test(int tag) { return touch(Trace.enter("test", tag, this)) < 4; }
    public String text(int tag, Object other) { return text = "t" + touch(Trace.enter("text", tag, this, other)); }
    public Node self(int tag) { touch(Trace.enter("self", tag, this)); return this; }
    public void act(int tag) { touch(Trace.enter("act", tag, this)); }
    protected int kin(int tag) { return touch(Trace.enter("kin", tag, this)); }

    public static int num2(int one, int other) { return 10 * one + other; }
    public static int stat(int tag) { return bump(Trace.enter("stat", tag)); }
    public static Node swap(int tag) { return shared = new Node(Trace.enter("swap", tag)); }
    public static int[] cells(int tag) { return table = new int[] {Trace.enter("cells", tag), 5, 6, 7}; }
    public static Node maybe(int tag) { return Trace.enter("maybe", tag) == 0 ? null : shared; }
    public static Integer box(int tag) { return Trace.enter("box", tag) == 0 ? null : Integer.valueOf(total); }
    public static int fail(int tag) { return 6 / Trace.enter("fail", tag); }
    public static <T> T id(int tag, T value) { bump(Trace.enter("id", tag, value)); return value; }
    public static <T> T either(int tag, T one, T other) { return Trace.enter("either", tag, one, other) < 3 ? one : other; }
    public static <T> List<T> empty(int tag) { Trace.enter("empty", tag); return new ArrayList<>(); }
    public static List<? extends Number> wild(int tag) { return Arrays.asList(Trace.enter("wild", tag), 2L); }
    public static Hidden hidden(int tag) { Trace.enter("hidden", tag); return new Hidden(); }
    public static int reveal(int tag, Hidden hidden) { return Trace.enter("reveal", tag, hidden); }
    public static int words(int tag, List<String> words) { return Trace.enter("words", tag, words); }
    public static <E extends Exception> int risk(int tag, Class<E> kind) throws E { return Trace.enter("risk", tag); }

    @SuppressWarnings("unchecked")
    public static <C extends Comparable<C>> C rank(int tag) { return (C) (Object) Trace.enter("rank", tag); }
    /** Its elements are no strings, so any cast that the original lacks fails. */
    @SuppressWarnings("unchecked")
    public static List<String> forged(int tag) { return (List<String>) (List<?>) Arrays.asList(Trace.enter("forged", tag)); }
    public static <T> int count(int tag, Collection<? extends T> items) { return Trace.enter("count", tag) + items.size(); }
    public static int shapes(int tag, Collection<Shape> shapes) { return Trace.enter("shapes", tag) + shapes.size(); }
    public static <T> List<T> sorted(int tag, List<T> items, Comparator<? super T> order) { Trace.enter("sorted", tag); items.sort(order); return items; }

    public static int pick(int tag, byte value) { return bump(Trace.enter("pick byte", tag, value)); }
    public static int pick(int tag, char value) { return bump(Trace.enter("pick char", tag, value)); }
    public static int pick(int tag, int value) { return bump(Trace.enter("pick int", tag, value)); }
    public static int pick(int tag, long value) { return bump(Trace.enter("pick long", tag, value)); }
    public static int pick(int tag, double value) { return bump(Trace.enter("pick double", tag, value)); }
    public static int pick(int tag, Integer value) { return bump(Trace.enter("pick Integer", tag, value)); }
    public static int pick(int tag, String value) { return bump(Trace.enter("pick String", tag, value)); }
    public static int pick(int tag, Object value) { return bump(Trace.enter("pick Object", tag, value)); }
    public static int widen(int tag, float value, long other) { return bump(Trace.enter("widen", tag, value, other)); }
    public static int many(int tag, long... values) { return bump(Trace.enter("many", tag, Arrays.toString(values))); }
    public static int all(int tag, Object... values) { return bump(Trace.enter("all", tag, (Object) values)); }
    @SafeVarargs
    public static <T> List<T> list(int tag, T... values) { Trace.enter("list", tag, (Object) values); return Arrays.asList(values); }

    public static int apply(int tag, IntUnaryOperator function, int value) { Trace.enter("apply", tag); return function.applyAsInt(value); }
    public static <T, R> R map(int tag, T value, Function<? super T, ? extends R> function) { Trace.enter("map", tag); return function.apply(value); }
    public static <T> T get(int tag, Supplier<T> supplier) { Trace.enter("get", tag); return supplier.get(); }
    public static void twice(int tag, Runnable body) { Trace.enter("twice", tag); body.run(); body.run(); }
    public static int choose(int tag, IntSupplier supplier) { Trace.enter("choose int", tag); return supplier.getAsInt(); }
    public static int choose(int tag, Supplier<Object> supplier) { Trace.enter("choose Object", tag); Trace.see(supplier.get()); return 1; }

    public int refNum(int tag) { return touch(Trace.enter("refNum", tag, this)); }
    public static int refStat(int tag) { return bump(Trace.enter("refStat", tag)); }
    public static int refMany(int tag, Object... rest) { return bump(Trace.enter("refMany", tag, (Object) rest)); }
    public static int refOver(int tag) { return Trace.enter("refOver int", tag); }
    public static int refOver(String other) { return Trace.enter("refOver String", 0, other); }
    public static <T> T refId(int tag, T value) { Trace.enter("refId", tag, value); return value; }

    @Override public void close() { touch(Trace.enter("refClose", tag)); }
    @Override public String toString() { return tag + "/" + count + "/" + guarded + "/" + small + "/" + wide + "/" + boxed + "/" + inherited; }

    private int touch(int amount) { count += amount + 1; return bump(amount); }
    private static int bump(int amount) { total++; table[amount & 3]++; return amount; }

    public interface ObjIntFunction { int call(Node node, int tag); }

    public class Inner {
        public final int value;
        public Inner(int tag) { value = touch(Trace.enter("Inner", tag, Node.this)); }
        @Override public String toString() { return "inner" + value; }
    }

    public static class Box<T> {
        public T value;
        public Box(int tag, T value) { Trace.enter("Box", tag, value); this.value = value; }
        public T take(int tag) { Trace.enter("take", tag); return value; }
        public Box<T> put(int tag, T other) { Trace.enter("put", tag, other); value = other; return this; }
        @Override public String toString() { return "box"; }
    }

    /** Made through constructor references. */
    public static class Made {
        public final int value;
        public Made(int tag) { value = Trace.enter("refMade", tag); }
        @Override public String toString() { return "made" + value; }
    }

    /** Shows when it is turned into a string. It is never an argument, so no policy reads it. */
    public static class Loud {
        @Override public String toString() { Trace.see("loud"); return "loud" + total++; }
    }

    /** A resource that cannot be closed. */
    public static class Stuck implements AutoCloseable {
        @Override public void close() { Trace.forbid(666); }
    }

    /** Generated code can hold one, but cannot name its type. */
    static class Hidden {
        @Override public String toString() { return "hidden"; }
    }
}
