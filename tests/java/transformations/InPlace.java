import java.util.*;

public class InPlace {
    static int limit(int n) { T.ran = n > 9; return n; }
    static int limit() { return 1; }
    static int limit(int n, int m) { return n; }
    static int limit(List<String> names) { return names.size(); }
    static final int FIELD = limit(1 + limit());
    InPlace(int n) {}
    InPlace() { this(limit(2)); }

    public static void main(String[] args) {
        int i = 0;
        while (limit(i) < 2) i++;
        T.say(i > 0 && limit(T.num(3), T.num(4)) > 0);
        T.say(limit(new ArrayList<>()) + FIELD);
        T.forbidden("right of &&", () -> Objects.hash(args != null && limit(10) > 0));
    }
}
