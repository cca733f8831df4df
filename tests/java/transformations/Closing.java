public class Closing implements AutoCloseable {
    boolean flushed;
    public void close() { T.ran = true; }

    static void use() {
        try (Closing c = new Closing()) {
            T.say(c.flushed);
        }
    }

    public static void main(String[] args) { T.forbidden("not flushed", () -> use()); }
}
