package lasco.internal;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * The engine's word that an event was allowed and changed nothing. An event with the same inputs would fare the same
 * until the history changes, and the engine counts such changes where Java can read them.
 */
final class Answer {
    private static final ByteBuffer COUNTERS = Native.counters().order(ByteOrder.nativeOrder());
    private static final int COUNTER_BYTES = 64;
    private static final int COUNTER_BITS = 10;
    private static final int SUM_BITS = 42;
    private static final int MOST_REWARDS = 4;

    final int hash;
    /** Null if the answer holds for any object at that end. */
    private final Identity source;
    private final Identity target;
    private final int firstCounter;
    private final int secondCounter;
    private final long sum;
    /** The plan's {@link Plan#first}, {@link Plan#second} and {@link Plan#others}. */
    private final Reading first;
    private final Reading second;
    private final Reading[] readings;
    /** The texts of those two, which spare the usual case a look at them. */
    private final String firstText;
    private final String secondText;
    private int rewards;

    /** One input as the engine got it. It holds none of the program's objects. */
    static final class Reading {
        private final int kind;
        private final long bits;
        final String text;

        Reading(int kind, long bits, String text) {
            this.kind = kind;
            this.bits = bits;
            this.text = text;
        }

        boolean is(int otherKind, long otherBits) {
            return kind == otherKind && bits == otherBits;
        }

        boolean is(Object value) {
            String other = Cells.textOf(value);
            if (other != null) {
                return other.equals(text);
            }
            int otherKind = Cells.kindOf(value);
            return is(otherKind, Cells.bitsOf(value, otherKind));
        }
    }

    /** The verdict holds the numbers of two counters, and the low bits of their sum at the time. */
    Answer(long verdict, int hash, Identity source, Identity target, Plan plan, Workspace workspace) {
        this.hash = hash;
        this.source = source;
        this.target = target;
        first = plan.first == null ? null : workspace.reading(plan.first.cell);
        second = plan.second == null ? null : workspace.reading(plan.second.cell);
        firstText = first == null ? null : first.text;
        secondText = second == null ? null : second.text;
        readings = new Reading[plan.others.length];
        for (int i = 0; i < readings.length; i++) {
            readings[i] = workspace.reading(plan.others[i].cell);
        }
        firstCounter = counter(verdict >>> SUM_BITS);
        secondCounter = counter(verdict >>> SUM_BITS + COUNTER_BITS);
        long now = COUNTERS.getLong(firstCounter) + COUNTERS.getLong(secondCounter);
        sum = now - (now - verdict & (1L << SUM_BITS) - 1);
    }

    /** Callers have just read a volatile field, so the JIT compiler cannot reuse an earlier reading of a counter. */
    boolean isCurrent() {
        return COUNTERS.getLong(firstCounter) + COUNTERS.getLong(secondCounter) == sum;
    }

    /** This comes before {@link #isCurrent}, since events that wait in Java move no counter until they are settled. */
    boolean isSettled() {
        return target == null || target.isSettled();
    }

    /** Whether any event could still get this answer. */
    boolean isOfUse() {
        return isCurrent() && (source == null || !source.isGone()) && (target == null || !target.isGone());
    }

    /** Whether the other is for the same objects, whose fields have since changed. */
    boolean replaces(Answer other) {
        return hash == other.hash && source == other.source && target == other.target;
    }

    /** Only the first uses count, so that threads soon stop writing here. */
    void reward(Credit credit) {
        if (rewards < MOST_REWARDS) {
            rewards++;
            credit.earn();
        }
    }

    boolean isAbout(Object from, Object to, Object firstValue, Object secondValue) {
        return (target == null || target.isOf(to)) && (source == null || source.isOfSource(from))
                && is(first, firstText, firstValue) && is(second, secondText, secondValue);
    }

    /** Whether an event has the other inputs of this answer. Its one value is as {@link Check} would keep it. */
    boolean hasOthers(Plan plan, Object from, Object to, int kind, long bits, Object value) {
        Plan.Input[] inputs = plan.others;
        for (int i = 0; i < inputs.length; i++) {
            Plan.Input input = inputs[i];
            FieldReader field = input.field;
            boolean same;
            if (field != null) {
                Object owner = plan.owner(input, from, to);
                same = field.kind == Cells.OBJECT || owner == null
                        ? readings[i].is(field.object(owner)) : readings[i].is(field.kind, field.bits(owner));
            } else if (input.origin == Plan.FROM_VALUE) {
                same = kind == Cells.OBJECT ? readings[i].is(value) : readings[i].is(kind, bits);
            } else {
                same = readings[i].is(Cells.INTEGER, plan.passingId(input, from, to));
            }
            if (!same) {
                return false;
            }
        }
        return true;
    }

    private static boolean is(Reading reading, String text, Object value) {
        return reading == null || (value instanceof String ? value.equals(text) : reading.is(value));
    }

    private static int counter(long bits) {
        return ((int) bits & (1 << COUNTER_BITS) - 1) * COUNTER_BYTES;
    }
}
