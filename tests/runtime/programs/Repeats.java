import java.util.concurrent.*;
import java.util.concurrent.atomic.*;
import lasco.PolicyViolationException;

/** The runtime reuses answers to repeated events. Whatever could change a verdict must end that. */
public class Repeats {
    static class Box {
        String colour = "red";
        int rank = 1, needs = 1;
        double size = 0.5;
        boolean lit = true;
        void put() {}
        void seal() {}
        void paint() {}
        void enterRoom() {}
        void knock() {}
        void arrive() {}
        void stay() {}
        void praise() {}
        void painting(Box other) { other.paint(); }
        void entering(Box room) { room.enterRoom(); }
        void praising(Box other) { other.praise(); }
    }

    static void ban(Object word) {}
    static void utter(Object word) {}
    static void banNumber(int number) {}
    static void count(int number) {}

    static void often(int times, Expect.Body body) throws Exception {
        for (int i = 0; i < times; i++) body.run();
    }

    static void allowedUntil(Expect.Body change, Expect.Body call) throws Exception {
        often(10, call);
        change.run();
        often(3, () -> Expect.refused(call));
    }

    public static void main(String[] args) throws Exception {
        Box box = new Box(), other = new Box(), painter = new Box();
        allowedUntil(() -> box.seal(), () -> box.put());
        painter.painting(other);
        allowedUntil(() -> box.colour = "blue", () -> painter.painting(box));
        strangers();
        allowedUntil(() -> box.needs++, () -> other.entering(box));
        // Enough reads that the runtime changes its way of reading fields.
        box.lit = false;
        often(11_000, () -> other.entering(box));
        allowedUntil(() -> box.lit = true, () -> other.entering(box));

        Box[] praised = {other};
        allowedUntil(() -> praised[0] = box, () -> box.praising(praised[0]));
        allowedUntil(() -> ban("word"), () -> utter("word"));
        StringBuilder changing = new StringBuilder("wor");
        allowedUntil(() -> changing.append('d'), () -> utter(changing));
        ban("BB");
        Object[] word = {"Aa"};
        allowedUntil(() -> word[0] = "BB", () -> utter(word[0]));
        int[] number = {7};
        allowedUntil(() -> banNumber(7), () -> count(number[0]));

        Expect.Body knock = () -> box.knock();
        often(3, knock);
        Expect.refused(knock);

        Expect.Body stay = () -> box.stay();
        often(10, stay);
        box.arrive();
        long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(60);
        Expect.refused(() -> { while (System.nanoTime() < deadline) stay.run(); });

        for (int i = 0; i < 50; i++) sealWhileAnotherThreadPuts();
        System.out.println("done");
    }

    /** New objects that add nothing to history share one answer, which must not hide the one that does. */
    static void strangers() throws Exception {
        Box painter = new Box(), only = new Box(), blue = new Box();
        blue.colour = "blue";
        often(10, () -> painter.painting(only));
        only.colour = "blue";
        painter.painting(only);
        Expect.refused(() -> painter.painting(new Box()));

        Box busy = new Box();
        often(300, () -> busy.painting(new Box()));
        Expect.refused(() -> busy.painting(blue));
        often(300, () -> new Box().painting(blue));
        Expect.refused(() -> busy.painting(blue));
        blue.painting(blue);
        blue.painting(new Box());

        // So many answers go unused that the runtime all but stops keeping them.
        for (int number = 100; number < 10_000; number++) count(number);
        often(2000, () -> count(99));
        banNumber(99);
        Expect.refused(() -> count(99));
    }

    static void sealWhileAnotherThreadPuts() throws Exception {
        Box box = new Box();
        AtomicBoolean sealed = new AtomicBoolean();
        CountDownLatch putting = new CountDownLatch(10);
        FutureTask<Object> putter = new FutureTask<>(() -> Expect.thrown(PolicyViolationException.class, () -> {
            for (boolean late = false; !late; putting.countDown()) {
                late = sealed.get();
                box.put();
            }
        }));
        new Thread(putter).start();
        putting.await();
        box.seal();
        sealed.set(true);
        putter.get();
    }
}
