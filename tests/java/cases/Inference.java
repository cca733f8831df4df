// release 8: expressions whose types javac infers together, which a generic helper between them would disturb.
import java.lang.invoke.*;
import java.util.*;
import java.util.function.*;
import java.util.stream.*;

public class Inference {
    interface Shape { }
    static class Disc implements Shape { @Override public String toString() { return "disc"; } }
    interface Pen<P extends Pen<P>> { P write(String text); }
    static class Ink implements Pen<Ink> { public Ink write(String text) { T.say(text); return this; } }
    interface Bell { void ring(int times) throws Throwable; }

    static final Map<String, Object> ROW = Collections.singletonMap("rank", 7);
    static Set<Shape> shapes = new HashSet<>(Arrays.asList(new Disc(), new Disc()));
    static Map<String, List<Shape>> nested = new TreeMap<>(Collections.singletonMap("a", Arrays.asList(new Disc())));
    static final String TITLE = Bounds.edit(word(), word().isEmpty() ? s -> s : s -> s.toUpperCase());
    static final String CHOSEN = Bounds.edit(word(), word().isEmpty() ? s -> s : T.flag(true) ? s -> s + s : s -> "");

    static final String PICKED = Bounds.each(word(), TITLE == null ? s -> s : CHOSEN == "" ? s -> "" : s -> s + "!");

    static String word() { return "ab"; }
    static String shout(String text) { return text.toUpperCase(); }
    static void ring(int times) { T.say("rang " + times); }
    @SuppressWarnings("unchecked") static <C extends Comparable<C>> C column(String name) { return (C) ROW.get(name); }
    @SuppressWarnings("unchecked") static <C extends Comparable<? super C>> C loose(String name) { return (C) ROW.get(name); }
    @SafeVarargs static <E> String arrayOf(E... items) { return items.getClass().getSimpleName(); }
    @SafeVarargs static <E> List<E> kinds(E... items) { T.say(arrayOf(items)); return Collections.singletonList(items[0]); }
    @SafeVarargs static <E> int nested(E... items) { return Optional.of(Collections.singletonList(items)).get().size(); }
    static <E> Set<E> copy(Collection<? extends E> items, String why) { return new HashSet<>(items); }
    static <P extends Pen<? extends P>> P sign(P pen, String name) { return pen.write(name); }
    static <E> Comparator<E> byText() { return Comparator.comparing(Object::toString); }
    static void sort(List<?> list) { list.sort(byText()); }

    static <V> V change(V start, Function<? super V, ? extends V> step) {
        return Optional.of(start).map(old -> (V) step.apply(old)).orElse(start);
    }

    static <K extends Comparable<K>> List<K> keys(Collection<? extends Map.Entry<? extends K, ?>> entries) {
        return entries.stream().map(Map.Entry::getKey).sorted(Comparator.reverseOrder()).collect(Collectors.toList());
    }

    static <G, R> Map<G, R> run(Function<? super List<G>, ? extends Optional<R>> step) { return new HashMap<>(); }

    static <M, G, R> Map<G, R> run(Function<? super M, ? extends Optional<R>> last, Function<? super List<G>, ? extends M> first) {
        return run(last.compose(first));
    }

    static class Chain<S extends Chain<S>> { Chain(Object any) { } int size() { return 1; } }
    static Class<?> same(Class<?> type) { return type; }
    static <A, R> R apply(Function<A, R> function, A value) { return function.apply(value); }

    @SuppressWarnings({"rawtypes", "unchecked"})
    static List<String>[] hook(Function<? super String, ? extends List[]> hook) { return apply(hook, "a"); }

    static int gather(Set<Class<?>> found, Class<?>... types) {
        Arrays.stream(types).map(Inference::same).forEach(found::add);
        return new Chain<>(found).size();
    }

    static <V> String when(String why, V result) { return "value"; }
    static <V> String when(String why, List<V> result) { return "list"; }
    static <N extends Number & Comparable<N>> int order(N one) { return one.compareTo(T.ref("other", one)); }

    static void offer(Consumer<? super Collection<String>> sink, Set<String> set) { sink.accept(T.flag(true) ? new ArrayList<>(set) : set); }

    static <V> List<V> fixed(List<V> items) { return items; }
    static <V> List<V> fixed(V[] items) { return null; }
    static List<?> orEmpty(List<? extends Shape> items) { return fixed(T.flag(items == null) ? new ArrayList<>() : items); }

    public static void main(String[] args) throws Throwable {
        T.say(shapes.size() + " " + nested + " " + TITLE + " " + CHOSEN + " " + PICKED);
        List<Map.Entry<String, Integer>> rows = new ArrayList<>();
        rows.add(new AbstractMap.SimpleEntry<>("a", 1));
        rows.add(new AbstractMap.SimpleEntry<>("b", 2));
        rows.sort(Comparator.comparing(Map.Entry::getKey, Comparator.reverseOrder()));
        T.say(rows + " " + keys(rows));
        sort(rows);
        T.say(rows.stream().collect(Collectors.groupingBy(Map.Entry::getValue, TreeMap::new,
                Collectors.mapping(Map.Entry::getKey, Collectors.toCollection(TreeSet::new)))));
        Optional<?> rank = Optional.ofNullable(column("rank"));
        T.say(rank + " " + Optional.ofNullable(loose("rank")) + " " + column("rank").toString());
        List<Shape> list = new ArrayList<>(Arrays.asList(T.ref("disc", new Disc())));
        T.say(arrayOf(list.get(0), new Disc()) + arrayOf(word(), Optional.of(word()).get()) + arrayOf(Math.abs(1), 2L));
        T.say(Optional.<Set<Shape>>of(new HashSet<>(kinds(new Disc()))).isPresent());
        Set<Shape> same = T.ref("set", new HashSet<>(kinds(new Disc())));
        Set<Shape> merged = T.ref("set", new HashSet<>(Arrays.asList(new Disc())));
        Set<Shape> own = T.ref("set", copy(kinds(new Disc()), word()));
        Object either = T.flag(true) ? T.<Integer>ref("one", 1) : 2.5;
        T.say(same + " " + merged + own + either);
        List<?> any = rows;
        T.say(when(word(), T.flag(true) ? Collections.<Integer>emptyList() : any) + order(1));
        T.say(change("a", text -> text + "b"));
        sign(new Ink(), "signed");
        T.say(Bounds.each("ab", Inference::shout));
        MethodType type = MethodType.methodType(void.class, int.class);
        Bell bell = MethodHandles.lookup().findStatic(Inference.class, "ring", type)::invokeExact;
        bell.ring(3);
    }
}
