import java.util.*;

class HasNext {
    static class Ones implements Iterator<Integer> {
        public boolean hasNext() {
            return true;
        }

        public Integer next() {
            return 1;
        }
    }

    static class Twos extends Ones {
        @Override
        public Integer next() {
            return super.next() + 1;
        }
    }

    static void take(Iterator<?> iterator) {
        if (iterator.hasNext()) {
            iterator.next();
        }
    }

    public static void main(String[] args) {
        List<Integer> list = List.of(1, 2, 3);
        Iterator<Integer> used = list.iterator();
        Iterator<Integer> ended = List.of(1).iterator();
        Iterator<Integer> empty = Collections.emptyIterator();
        Iterator<Integer> twos = new Twos();
        Expect.allowed(
            () -> take(used),
            () -> take(used),
            () -> take(ended),
            () -> take(ended),
            () -> take(empty),
            () -> take(twos),
            () -> take(twos),
            () -> new Scanner("word").next(),
            () -> {
                for (int outer : list) {
                    for (Iterator<Integer> inner = list.iterator(); inner.hasNext(); ) {
                        inner.next();
                    }
                }
            });
        Expect.refused("first", () -> list.iterator().next(), () -> empty.next(), () -> new Twos().next());
        Expect.refused("again", () -> used.next(), () -> ended.next(), () -> twos.next());
        Expect.allowed(() -> take(used));
        Expect.finish();
    }
}
