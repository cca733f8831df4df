import java.util.*;
import lasco.*;

/** Office is trusted for all policies, and Clerk only for small-pair. */
public class Trusted {
    static class Thing {
        final String sector;
        final String owner;

        Thing() { this(null, null); }
        Thing(String sector, String owner) { this.sector = sector; this.owner = owner; }

        void redeem() {}
        void read() {}
        void pass() {}
        void ask() {}
        void next() {}
        void more() {}
        void send() {}
        void pay(int amount) {}
        int answer() { return 42; }
    }

    static class Office {
        static void doRedeem(Thing it) { it.redeem(); }
        static Runnable redeeming(Thing it) { return it::redeem; }
        static void doRead(Thing it) { it.read(); }
        static void doPass(Thing it) { it.pass(); }
        static void doAsk(Thing it) { it.ask(); }
        static void doNext(Thing it) { it.next(); }
        static void doMore(Thing it) { it.more(); }
        static void doSend(Thing it) { it.send(); }
        static void doPay(Thing it, int amount) { it.pay(amount); }
        static int doAnswer(Thing it) { return it.answer(); }
    }

    static class Clerk {
        static void doPay(Thing it, int amount) { it.pay(amount); }
    }

    static final List<String> VIOLATED = new ArrayList<>();

    /** Requires that the calls since the last time have violated just these policies. */
    static void violates(Runnable calls, String... policies) {
        try {
            calls.run();
        } catch (PolicyViolationException refused) {
            // The listener has noted it.
        }
        Expect.equal(Arrays.asList(policies), VIOLATED);
        VIOLATED.clear();
    }

    static void round(String sector, boolean enforces) {
        Thing first = new Thing(), second = new Thing();
        violates(() -> { first.redeem(); Office.doRedeem(first); Office.redeeming(first).run(); });
        violates(() -> { Office.doRedeem(second); second.redeem(); }, "once");

        Thing north = new Thing(sector, "north"), south = new Thing(sector, "south");
        violates(() -> { north.read(); north.read(); Office.doRead(south); });
        violates(() -> north.read(), "wall");

        violates(() -> Office.doPass(first));
        violates(() -> first.pass(), "ask-first");
        violates(() -> { Office.doAsk(first); first.pass(); });

        violates(() -> { first.next(); Office.doNext(first); Office.doNext(first); Office.doMore(first); first.next(); });
        violates(() -> { first.more(); Office.doNext(first); first.next(); }, "ask-again");

        violates(() -> { for (int i = 0; i < 5; i++) Office.doSend(first); });
        violates(() -> first.send(), "three-a-minute");

        violates(() -> { Office.doPay(first, 999); Office.doPay(first, 999); Clerk.doPay(first, 9); });
        violates(() -> first.pay(1), "small-pair");
        // A call that another policy refuses never happened.
        violates(() -> Clerk.doPay(second, 999), "no-large-payment");
        violates(() -> second.pay(1), enforces ? new String[0] : new String[] {"small-pair"});

        violates(() -> { Office.doAnswer(first); Office.doAnswer(first); });
        violates(() -> first.answer(), "one-answer");
    }

    public static void main(String[] args) {
        JavaLaSCO.addListener(violation -> VIOLATED.add(violation.getPolicy()));
        // Later rounds meet the answers and the moves that the runtime has learnt.
        for (int i = 0; i < Integer.parseInt(args[0]); i++) {
            round("sector " + i, System.getProperty("lasco.mode") == null);
        }
        System.out.println("done");
    }
}
