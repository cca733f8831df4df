import java.util.Random;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.atomic.AtomicInteger;

/** Prints the fate of random calls under local policies, then lets threads race for one pass at a time. */
public class Turns {
    static class Door {
        boolean ask(boolean answer) { return answer; }
        void pass() { }
        void pass(String label) { }
        void passItself() { pass(); }
        void shut() { }
        void knock() { }
    }

    static void act(Door door, int choice, Random random) {
        if (choice < 60) {
            if (door.ask(choice > 2)) door.pass();
        } else if (choice < 80) {
            door.ask(true);
            door.pass();
        } else if (choice < 84) {
            door.ask(random.nextBoolean());
        } else if (choice < 87) {
            door.pass();
        } else if (choice < 89) {
            door.passItself();
        } else if (choice < 92) {
            door.ask(true);
            door.pass("label " + random.nextInt(300));
        } else if (choice < 99) {
            door.knock();
        } else {
            door.shut();
        }
    }

    public static void main(String[] args) throws Exception {
        Random random = new Random(7);
        Door[] doors = {new Door(), new Door(), new Door()};
        for (int turn = 0; turn < 20000; turn++) {
            int which = random.nextInt(doors.length);
            if (random.nextInt(20) == 0) doors[which] = new Door();
            try {
                act(doors[which], random.nextInt(100), random);
            } catch (lasco.PolicyViolationException refused) {
                // Times and ids differ from run to run.
                System.out.println(turn + " " + refused.getMessage().replaceAll("[0-9]{10}(\\.[0-9]+)?|#[0-9]+", ""));
            }
        }
        race(new Door(), 1000);
    }

    static void race(Door door, int rounds) throws Exception {
        AtomicInteger passed = new AtomicInteger();
        CyclicBarrier barrier = new CyclicBarrier(3, () -> door.ask(true));
        Thread[] threads = new Thread[barrier.getParties()];
        for (int i = 0; i < threads.length; i++) {
            threads[i] = new Thread(() -> {
                for (int round = 0; round < rounds; round++) {
                    try {
                        barrier.await();
                        door.pass();
                        passed.incrementAndGet();
                    } catch (Exception refused) {
                        continue;
                    }
                }
            });
            threads[i].start();
        }
        for (Thread thread : threads) thread.join();
        System.out.println("passed " + passed);
    }
}
