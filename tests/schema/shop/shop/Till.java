package shop;

import java.util.function.Supplier;
import store.Priced;
import store.Shelf;

final class Till extends Shelf<String> {
    static { log("open"); }
    private final Shelf<String> spare = new Shelf<>();

    Till() { this(Shelf.SIZE); }
    Till(int size) { super(); put("first"); }

    void sell(String name) {
        spare.put("tea", 2);
        spare.put(name, 3);
        Runnable later = () -> spare.new Slot(1).take();
        Supplier<String> next = spare::first;
        try (Shelf<String> other = new Shelf<>()) {
            class Clerk { void greet() { log("hello", name, 'c'); } }
            new Clerk().greet();
        }
        new Priced() { public Price price() { return FREE; } }.cents();
    }
}
