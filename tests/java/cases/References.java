// release 8: every kind of method reference, for every kind of interface.
import java.io.*;
import java.util.*;
import java.util.function.*;
import java.util.stream.*;

public class References {
    private interface Secret<V> { V get(); }
    private interface Pair { int apply(Only only, int v); }
    interface Generic { <V> Object apply(V value) throws IOException; }
    interface Failable<V, E extends Throwable> { V get() throws E; default V twice() throws E { get(); return get(); } }
    interface Marker {}
    static class Only { int deny(int v) { T.ran = true; return v; } }

    static class Base {
        protected int deny() { T.ran = true; return 0; }
        int deny(int v) { T.ran = true; return v; }
        static Object deny(Object a, Object... rest) { T.ran = true; return a; }
        class Denied { Denied() { T.ran = true; } }
        Supplier<Denied> inner() { return Denied::new; }
    }
    interface Defaults { default int deny(long v) { T.ran = true; return 0; } }
    static class Child extends Base implements Defaults {
        @Override protected int deny() { return 1; }
        IntSupplier viaSuper() { return super::deny; }
        LongConsumer viaInterface() { return Defaults.super::deny; }
        class Inner { IntSupplier viaOuterSuper() { return Child.super::deny; } }
        IntUnaryOperator viaThis() { return this::deny; }
    }
    static long widened(long v) { return v + 1; }
    static <V, E extends Throwable> V call(Failable<V, E> f) throws E { return f.twice(); }
    static String io() throws IOException { return "io"; }
    static <F extends Supplier<Integer> & Serializable> F both(F f) { return f; }
    static class Holder { final Supplier<?> s; Holder(Supplier<?> s) { this.s = s; } Holder() { this(T::deny); } }

    public static void main(String[] args) throws Exception {
        T.forbidden("super", () -> new Child().viaSuper().getAsInt());
        T.forbidden("interface super", () -> new Child().viaInterface().accept(1));
        T.forbidden("outer super", () -> new Child().new Inner().viaOuterSuper().getAsInt());
        T.forbidden("this", () -> new Child().viaThis().applyAsInt(1));
        T.forbidden("inner constructor", () -> new Base().inner().get());
        T.forbidden("private interface", () -> { Secret<Integer> s = T::deny; s.get(); });
        T.forbidden("private interface, bound", () -> { Secret<Integer> s = T.ref("b", new Base())::deny; s.get(); });
        T.forbidden("private interface, unbound", () -> { Pair p = Only::deny; p.apply(new Only(), 1); });
        T.forbidden("generic method", () -> { Generic g = Base::deny; g.apply("x"); });
        T.forbidden("default method", () -> call(T::deny));
        T.forbidden("cast", () -> ((Supplier<Integer>) T::deny).get());
        T.forbidden("intersection", () -> both((Supplier<Integer> & Serializable) T::deny).get());
        T.forbidden("conditional", () -> { IntSupplier s = T.flag(true) ? T::deny : null; s.getAsInt(); });
        T.forbidden("this arguments", () -> new Holder().s.get());
        T.forbidden("stream", () -> Stream.of(new Base()).mapToInt(Base::hashCode).forEach(new Base()::deny));

        T.say(call(References::io));
        Object marked = (Runnable & Marker) System::gc;
        T.say(marked instanceof Marker);
        T.say(Stream.of(1, 2).map(References::widened).collect(Collectors.toList()));
        T.say(Stream.of("a", "b").toArray(String[]::new).length);
        Map<String, Integer> map = new TreeMap<>(Comparator.comparing(String::toLowerCase));
        map.merge("a", 1, Integer::sum);
        T.say(map.entrySet().stream().sorted(Map.Entry.comparingByValue()).collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue)));
        UnaryOperator<int[]> copy = int[]::clone;
        T.say(copy.apply(new int[2]).length);
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        new ObjectOutputStream(bytes).writeObject((Supplier<Integer> & Serializable) "four"::length);
        T.say(((Supplier<?>) new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject()).get());
    }
}
