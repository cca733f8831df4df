// release 8: generic values that are not what their types say. Each fails only where javac casts it in the original.
import java.util.*;
import java.util.function.*;

public class Casts {
    static class Cell<V> {
        V value;
        V get() { return value; }
    }

    interface Rows<R extends Number> { }
    interface Table<R extends Number> extends Rows<R> { }
    static class Joined<R extends Number> extends Cell<Table<R>> { }
    static <R extends Number> boolean from(Rows<R> rows) { return rows != null; }

    static class Text extends Cell<String> {
        boolean isEmpty() { return get() == null; }
        String shown() { return "" + (Object) get(); }
        Object widened() { return get(); }
    }

    @SuppressWarnings("unchecked") static <V> V forged(Object value) { return (V) value; }
    static int count(Collection<String> items) { return items.size(); }
    static <E> int size(Collection<? extends E> items) { return items.size(); }
    static boolean both(Object one, CharSequence other) { return one != other; }
    static Object first(List<String> cells) { return cells.get(0); }

    @SuppressWarnings("unchecked") static <V> V asRaw(Class<V> type, Object value) { return (V) value; }

    @SuppressWarnings("unchecked")
    public static void main(String[] args) {
        List<String> cells = forged(Arrays.asList(2, new StringBuilder("b")));
        List<? extends String> wild = cells;
        List<Integer> numbers = forged(Arrays.asList("one"));
        List<ArrayList<String>> lists = forged(Arrays.asList(new HashSet<String>()));
        Text text = new Text();
        Casts.<Cell<Object>>forged(text).value = 3;

        T.allowed("instanceof", () -> T.say(cells.get(0) instanceof String || wild.get(0) instanceof String));
        T.allowed("null", () -> T.say(cells.get(0) == null || null == (wild.get(0)) || numbers.get(0) == null));
        T.allowed("same", () -> T.say(cells.get(0) == cells.get(T.num(0))));
        T.allowed("cast", () -> T.say(((CharSequence) cells.get(1)).length()));
        T.allowed("joined", () -> T.say("" + numbers.get(0)));
        T.allowed("dropped", () -> cells.get(0));
        T.allowed("argument", () -> T.say(both(cells.get(0), cells.get(T.num(1)))));
        T.allowed("field", () -> T.say(both(text.value, T.flag(true) ? cells.get(1) : "")));
        T.allowed("supertype", () -> T.say(count(lists.get(0)) + size(lists.get(T.num(0)))));
        T.allowed("returned", () -> T.say(first(cells) + " " + text.isEmpty() + text.shown() + text.widened()));
        T.allowed("assigned", () -> {
            CharSequence chars = cells.get(1);
            Object[] all = {numbers.get(0), T.flag(true) ? wild.get(0) : chars};
            Supplier<Object> later = () -> cells.get(0);
            T.say(Arrays.toString(all) + later.get());
        });
        T.allowed("inferred", () -> {
            Object any = T.ref("any", (Object) numbers.get(0));
            T.say(any);
        });
        T.allowed("generic field", () -> { text.value = cells.get(0); });
        T.allowed("raw", () -> T.say(count(asRaw(ArrayList.class, new HashSet<>()))));
        Joined<?> joined = new Joined<>();
        Casts.<Cell<Object>>forged(joined).value = new Rows<Long>() { };
        T.allowed("captured", () -> T.say(from(joined.get())));
        T.allowed("needed", () -> cells.get(0).length());
        T.allowed("opened", () -> T.say(numbers.get(0) + 1));
    }
}
