import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;

/** Breaks each policy of Shop.lasco, with values that a recording could lose. */
public class Shop {
    static class Account {
        String owner;
        long balance;

        Account(String owner) {
            this.owner = owner;
            // No isolated node sees this state, though the call reads it.
            balance = -1;
            audit();
            balance = 0;
        }

        void audit() {}

        void pay(Object amount) {}

        void tag(List<String> tags) {}

        void open() {}

        void setPin(String pin) {}

        static void peek(int depth) {}

        static void glance() {
            peek(0);
        }

        void look() {
            peek(5);
        }
    }

    static void attempt(Runnable step) {
        try {
            step.run();
        } catch (SecurityException refused) {
            System.out.println("refused");
        }
    }

    public static void main(String[] args) {
        Account ann = new Account("ann");
        Account odd = new Account("\ud800\n");
        attempt(() -> ann.pay(500));
        attempt(() -> ann.pay(new BigDecimal("500.00000000000000000001")));
        attempt(() -> ann.pay(Double.NaN));
        attempt(() -> ann.pay(Double.NEGATIVE_INFINITY));
        attempt(() -> ann.pay(null));
        attempt(() -> ann.tag(Arrays.asList("a", "a")));
        attempt(() -> ann.tag(Arrays.asList("a", "b", "b")));
        attempt(() -> odd.open());
        attempt(() -> ann.open());
        attempt(() -> ann.open());
        attempt(() -> ann.setPin("s3cret-one"));
        attempt(() -> odd.setPin("s3cret-two"));
        attempt(() -> ann.setPin("s3cret-one"));
        attempt(() -> ann.balance = Long.MIN_VALUE + 1);
        attempt(() -> ann.balance = 5);
        Account.glance();
        ann.look();
        ann.owner = null;
        attempt(() -> ann.audit());
    }
}
