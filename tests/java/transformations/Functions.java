import java.util.function.*;

public class Functions {
    boolean trusted;
    static int act() { T.ran = true; return 0; }
    IntSupplier lambda() { return () -> act(); }
    IntSupplier reference() { return Functions::act; }

    public static void main(String[] args) {
        T.forbidden("lambda", () -> new Functions().lambda().getAsInt());
        T.forbidden("reference", () -> new Functions().reference().getAsInt());
    }
}
