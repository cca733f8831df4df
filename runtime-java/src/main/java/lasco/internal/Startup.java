package lasco.internal;

/**
 * Runs static initialisers only where there is room for them.
 *
 * <p>A class whose initialiser meets a full stack or heap is broken for the life of the JVM, be it ours or the JDK's.
 * So the classes that a program enters have none, and work that is done for the first time begins by asking for more
 * room than it needs. If that is not there, the error fails one call and leaves nothing half done.
 */
final class Startup {
    private static final int HEAP_BYTES = 1 << 18;

    private static boolean isPrepared;
    /** Keeps the JIT compiler from dropping the allocation. */
    private static volatile byte[] reserve;

    private Startup() {
    }

    /** Readies what a guard and a hand-over of operands need. Generated code has just asked for room. */
    static void prepareGuards() {
        initialise(Sites.class, Operands.class);
    }

    /** Readies all that needs no engine. */
    static void prepare() {
        if (!isPrepared) {
            requireRoom();
            prepareGuards();
            initialise(Answers.class, Check.class, Control.Met.class, EnclosingInstances.class,
                    FieldReader.Anchors.class, Identities.class, Identity.class, Nesting.class, Parking.class,
                    Policies.class, Resource.class, Route.class, Shape.class, Site.class, Step.class, Steps.class,
                    Strings.class);
            isPrepared = true;
        }
    }

    /** Readies the rest, once the engine runs. */
    static void prepareAnswers() {
        initialise(Answer.class);
    }

    /** Throws {@link StackOverflowError} or {@link OutOfMemoryError} unless first-time work will fit. */
    static void requireRoom() {
        requireStack();
        reserve = new byte[HEAP_BYTES];
        reserve = null;
    }

    static void requireStack() {
        LargeFrame.enter(false);
    }

    private static void initialise(Class<?>... classes) {
        for (Class<?> type : classes) {
            Callers.initialise(type);
        }
    }
}
