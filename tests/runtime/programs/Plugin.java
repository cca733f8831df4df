/** Has the runtime read a field, a toString and an identity of an object from another class loader. */
public class Plugin implements java.util.function.Consumer<Object> {
    static void welcome(Object guest) {}

    @Override public void accept(Object guest) {
        welcome(guest);
        guest.toString();
    }
}
