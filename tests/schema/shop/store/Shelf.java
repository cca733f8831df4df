package store;

import java.util.ArrayList;
import java.util.List;

public class Shelf<T extends Comparable<T>> implements AutoCloseable {
    public static final int SIZE = 4;
    protected final List<T> items = new ArrayList<>();
    int[][] grid;

    public enum Level { LOW, HIGH { @Override int rank() { return LOW.rank() + 1; } }; int rank() { return 0; } }

    public class Slot {
        public Slot(int position) {}
        public T take() { return first(); }
    }

    public static void log(String format, Object... values) {}
    public void put(T item) { put(item, 1); }
    public void put(T item, long count) {}
    public <R> R fold(List<? super T> seen, R start) throws java.io.IOException { return start; }
    public T first() { return null; }
    @Override public void close() {}
}
