package lasco.internal;

import java.util.concurrent.atomic.AtomicInteger;

/**
 * One check in the making: generated code gives it the ends and the values, then calls {@link #check}.
 *
 * <p>Checks come from a pool, so none is allocated. A pool, unlike a thread-local, costs nothing per virtual thread,
 * does not tie our class loader to a thread, and lets a {@code toString} begin a check inside another.
 */
public final class Check {
    private static final Check[] POOL = new Check[1 << Identities.LANE_BITS];
    private static final int LEAST_VALUES = 8;
    /** The bits of a value that is a string to policies, but no object. */
    private static final int PRIMITIVE_CHAR = 1;
    private static final int DICE_MULTIPLIER = 1_664_525;
    private static final int DICE_INCREMENT = 1_013_904_223;

    private final AtomicInteger taken = new AtomicInteger(1);
    private final Workspace workspace = new Workspace();
    private final int lane;

    // These fields also keep the ends and the native memory alive until the engine has answered.
    private Site site;
    private Plan plan;
    private Object source;
    private Object target;
    private int options;
    private int dice;

    private int valueCount;
    private long[] values = new long[2 * LEAST_VALUES];
    private Object[] objects = new Object[LEAST_VALUES];
    private boolean hasObjects;

    private Check(int lane) {
        this.lane = lane;
    }

    /** The place in the pool where this thread looks first. */
    static int lane() {
        Thread thread = Thread.currentThread();
        // A subclass could override getId.
        int number = thread.getClass() == Thread.class ? (int) thread.getId() : System.identityHashCode(thread);
        return number & POOL.length - 1;
    }

    static Check begin(Site site) {
        int lane = lane();
        Check check = POOL[lane];
        if (check == null || !check.taken.compareAndSet(0, 1)) {
            check = takeAnother(lane);
        }
        check.site = site;
        check.options = 0;
        check.valueCount = 0;
        if (site.valueCount > check.objects.length) {
            check.values = new long[2 * site.valueCount];
            check.objects = new Object[site.valueCount];
        }
        return check;
    }

    private static Check takeAnother(int home) {
        int lane = home;
        for (int i = 0; i < POOL.length; i++) {
            Check check = POOL[home + i & POOL.length - 1];
            if (check == null) {
                lane = home + i & POOL.length - 1;
                break;
            }
            if (check.taken.compareAndSet(0, 1)) {
                return check;
            }
        }
        // If all are taken, one is replaced: a stack overflow may have kept its user from ever giving it back.
        Check check = new Check(lane);
        POOL[lane] = check;
        return check;
    }

    /**
     * Gives the source.
     *
     * @param instance an object, or a handle from {@link Sites#weak}
     * @return this check
     */
    public Check source(Object instance) {
        source = instance;
        return this;
    }

    /**
     * Gives a class as the source.
     *
     * @param type the class, the same at each check of the site
     * @return this check
     */
    public Check sourceClass(Class<?> type) {
        if (site.source.fixed == null) {
            site.source.fixed = type;
        }
        return this;
    }

    /**
     * Gives the target.
     *
     * @param instance an object, never null
     * @return this check
     */
    public Check target(Object instance) {
        target = instance;
        return this;
    }

    /**
     * Gives a class as the target.
     *
     * @param type the class, the same at each check of the site
     * @return this check
     */
    public Check targetClass(Class<?> type) {
        if (site.target.fixed == null) {
            site.target.fixed = type;
        }
        return this;
    }

    /**
     * Gives as the target the class that declares the site's static method.
     *
     * @param type the class from which to look up
     * @return this check
     */
    public Check targetDeclaring(Class<?> type) {
        if (site.target.fixed != null || site.target.fields == null) {
            return this;
        }
        try {
            return targetClass(site.declaring(type));
        } catch (RuntimeException | Error failure) {
            release();
            throw failure;
        }
    }

    /**
     * Gives the next value.
     *
     * @param value the value
     * @return this check
     */
    public Check value(boolean value) {
        return add(Cells.BOOLEAN, value ? 1 : 0);
    }

    /**
     * Gives the next value.
     *
     * @param value the value
     * @return this check
     */
    public Check value(char value) {
        objects[valueCount] = Strings.of(value);
        hasObjects = true;
        return add(Cells.OBJECT, PRIMITIVE_CHAR);
    }

    /**
     * Gives the next value.
     *
     * @param value the value
     * @return this check
     */
    public Check value(long value) {
        return add(Cells.INTEGER, value);
    }

    /**
     * Gives the next value.
     *
     * @param value the value
     * @return this check
     */
    public Check value(double value) {
        return add(Cells.REAL, Double.doubleToRawLongBits(value));
    }

    /**
     * Gives the next value.
     *
     * @param value the value, which may be null
     * @return this check
     */
    public Check value(Object value) {
        objects[valueCount] = value;
        hasObjects = true;
        return add(Cells.OBJECT, 0);
    }

    /** Returns if the call may go on, and throws {@link lasco.PolicyViolationException} if not. */
    public void check() {
        try {
            plan = site.plan(source, target);
            if (plan.pointer != 0 && (site.state == null || !site.state.isEarly(site.target.fixed, target))) {
                decide();
            }
        } finally {
            release();
        }
    }

    /** Has the event remembered whatever its verdict, and not reported. */
    Check unenforced() {
        options |= Native.UNENFORCED;
        return this;
    }

    private Check add(int kind, long bits) {
        values[2 * valueCount] = kind;
        values[2 * valueCount + 1] = bits;
        valueCount++;
        return this;
    }

    private void decide() {
        if (Nesting.VALUES.depth() > 0) {
            options |= Native.UNREMEMBERED;
        }
        // A call to oneself may be ruled out by its ids, and then no toString must run for it.
        boolean rehearses = plan.rehearsals != null && plan.steps == null && options == 0
                && plan.rehearsals.allows(roll()) && WeakSource.objectOf(source) != target;
        Plan.Input[] inputs = plan.inputs;
        workspace.reserve(inputs.length);
        for (Plan.Input input : inputs) {
            if (rehearses && plan.omits(input)) {
                workspace.set(input.cell, Cells.UNDEFINED, 0);
            } else {
                read(input);
            }
        }
        if (rehearses && isIdle()) {
            return;
        }
        long verdict = verdict(options);
        if (verdict < 0) {
            settle(verdict);
        } else {
            keepAnswer(verdict, plan.identifiesSource, plan.identifiesTarget);
        }
    }

    /** Asks the engine without the ids that are dear to give to new objects. If that is not enough, reads them. */
    private boolean isIdle() {
        long verdict = verdict(Native.REHEARSED);
        if (verdict != Native.UNSETTLED) {
            plan.rehearsals.earn();
            keepAnswer(verdict, plan.hashesSource, plan.hashesTarget);
            return true;
        }
        plan.rehearsals.spend();
        for (Plan.Input input : plan.inputs) {
            if (plan.omits(input)) {
                read(input);
            }
        }
        return false;
    }

    /** Asks the engine, and finds deferred values as it needs them. */
    private long verdict(int how) {
        while (true) {
            long verdict = plan.hasStep ? askInStep(how) : workspace.ask(plan.pointer, how, plan.inputs.length);
            if (verdict <= 0 || verdict >= Native.REPEATABLE) {
                return verdict;
            }
            workspace.resolve((int) verdict - 1);
        }
    }

    private long askInStep(int how) {
        Identity identity = identity(false);
        synchronized (identity) {
            Step from = Steps.seize(identity);
            Step next = from;
            try {
                if (from.path.length > 0) {
                    Native.replay(identity.id, from.path, from.path.length);
                }
                next = Step.UNKNOWN;
                long verdict = workspace.ask(plan.pointer, how, plan.inputs.length);
                int kind = plan.readsValue ? (int) values[0] : 0;
                boolean isAllowed = verdict == Native.ALLOWED || verdict >= Native.REPEATABLE;
                if (plan.steps != null && how == 0 && isAllowed && kind != Cells.OBJECT
                        && plan.steps.credit.allows(roll())) {
                    long bits = plan.readsValue ? values[1] : 0;
                    next = plan.steps.learn(identity, from, plan, plan.isOwnCall(source, target), kind, bits);
                }
                return verdict;
            } finally {
                identity.step = next;
            }
        }
    }

    private int roll() {
        dice = dice * DICE_MULTIPLIER + DICE_INCREMENT;
        return dice;
    }

    private void read(Plan.Input input) {
        FieldReader field = input.field;
        if (plan.routes != null && plan.routes[input.cell] != null) {
            plan.routes[input.cell].read(start(input), workspace, input.cell, lane);
        } else if (field != null) {
            Object owner = plan.owner(input, source, target);
            if (field.kind == Cells.OBJECT || owner == null) {
                workspace.setObject(input.cell, field.object(owner));
            } else {
                workspace.set(input.cell, field.kind, field.bits(owner));
            }
        } else if (input.origin != Plan.FROM_VALUE) {
            boolean ofSource = input.origin == Plan.SOURCE_ID;
            long id = plan.lastingIds ? identity(ofSource).id : plan.passingId(input, source, target);
            workspace.set(input.cell, Cells.INTEGER, id);
        } else if (values[2 * input.value] == Cells.OBJECT) {
            workspace.setObject(input.cell, objects[input.value]);
        } else {
            workspace.set(input.cell, (int) values[2 * input.value], values[2 * input.value + 1]);
        }
    }

    /** The object at which an input's route starts. A primitive is none. */
    private Object start(Plan.Input input) {
        if (input.field == null) {
            if (values[2 * input.value] != Cells.OBJECT) {
                return null;
            }
            return values[2 * input.value + 1] == PRIMITIVE_CHAR ? Route.CHAR : objects[input.value];
        }
        return input.field.kind == Cells.OBJECT ? input.field.object(plan.owner(input, source, target)) : null;
    }

    private Identity identity(boolean ofSource) {
        Object object = ofSource ? plan.sourceClass : plan.targetClass;
        if (object == null) {
            object = ofSource ? source : target;
        }
        return object instanceof WeakSource ? ((WeakSource) object).identity : Identities.of(object, lane);
    }

    private void keepAnswer(long verdict, boolean namesSource, boolean namesTarget) {
        Answers answers = plan.answers;
        if (verdict < Native.REPEATABLE || answers == null || !answers.credit.allows(roll())) {
            return;
        }
        if (!workspace.isComparable(plan.inputs.length)) {
            answers.credit.spend();
            return;
        }
        int hash = Answers.hash(plan, source, target, (int) values[0], values[1], objects[0]);
        answers.keep(new Answer(verdict, hash, namesSource ? identity(true) : null,
                namesTarget ? identity(false) : null, plan, workspace));
    }

    private void settle(long firstVerdict) {
        long verdict = firstVerdict;
        if (verdict == Native.OUT_OF_MEMORY) {
            Engine.reclaim();
            verdict = verdict(options);
        }
        if (verdict == Native.OUT_OF_MEMORY) {
            throw Violations.atCaller(Engine.shortage(workspace), site.companion);
        }
        if (verdict < 0) {
            Violations.announce(workspace, verdict == Native.REFUSED, site.companion);
        }
    }

    private void release() {
        site = null;
        plan = null;
        source = null;
        target = null;
        if (hasObjects) {
            for (int i = 0; i < valueCount; i++) {
                objects[i] = null;
            }
            hasObjects = false;
        }
        workspace.clear();
        taken.lazySet(0);
    }
}
