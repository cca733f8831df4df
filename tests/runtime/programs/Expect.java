import lasco.PolicyViolationException;

/** Assertions for the programs here. Each program prints "done" when all of its own have held. */
final class Expect {
    interface Body { void run() throws Exception; }

    static <T extends Throwable> T thrown(Class<T> type, Body body) {
        try {
            body.run();
        } catch (Throwable thrown) {
            if (thrown.getClass() == type) return type.cast(thrown);
            throw new AssertionError("expected " + type, thrown);
        }
        throw new AssertionError("expected " + type + ", but nothing was thrown");
    }

    static PolicyViolationException refused(Body body) { return thrown(PolicyViolationException.class, body); }

    static void equal(Object expected, Object actual) {
        if (!expected.equals(actual)) throw new AssertionError("expected " + expected + ", got " + actual);
    }

    static void contains(String part, String text) {
        if (!text.contains(part)) throw new AssertionError("expected " + part + " in " + text);
    }

    static void collected(java.lang.ref.Reference<?> reference) throws InterruptedException {
        for (int i = 0; i < 100 && reference.get() != null; i++) {
            System.gc();
            Thread.sleep(i);
        }
        equal(true, reference.get() == null);
    }
}
