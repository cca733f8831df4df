package harness;

import subject.Cash;
import subject.Doors;
import subject.Duty;
import subject.Files;
import subject.Ledger;
import subject.Service;
import subject.Walk;
import subject.Wall;

/** Whole programs, for what JMH does not measure. */
public final class Programs {
    private Programs() {
    }

    /** Runs up to its first engine check, under a history policy that reads fields. */
    public static final class Start {
        public static void main(String[] args) {
            System.out.println(new Wall().step());
        }
    }

    /** Makes as many short-lived objects as its argument says, each with a history. */
    public static final class Churn {
        static volatile Object last;

        public static void main(String[] args) {
            Files files = new Files();
            for (int left = Integer.parseInt(args[0]); left > 0; left--) {
                last = files.fresh();
            }
        }
    }

    /** Makes as many calls under a window as its argument says. */
    public static final class Requests {
        public static void main(String[] args) {
            Service service = new Service();
            for (int left = Integer.parseInt(args[0]); left > 0; left--) {
                service.large();
            }
        }
    }

    /** Prints how many of the rules refuse a violation, so that no figure comes from a rule that is off. */
    public static final class Refusals {
        public static void main(String[] args) {
            Runnable[] violations = {
                new Doors()::violate, new Cash()::violate, new Wall()::violate, new Files()::violate,
                new Duty()::violate, new Ledger()::overdraw, new Ledger()::postLate, new Walk()::violate,
            };
            int refused = 0;
            for (Runnable violation : violations) {
                try {
                    violation.run();
                } catch (SecurityException expected) {
                    refused++;
                }
            }
            System.out.println(refused);
        }
    }
}
