import java.util.function.IntConsumer;

/** Does what its first argument says, and prints each refusal. */
public class Bank implements IntConsumer {
    static class Card { void enter(String pin) {} }
    static class Ledger {
        final String bank;
        int balance;
        Ledger(String bank) { this.bank = bank; }
        void audit() {}
    }

    static void dispense(int amount) { System.out.println("dispensed " + amount); }

    @Override public void accept(int amount) { attempt(() -> dispense(amount)); }

    static void attempt(Runnable action) {
        try {
            action.run();
        } catch (SecurityException refusal) {
            System.out.println(refusal + "\n  from " + refusal.getStackTrace()[0].getFileName());
        }
    }

    void day() {
        Card card = new Card();
        card.enter("pin-1234");
        attempt(() -> card.enter("pin-9999"));
        Ledger north = new Ledger("north\u001b[2J"), south = new Ledger("south");
        north.audit();
        attempt(() -> south.audit());
        attempt(() -> north.audit());
        attempt(() -> south.balance--);
        accept(500);
        accept(501);
    }

    public static void main(String[] args) {
        if (args[0].equals("day")) {
            new Bank().day();
        } else if (args[0].equals("flood")) {
            for (int i = 0; i < 1000; i++) new Bank().accept(600);
            for (int i = 0; i < 1000; i++) new Bank().accept(601 + i);
            System.exit(0);
        } else {
            new Bank().accept(600);
            new Bank().accept(700);
        }
    }
}
