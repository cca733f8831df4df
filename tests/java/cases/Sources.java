// release 8: who calls, and whom, in inner classes and lambdas (Sources.lasco).
import java.io.*;
import java.lang.ref.WeakReference;
import java.util.*;
import java.util.function.*;

public class Sources {
    static void act() { T.ran = true; }
    static void free() {}

    static class Agent {
        final boolean trusted;
        final Runnable early = () -> act(), plain = null, both[] = {() -> act(), Sources::act};
        Runnable fromBlock;
        { fromBlock = () -> { act(); }; }
        Agent(boolean trusted) { this.trusted = trusted; }
        void direct() { act(); }
        Runnable lambda() { return () -> act(); }
        Runnable reference() { return Sources::act; }
        Supplier<Runnable> nested() { return () -> () -> act(); }
        Supplier<Runnable> insideCapturing() { return () -> trusted == trusted ? () -> act() : null; }
        Supplier<Runnable> referenceInLambda() { return () -> Sources::act; }
        Runnable serializable() { return (Runnable & Serializable) () -> free(); }
        Runnable anonymous() { return new Runnable() { public void run() { act(); } }; }
    }

    static class Door {
        final boolean locked;
        Door(boolean locked) { this.locked = locked; }
        void open() { T.ran = locked; }
        class Handle {
            final boolean locked = false;
            void turn() { open(); }
            class Spring { int v = snap(); int snap() { Door.this.open(); return 0; } }
        }
    }

    static void throughAnonymous(boolean locked) {
        new Door(locked) { void go() { new Object() { void inner() { open(); } }.inner(); } }.go();
    }

    static boolean collected(WeakReference<?> reference) throws InterruptedException {
        for (int i = 0; i < 50 && reference.get() != null; i++) { System.gc(); Thread.sleep(10); }
        return reference.get() == null;
    }

    static WeakReference<Object> last;
    static Agent watched() { Agent agent = new Agent(true); last = new WeakReference<>(agent); return agent; }

    public static void main(String[] args) throws Exception {
        for (Agent agent : Arrays.asList(new Agent(true), new Agent(false))) {
            List<Runnable> ways = Arrays.asList(agent::direct, agent.early, agent.both[0], agent.both[1], agent.fromBlock,
                    agent.lambda(), agent.reference(), agent.nested().get(), agent.insideCapturing().get(), agent.referenceInLambda().get());
            for (int i = 0; i < ways.size(); i++) {
                if (agent.trusted) T.allowed("way " + i, ways.get(i)::run); else T.forbidden("way " + i, ways.get(i)::run);
            }
        }
        T.forbidden("an anonymous class is a source of its own", () -> new Agent(true).anonymous().run());
        T.allowed("serializable", () -> new ObjectOutputStream(new ByteArrayOutputStream()).writeObject(new Agent(true).serializable()));

        Runnable kept = watched().lambda();
        T.say("a lambda lets go of this: " + collected(last));
        kept = watched().reference();
        T.say("a reference lets go of this: " + collected(last));
        watched().direct();
        T.say("a temporary lets go: " + collected(last) + (kept != null));

        T.allowed("outer instance", () -> new Door(false).new Handle().turn());
        T.forbidden("outer instance", () -> new Door(true).new Handle().turn());
        T.forbidden("two classes out", () -> new Door(true).new Handle().new Spring());
        T.allowed("anonymous outer instance", () -> throughAnonymous(false));
        T.forbidden("anonymous outer instance", () -> throughAnonymous(true));
        class Local { Local() { T.ran = true; } }
        T.forbidden("local class", () -> new Local());
    }
}
