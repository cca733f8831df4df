// release 17: an object shows its state when it is built, and at every kind of assignment (States.lasco).
// Because this comment holds _Lasco and _Lasco1, the companions take other names.
import java.util.*;

public class States {
    static class Box {
        int level;
        byte small;
        Integer boxed = 0;
        String label = "";
        Runnable action;
        Box() { level = -5; raise(); }
        Box(int level) { this(); this.level = -1; if (level == 7) { this.level = 7; return; } this.level = level; }
        Box(long level) { this(-1); try { return; } finally { this.level = (int) level; } }
        Box(String message) { throw new IllegalStateException(message); }
        Box(char inner) { this(0); new Box(-1); }
        void raise() { level = -4; level = 0; }
        class Lid { void press() { level -= 100; } }
    }
    static class Repaired extends Box { Repaired() { super(-1); level = 1; } }
    static class Broken extends Box { { super.level = -1; } }
    record Range(int level, String other) {}
    record Clamped(int level) { Clamped { level = Math.max(level, -1); } Clamped() { this(-9); } }
    record Spelled(int level) { Spelled(int level) { this.level = level - 1; } }
    enum Good { A, B; int level = 1; }
    enum Bad { A { { level = -1; } }; int level; }
    enum Bare { A }
    static class Counter { static int level = -1; static { level = 3; } }
    static class Sunk { static int level = T.num(-1); }
    interface Limits { int level = T.num(-1); }

    static Box box = new Box();
    static Box get() { T.say("get"); return box; }
    static void built(String name, T.Body body) { T.forbidden(name, () -> { body.run(); T.ran = true; }); }
    static void changed(String name, T.Body body) {
        box = new Box();
        T.forbidden(name, () -> {
            try { body.run(); } finally { T.ran = box.level < 0 || box.small < 0 || box.boxed < 0 || box.label.equals("ab"); }
        });
    }

    public static void main(String[] args) {
        T.allowed("passing states", () -> { new Box(3); new Box(7); new Box(3L); new Repaired(); new Clamped(2); Good.A.level++; Bare.values(); });
        T.allowed("never built", () -> new Box("no"));
        built("delegating", () -> new Box(-2));
        built("finally", () -> new Box(-2L));
        built("inside a constructor", () -> new Box('c'));
        built("subclass", () -> new Broken());
        built("anonymous", () -> new Box(1) { { level = -1; } });
        built("reflection", () -> Box.class.getDeclaredConstructor(int.class).newInstance(-3));
        built("record", () -> new Range(-1, ""));
        built("compact constructor", () -> new Clamped());
        built("canonical constructor", () -> new Spelled(0));
        built("enum", () -> Bad.values());
        built("class", () -> Objects.hash(Sunk.level));
        built("interface", () -> Objects.hash(Limits.level));
        built("first touch", () -> Counter.level -= 4);

        T.say(get().level++ + " " + ++get().level + " " + (get().level *= 2.6) + " " + (box.level <<= 1L) + " " + (box).level--);
        T.say(get().boxed++ + " " + (box.boxed += 2) + " " + (get().label += 1) + " " + (box.small = 100) + " " + (box.small += 27));
        get().action = () -> T.say("ran");
        box.action.run();
        (box.level) = T.num(box.level = 2) + box.level;
        for (box.level = 0; box.level < 2; box.level++) T.say(box.level);
        T.allowed("null object", () -> { Box none = null; none.level = T.num(-1); });
        changed("computed object", () -> get().level = -1);
        changed("computed object, compound", () -> get().level -= T.num(1));
        changed("prefix", () -> Math.abs(--get().level));
        changed("overflow", () -> { box.small = 127; box.small++; });
        changed("boxed", () -> box.boxed--);
        changed("string", () -> { box.label += 'a'; box.label += "b"; });
        changed("outer object", () -> box.new Lid().press());
    }
}
