// release 8: results that javac infers from an upper bound alone, boxes that a method reference opens, a hidden type.
import java.util.*;
import java.util.function.*;

public class Bounds {
    int count;
    boolean more(int limit) { return ++count < limit; }
    long put(String key, long value) { return value + 1; }
    @SuppressWarnings("unchecked") static <B extends Bounds> B make() { return (B) new Bounds(); }
    @SuppressWarnings("unchecked") static <E extends RuntimeException> E failure() { return (E) new IllegalStateException(); }

    void putAll(Map<? extends String, ? extends Long> all) { all.forEach(this::put); }
    @SafeVarargs static <E> void all(E... items) { Objects.requireNonNull(items); }

    static String edit(String text, Edit edit) { return edit.on(text); }
    static String each(String line, Edit edit) { return "plain " + edit.on(line); }
    static String each(String line, NumberedEdit edit) { return "numbered " + edit.on(line, 1); }

    @SuppressWarnings("deprecation")
    public static void main(String[] args) {
        while (Filters.rejects(Filters.ALL)) { }
        while (make().more(T.num(0))) { }
        while ((make()).more(0)) { }
        IntPredicate more = make()::more;
        T.say(more.test(2) && make().count == 0);
        T.allowed("thrown", () -> { throw failure(); });
        Bounds bounds = new Bounds();
        Collections.singletonMap("a", 1L).forEach(bounds::put);
        bounds.putAll(Collections.singletonMap("a", 1L));
        BiFunction<String, Integer, Long> put = bounds::put;
        T.say(put.apply("b", 2));
    }
}

// javac warns when another file names these.
interface Edit { String on(String text); }
interface NumberedEdit { String on(String text, int number); }

@SuppressWarnings("deprecation")
class Filters {
    @Deprecated interface Filter { }
    private static class All implements Filter { }
    static final All ALL = new All();
    static boolean rejects(Filter filter) { return filter != ALL; }
}
