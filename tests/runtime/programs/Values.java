import java.math.*;
import java.util.*;
import java.util.concurrent.atomic.*;

public class Values {
    interface Marked { int CONSTANT = 3; }
    static class Base { private String inherited = "base"; String hidden = "base"; }
    static class Fields extends Base implements Marked {
        static int shared = 4;
        private byte small = 1;
        long big = 9007199254740993L;
        float real = 0.5f;
        boolean flag = true;
        char letter = 'x';
        String text = "t", hidden = "derived";
        int id = 7;
        void inspect() {}
        @Override public boolean equals(Object other) { throw new AssertionError(); }
        @Override public int hashCode() { throw new AssertionError(); }
    }
    enum Colour { RED { @Override public String toString() { return "red"; } } }
    static class Counted {
        int calls;
        @Override public String toString() { calls++; return "text"; }
    }

    static void same(Object a, Object b) {}
    static void has(Object set, Object member) {}
    static void atMost500(Object number) {}
    static void missing(Object value) {}
    static void lazy(Object dear, int cheap) {}
    static void eight(int a, long b, double c, Object d, short e, byte f, float g, int sum) {}
    static void wrongKind(Object value) {}
    static void stringOnce(String text) {}

    public static void main(String[] args) {
        numbers();
        strings();
        sets();

        Counted counted = new Counted();
        lazy(counted, 2);
        Expect.equal(0, counted.calls);
        Expect.refused(() -> lazy(counted, 1));
        Expect.equal(1, counted.calls);

        int one = args.length + 1;
        eight(one, one, one, one, (short) one, (byte) one, one, 7 * one);
        Expect.refused(() -> eight(one, one, one, one, (short) one, (byte) one, one, 8 * one));

        Fields fields = new Fields();
        fields.inspect();
        fields.big--;
        Expect.refused(() -> fields.inspect());
        for (int i = 0; i < 3; i++) {
            new ArrayList<String>().trimToSize();
            wrongKind(String.valueOf(i));
        }
        System.out.println("done");
    }

    static void numbers() {
        DoubleAdder adder = new DoubleAdder();
        adder.add(0.5);
        Object[][] pairs = {
            {1, 1.0}, {(byte) 1, 1L}, {0.5f, 0.5}, {new BigDecimal("1.00"), 1}, {new BigDecimal("0.1"), 0.1},
            {BigInteger.TEN.pow(30), new BigDecimal("1E+30")}, {new AtomicLong(Long.MAX_VALUE), Long.MAX_VALUE},
            {new AtomicInteger(-3), -3}, {adder, 0.5}, {true, Boolean.TRUE},
        };
        for (Object[] pair : pairs) same(pair[0], pair[1]);
        Object[][] unequal = {{Long.MAX_VALUE, Long.MAX_VALUE - 1}, {1, "1"}, {true, "true"}, {null, null}};
        for (Object[] pair : unequal) Expect.refused(() -> same(pair[0], pair[1]));
        atMost500(new BigDecimal("500.000"));
        Expect.refused(() -> atMost500(new BigDecimal("500.00000000000000000001")));
        Expect.refused(() -> atMost500(Double.valueOf("NaN")));
    }

    static void strings() {
        String longText = new String(new char[100_000]).replace('\0', 'x');
        // "Aa" and "BB" have the same hash code.
        String[] texts = {
            "", "\0", "\0\0", "a\0", "a", "\ud83d\ude00", "\ud83d", "\ude00", "\ude00\ud83d", "\ufffd", "?", "\u00e9",
            "e\u0301", "Aa", "BB", longText + "1", longText + "2",
        };
        for (String a : texts) {
            for (String b : texts) {
                if (a.equals(b)) same(a, new String(b));
                else Expect.refused(() -> same(a, b));
            }
            stringOnce(a);
        }
        // These push the earlier strings out of every cache, but not out of the history.
        for (int i = 0; i < 10_000; i++) same("s" + i, "s" + i);
        for (String text : texts) Expect.refused(() -> stringOnce(new String(text)));
        Object[][] pairs = {{'x', "x"}, {'\ud83d', "\ud83d"}, {Colour.RED, "RED"}, {new StringBuilder("b"), "b"}};
        for (Object[] pair : pairs) same(pair[0], pair[1]);
    }

    static void sets() {
        same(new int[] {2, 1, 2}, Arrays.asList(1.0, 2L));
        same(new char[] {'a'}, Collections.singleton("a"));
        same(new Object[] {"a", new int[] {1}, new Counted(), null}, Arrays.asList("text", Arrays.asList(1), "a"));
        has(new ArrayDeque<>(Arrays.asList(Colour.RED)), Colour.RED);
        Expect.refused(() -> has(new String[0], Colour.RED));
        List<String> many = new ArrayList<>();
        for (int i = 0; i < 10_000; i++) many.add("member " + i);
        has(many, many.get(0));
        has(many, many.get(9_999));
        Expect.refused(() -> has(many, "member".trim()));
        List<Object> cyclic = new ArrayList<>();
        cyclic.add(cyclic);
        cyclic.add(cyclic);
        missing(cyclic);
        Expect.refused(() -> missing(many));
    }
}
