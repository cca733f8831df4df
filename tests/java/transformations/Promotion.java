public class Promotion {
    double f(int a, int b, double c) { T.ran = c > 100; return a + b + c; }
    static Promotion make() { return new Promotion(); }

    public static void main(String[] args) {
        Promotion a = make();
        double x = 2, y = 4, z;
        int i = 3;
        // Figure 6-12 of the dissertation.
        z = (x * y + a.f(0, i, x + y)) / y;
        double w = make().f(i++, i, z);
        if (a.f(1, 2, 3) > 0) a.f(i, i + 1, w);
        T.say(z + " " + w);
        T.forbidden("too large", () -> a.f(1, 2, 1000));
    }
}
