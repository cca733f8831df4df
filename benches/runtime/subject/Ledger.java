package subject;

/** Calls whose arguments never repeat, so that no earlier answer of the engine serves. */
public class Ledger {
    /** Has a limit of its own, and takes entries in rising order. */
    public static class Account {
        public final long limit = Long.MAX_VALUE / 2;
        private long balance;

        long withdraw(long sum) {
            return balance -= sum;
        }

        long post(long serial) {
            return balance += serial;
        }
    }

    private final Account[] accounts = new Account[256];
    private long turn;

    public Ledger() {
        for (int i = 0; i < accounts.length; i++) {
            accounts[i] = new Account();
        }
    }

    public long withdrawal() {
        turn++;
        return accounts[(int) turn & 255].withdraw(turn);
    }

    public long entry() {
        turn++;
        return accounts[(int) turn & 255].post(turn);
    }

    public void overdraw() {
        accounts[0].withdraw(Long.MAX_VALUE);
    }

    public void postLate() {
        accounts[0].post(2);
        accounts[0].post(1);
    }
}
