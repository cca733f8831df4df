// release 8: a raw argument earns the warnings that it did, and erases the result of its call as it did.
import java.util.ArrayList;
import java.util.List;

public class Raw {
    static class Joiner<E> {
        @SafeVarargs final int join(String separator, E... parts) { return parts.length; }
    }

    static <E> E first(List<E> list) { return list.get(0); }
    static String kind(Object value) { return "object"; }
    static String kind(CharSequence value) { return "text"; }

    public static void main(String[] args) {
        Object lists = new List<?>[2], words = new ArrayList<>(java.util.Collections.singleton("a"));
        Joiner<List<String>> joiner = new Joiner<>();
        T.say(T.flag(true) && joiner.join(",", (List[]) lists) == 2);
        T.say(T.flag(true) ? kind(first((List) words)) : null);
    }
}
