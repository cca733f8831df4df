/** Gives its companion a nested interface, and a class for a function that no lambda can be. */
public class Functions {
    interface Picker extends java.io.Serializable { <T> T pick(T value); }
    private interface Hidden { Object pick(Object value); }

    static <T> T choose(T value) { return value; }

    public static void main(String[] args) {
        Picker picker = Functions::choose;
        Hidden hidden = Functions::choose;
        Expect.equal("plain plain", picker.pick("plain") + " " + hidden.pick("plain"));
        Expect.refused(() -> picker.pick("secret"));
        Expect.refused(() -> hidden.pick("secret"));
        System.out.println("done");
    }
}
