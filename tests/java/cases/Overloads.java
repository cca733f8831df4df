// release 8: javac picks the overloads that it did, though checks change the form of arguments and of lambdas' results.
import java.util.function.IntSupplier;
import java.util.function.Supplier;

public class Overloads {
    int count;

    static int one() { return 1; }
    static <V> int two() { return 2; }
    static String text() { return "text"; }
    static short small() { return 3; }
    static Integer boxed() { return 4; }

    static String result(IntSupplier supplier) { return "int " + supplier.getAsInt(); }
    static String result(Supplier<Object> supplier) { return "object " + supplier.get(); }

    static String log(String format, Object value) { return "value"; }
    static String log(String format, Supplier<?>... values) { return "supplier of " + values[0].get(); }

    static String pair(String first, Object second) { return "text, object"; }
    static String pair(Object first, Supplier<String> second) { return "object, supplier of " + second.get(); }

    static String box(int first, Object second) { return "int, object"; }
    static String box(Integer first, IntSupplier second) { return "Integer, supplier of " + second.getAsInt(); }

    static String wide(long... values) { return "longs " + values[0]; }
    static String wide(Long value) { return "Long"; }
    static String round(float value, Object more) { return "float " + value; }
    static String round(Float value, Integer more) { return "Float"; }

    void results() {
        T.say(result(() -> one()));
        T.say(result(() -> { return T.flag(false) ? 0 : one(); }));
        T.say(result(() -> (one())));
        T.say(result(() -> (Overloads.<String>two())));
        T.say(result(() -> (count++)));
        T.say(result(() -> (++count)));
        T.say(result(() -> ((count--))));
        T.say(result(() -> { return count++; }));
        T.say(result(() -> { return (--count); }));
    }

    static void functions() {
        T.say(log("{}", Overloads::text));
        T.say(log("{}", (T.ref("word", "word")::length)));
        T.say(log("{}", T.flag(true) ? Overloads::text : Overloads::one));
        T.say(pair("", Overloads::text));
        T.say(box(1, Overloads::one));
    }

    static void numbers() {
        T.say(wide(one()));
        T.say(wide(boxed()));
        T.say(wide(1));
        T.say(T.flag(true) ? wide(small()) + wide(boxed()) : "");
        T.say(T.flag(true) ? round(T.num(16777217), 1) : "");
        T.say(round(T.num(Integer.MAX_VALUE), one()));
    }

    public static void main(String[] args) {
        new Overloads().results();
        functions();
        numbers();
    }
}
