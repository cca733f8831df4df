import java.util.*;
import java.util.concurrent.*;

public class Hostile {
    static class Wallet { void spend() {} }

    static void show(Object value) {}
    static void note(Object value) {}

    static Object text(Callable<String> body) {
        return new Object() {
            @Override public String toString() {
                try {
                    return body.call();
                } catch (Exception e) {
                    throw new IllegalStateException(e);
                }
            }
        };
    }

    static class Endless { @Override public String toString() { return "x" + this; } }
    static class Reentrant {
        int calls;
        @Override public String toString() { calls++; show(this); return "forbidden"; }
    }
    static class SelfShowing extends AbstractList<String> {
        @Override public String get(int index) { return "x"; }
        @Override public int size() { show(this); return 1; }
    }

    public static void main(String[] args) throws Exception {
        // Calls inside a toString are checked, but leave no history.
        Wallet wallet = new Wallet();
        show(text(() -> { wallet.spend(); wallet.spend(); return "fine"; }));
        wallet.spend();
        Expect.refused(() -> show(text(() -> { Expect.refused(() -> wallet.spend()); return "forbidden"; })));

        Reentrant reentrant = new Reentrant();
        Expect.refused(() -> show(reentrant));
        Expect.equal(1, reentrant.calls);
        show(new SelfShowing());

        for (int i = 0; i < 3; i++) {
            show(text(() -> { throw new Exception("private detail"); }));
            Expect.thrown(StackOverflowError.class, () -> show(new Endless()));
            show(text(() -> null));
        }

        // While one thread waits in a toString, another is checked under the same policy, and is remembered.
        CountDownLatch inside = new CountDownLatch(1), release = new CountDownLatch(1);
        FutureTask<Object> blocked = new FutureTask<>(() -> Expect.refused(() -> note(text(() -> {
            inside.countDown();
            release.await();
            return "first";
        }))));
        new Thread(blocked).start();
        inside.await();
        note("first");
        release.countDown();
        blocked.get();
        System.out.println("done");
    }
}
