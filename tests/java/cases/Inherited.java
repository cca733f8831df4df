// release 8: a method that a class inherits has the parameter names of the interface methods that it implements there.
public class Inherited {
    interface Payer { void send(int amount); }
    interface Sender { void send(int count); }
    interface Courier extends Sender, Payer { }
    interface Store<V> { void put(V secret); }
    static class Wire { public void send(int n) { T.ran = true; } }
    static class Cable extends Wire { }
    static class Bank extends Cable implements Payer { }
    static class Pipe { public void send(int bytes) { T.ran = true; } }
    static class Shelf { public void put(String item) { T.ran = true; } public void put(Integer item) { } }
    static class Safe extends Shelf implements Store<String> { }

    static <B extends Pipe & Payer> void bounded(B bank) { bank.send(900); }

    public static void main(String[] args) {
        class Local extends Pipe implements Payer { }
        Bank bank = new Bank();
        Wire wire = bank;
        Payer payer = bank;
        Courier courier = sum -> T.ran = true;
        T.forbidden("heir", () -> bank.send(900));
        T.forbidden("superclass", () -> wire.send(900));
        T.forbidden("interface", () -> payer.send(900));
        T.forbidden("interface, by the name in the class", () -> payer.send(-1));
        T.forbidden("reference", () -> ((java.util.function.IntConsumer) bank::send).accept(900));
        T.forbidden("two interfaces", () -> courier.send(900));
        T.forbidden("two interfaces, by the other name", () -> courier.send(13));
        T.forbidden("local heir", () -> new Local().send(900));
        T.forbidden("bounds", () -> bounded(new Local()));
        T.forbidden("generic interface", () -> new Safe().put("key"));
        T.allowed("small", () -> bank.send(5));
        T.allowed("overload", () -> new Safe().put(1));
        T.allowed("unrelated", () -> new Pipe().send(900));
    }
}
