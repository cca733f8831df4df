public class States {
    static class Tank {
        int fuel;
        Tank(int fuel) { this.fuel = 0; this.fuel = fuel; }
        Tank(String late) { this(0); fuel = late.length(); }
    }
    static class Reserve extends Tank { Reserve(int extra) { super(0); fuel += extra; } }
    static class Shadow extends Tank {
        int fuel = 1;
        Shadow() { super(0); }
    }
    static class Depot {
        static int tanks = 0;
        static { tanks++; }
    }

    public static void main(String[] args) {
        Tank tank = new Tank(1);
        new Tank("late");
        new Reserve(1);
        new Tank(0) { { fuel = 1; } };
        Expect.refused(() -> new Tank(0));
        Expect.refused(() -> new Tank(""));
        Expect.refused(() -> new Reserve(0));
        Expect.refused(() -> tank.fuel--);
        Expect.equal(1, tank.fuel);

        Shadow shadow = new Shadow();
        ((Tank) shadow).fuel = -1;
        Expect.refused(() -> shadow.fuel = 0);

        Expect.refused(() -> Depot.tanks = 0);
        Expect.equal(1, Depot.tanks);
        System.out.println("done");
    }
}
