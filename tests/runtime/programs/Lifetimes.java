import java.lang.ref.WeakReference;
import java.util.concurrent.*;
import lasco.PolicyViolationException;

/** Runs with a small heap and a small limit on the engine's memory, so anything kept for each object ends it. */
public class Lifetimes {
    static class Handle {
        void use() {}
        void release() {}
    }
    static class Finalized extends Handle {
        static final CompletableFuture<Boolean> REFUSED = new CompletableFuture<>();
        @Override protected void finalize() {
            try {
                use();
                REFUSED.complete(false);
            } catch (PolicyViolationException expected) {
                REFUSED.complete(true);
            }
        }
    }
    static class Owner { Runnable action() { return () -> fire(); } }

    static void label(Object a, Object b) {}
    static void fire() {}
    static void hoard(String text) {}

    static void churn(int count) {
        for (int i = 0; i < count; i++) {
            Handle handle = new Handle();
            handle.use();
            handle.release();
            label("one of many distinct strings: " + i, "other");
        }
    }

    static WeakReference<Object> used(Object argument) {
        label(argument, "other");
        if (argument instanceof Handle) ((Handle) argument).use();
        return new WeakReference<>(argument);
    }

    public static void main(String[] args) throws Exception {
        Expect.collected(used(new Handle()));
        Expect.collected(used(new String("text")));

        new Finalized().release();
        while (!Finalized.REFUSED.isDone()) System.gc();
        Expect.equal(true, Finalized.REFUSED.get());

        // A lambda keeps its source's history, but not the source itself.
        Owner owner = new Owner();
        Runnable action = owner.action();
        action.run();
        WeakReference<Object> weakOwner = new WeakReference<>(owner);
        owner = null;
        Expect.collected(weakOwner);

        Handle survivor = new Handle();
        survivor.release();
        churn(300_000);
        Expect.refused(() -> survivor.use());
        Expect.refused(() -> action.run());

        // Distinct values must all be kept, so they reach the limit.
        SecurityException full = Expect.thrown(SecurityException.class, () -> {
            for (int i = 0; i < 1_000_000; i++) hoard("value " + i);
        });
        Expect.contains("-Dlasco.memory", full.getMessage());
        Expect.contains("hoard", full.getMessage());
        Expect.thrown(SecurityException.class, () -> hoard(new String(new char[100_000])));
        label("policies without history", "go on");
        System.out.println("done");
    }
}
