// release 8: generic code is typed as it was, and earns the warnings that it did.
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

public class Generics {
    static class Joiner<E> {
        @SafeVarargs final int join(String separator, E... parts) { return count(parts) + (T.flag(true) ? count(parts) : 0); }
        @SafeVarargs static <E> int count(E... parts) { return parts.length; }
        @SafeVarargs static <E> int countLists(List<E>... lists) { return count(lists); }
    }

    interface Source<E> { void feed(Consumer<? super E> sink); }

    static class Outer<E> {
        private class Part { int size() { return 1; } }
        final Part part = new Part();

        static class Nested<E> extends Outer<E> {
            void show() { T.say(part.size()); }
        }
    }

    static void words(Consumer<? super List<String>> sink) { sink.accept(Collections.singletonList("word")); }
    static Optional<Source<List<String>>> source() { return Optional.of(Generics::words); }

    interface Sink<E> { void take(List<? extends E> items); }
    interface Job<E> { void run(Sink<E> sink); }
    static <E> void relay(Job<? extends E> job, Sink<E> sink) { job.run(sink::take); }

    static class Pair<A, B> {
        final A a; final B b;
        Pair(A a, B b) { this.a = a; this.b = b; }
        A a() { return a; }
        B b() { return b; }
    }
    static <A, B> Pair<Optional<A>, Optional<B>> split(Optional<Pair<? extends A, ? extends B>> pair) {
        return new Pair<>(pair.map(Pair::a), pair.map(Pair::b));
    }

    static <E> E first(List<E> list) { return list.get(0); }
    static String kind(Object value) { return "object"; }
    static String kind(CharSequence value) { return "text"; }

    public static void main(String[] args) {
        Object lists = new List<?>[2], words = new ArrayList<>(Collections.singleton("a"));
        Joiner<List<String>> joiner = new Joiner<>();
        T.say(T.flag(true) && joiner.join(",", (List[]) lists) == 4);
        T.say(T.flag(true) ? kind(first((List) words)) : null);
        source().get().feed(T::say);
        Generics.<Object>relay((Job<String>) sink -> sink.take(Collections.singletonList("item")), T::say);
        T.say(split(Optional.of(new Pair<>("left", 2))).b);
        new Outer.Nested<String>().show();
    }
}
