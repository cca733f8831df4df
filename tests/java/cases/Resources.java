// release 9: the close of a resource is a call (Resources.lasco), and a refused one does not run.
import java.io.*;

public class Resources {
    static class R implements Closeable {
        final String name;
        R(String name) throws IOException { this.name = name; if (name.equals("broken")) throw new IOException(name); }
        public void close() throws IOException {
            if (name.equals("kept")) T.ran = true; else T.say("close " + name);
            if (name.startsWith("failing")) throw new IOException(name);
        }
    }
    static final R shared = make("kept");
    static R make(String name) { try { return new R(name); } catch (IOException e) { return null; } }

    static int early() throws IOException { try (R a = new R("a"); R none = null;) { return none == null ? a.name.length() : 0; } }

    public static void main(String[] args) throws IOException {
        T.say(early());
        try (R a = new R("a"); StringReader other = new StringReader("");
             R b = new R("failing b"); final R c = new R("failing c")) {
            throw new IOException(a.name + b.name + c.name + other.read());
        } catch (IOException e) {
            T.say(e.getMessage());
            for (Throwable suppressed : e.getSuppressed()) T.say("suppressed " + suppressed.getMessage());
        } finally {
            T.say("finally");
        }
        T.allowed("failing initialiser", () -> { try (R a = new R("a"); R b = new R("broken")) { T.say(a.name + b.name); } });
        final int assigned;
        loop: for (int i = 0; ; i++) try (R a = new R("loop " + i)) { if (i == 0) continue; else if (a != null) break loop; }
        if (args.length == 0) try (R a = new R("a")) { assigned = a.name.length(); } else assigned = 0;
        T.say(assigned);

        T.forbidden("declared", () -> { try (R a = new R("a"); R kept = new R("kept")) { T.say(a.name + kept.name); } });
        T.forbidden("variable", () -> { R kept = make("kept"); try (kept) { T.say("body"); } });
        T.forbidden("field", () -> { try (Resources.shared) { T.say("body"); } });
        T.forbidden("as an interface", () -> { try (AutoCloseable kept = make("kept")) { T.say(kept != null); } });
    }
}
