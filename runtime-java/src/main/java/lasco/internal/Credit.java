package lasco.internal;

/**
 * Tells whether a shortcut has paid for itself lately. One that has not is still tried now and then, in case the
 * program changes its ways. Threads share this without a lock, and write to it only while the balance moves.
 */
final class Credit {
    private static final int SAMPLE_BITS = 7;

    private final int most;
    private int balance;

    Credit(int most) {
        this.most = most;
        balance = most;
    }

    boolean isGood() {
        return balance > 0;
    }

    boolean allows(int dice) {
        return balance > 0 || dice >>> Integer.SIZE - SAMPLE_BITS == 0;
    }

    void earn() {
        if (balance < most) {
            balance++;
        }
    }

    void spend() {
        if (balance > 0) {
            balance--;
        }
    }
}
