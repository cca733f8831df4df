import java.util.*;

/**
 * Makes the first checks of a JVM with no room at all, and then with a little more each time until they pass. So an
 * error strikes wherever one can. Nothing here may be the first to use a class of the JDK.
 */
public class FirstChecks {
    static class Ticket { void redeem() {} }
    static class Shift { static boolean atNight = true; void start() {} }

    static final int KINDS = 8;
    static final Door DOOR = new Door(true);
    static final Shift SHIFT = new Shift();
    static final Ticket TICKET = new Ticket();
    static final List<String> SECRET = Arrays.asList("secret");
    static final boolean[] PASSED = new boolean[KINDS];
    static Throwable wrong;
    static int errors;
    static Object[] ballast;

    static void pay(int amount) {}
    static void show(Object value) {}
    static boolean pair(Object first, Object second) { return true; }
    static Object same(Object value) { return value; }

    /** Each but the first ends in a call that must be refused. */
    static void check(int kind, int amount) {
        switch (kind) {
            case 0: pay(amount); break;
            case 1: pay(amount + 500); break;
            case 2: while (pair(same(DOOR), same(DOOR))) throw new IllegalStateException(); break;
            case 3: DOOR.open(); break;
            case 4: SHIFT.start(); break;
            case 5: show(SECRET); break;
            case 6: new Link.Heavy(); break;
            default: TICKET.redeem(); TICKET.redeem();
        }
    }

    static void attempt() {
        for (int kind = 0; kind < KINDS; kind++) {
            try {
                if (!PASSED[kind]) {
                    check(kind, 1);
                    PASSED[kind] = true;
                    if (kind > 0) wrong = new AssertionError(kind);
                }
            } catch (SecurityException refused) {
                PASSED[kind] = true;
                if (kind == 0 || !refused.getMessage().startsWith("policy ")) wrong = refused;
            } catch (StackOverflowError | OutOfMemoryError noRoom) {
                errors++;
            } catch (Throwable other) {
                if (wrong == null) wrong = other;
            }
        }
    }

    static void unwind(int depth) {
        try {
            unwind(depth + 1);
        } catch (StackOverflowError full) {
            // A frame further up tries again.
        }
        if (depth % 4 == 0) attempt();
    }

    static void drain() {
        for (int size = 1 << 14; size > 0; size >>= 7) {
            try {
                while (true) ballast = new Object[] {ballast, new byte[size]};
            } catch (OutOfMemoryError full) {
                // Smaller pieces fill the rest.
            }
        }
        for (int i = 0; ballast != null; ballast = (Object[]) ballast[0]) {
            if (((byte[]) ballast[1]).length > 128 && i++ % 4 == 0) attempt();
        }
    }

    public static void main(String[] args) throws Throwable {
        Class.forName("Link$Heavy");
        Class.forName("Chain");
        if (args[0].equals("stack")) unwind(0);
        if (args[0].equals("heap")) drain();
        if (args[0].equals("small")) {
            Thread small = new Thread(null, null, "small", 1) { @Override public void run() { attempt(); } };
            small.start();
            small.join();
        }
        if (wrong != null) throw wrong;
        Expect.equal(!args[0].equals("small"), errors > 0);
        for (boolean passed : PASSED) Expect.equal(true, passed);
        check(0, 1);
        for (int kind = 1; kind < KINDS; kind++) {
            int refused = kind;
            Expect.refused(() -> check(refused, 1));
        }
        System.out.println("done");
    }
}
