package subject;

/** Clerks of one team request purchases, and clerks of another approve them. */
public class Duty {
    /** Is requested and approved. */
    public static class Purchase {
        private int steps;

        int request() {
            return ++steps;
        }

        int approve() {
            return ++steps;
        }
    }

    /** Belongs to a team. */
    public static class Clerk {
        public final String team;

        Clerk(String team) {
            this.team = team;
        }

        int ask(Purchase purchase) {
            return purchase.request();
        }

        int sign(Purchase purchase) {
            return purchase.approve();
        }
    }

    private final Clerk buyer = new Clerk("buying");
    private final Clerk auditor = new Clerk("audit");
    private final Purchase[] purchases = new Purchase[256];
    private int turn;

    public Duty() {
        for (int i = 0; i < purchases.length; i++) {
            purchases[i] = new Purchase();
        }
    }

    public int step() {
        Purchase purchase = purchases[turn++ & 255];
        return buyer.ask(purchase) + auditor.sign(purchase);
    }

    /** The whole life of a short-lived purchase. */
    public Object fresh() {
        Purchase purchase = new Purchase();
        buyer.ask(purchase);
        auditor.sign(purchase);
        return purchase;
    }

    public void violate() {
        buyer.ask(purchases[0]);
        buyer.sign(purchases[0]);
    }
}
