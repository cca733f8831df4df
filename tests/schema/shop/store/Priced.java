package store;

public interface Priced {
    Price FREE = new Price(0);

    record Price(long cents) {}

    Price price();
    default long cents() { return price().cents(); }
}
