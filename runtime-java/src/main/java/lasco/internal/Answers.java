package lasco.internal;

import java.util.concurrent.atomic.AtomicLong;

/**
 * The answers that one plan may give again without the engine. Threads share them without a lock: an answer is
 * immutable, and losing one only costs a check.
 */
final class Answers {
    private static final int PROBES = 8;
    private static final int GOLDEN_RATIO = 0x9E3779B9;
    private static final long HEAP_BYTES_PER_SLOT = 1 << 13;
    private static final long MOST_SLOTS = 1 << 17;
    /** The slots that all tables together may still grow by, which holds them to a few per cent of the heap. */
    private static final AtomicLong SPARE_SLOTS =
            new AtomicLong(Math.min(MOST_SLOTS, Runtime.getRuntime().maxMemory() / HEAP_BYTES_PER_SLOT));

    private Answer[] slots = new Answer[PROBES];

    /** Runs no user code. An object stands for its fields, so they count only where objects have no lasting ids. */
    static int hash(Plan plan, Object source, Object target, int kind, long bits, Object value) {
        int hash = plan.identifiesTarget ? System.identityHashCode(target) : 0;
        if (plan.identifiesSource) {
            hash = hash * 31 + Identity.hashOfSource(source);
        }
        if (plan.readsValue) {
            hash = hash * 31 + (kind == Cells.OBJECT ? hashOf(value) : Long.hashCode(bits));
        }
        return (plan.lastingIds ? hash : hash + hashOfFields(plan, source, target)) * GOLDEN_RATIO;
    }

    /** The answer that may be for an event with this hash, or null. */
    Answer find(int hash) {
        Answer[] table = slots;
        int home = home(hash, table);
        for (int i = 0; i < PROBES; i++) {
            Answer answer = table[home + i & table.length - 1];
            if (answer == null || answer.hash == hash) {
                return answer;
            }
        }
        return null;
    }

    void keep(Answer answer) {
        Answer[] table = slots;
        if (place(table, answer)) {
            return;
        }
        if (SPARE_SLOTS.get() < table.length) {
            table[home(answer.hash, table)] = answer;
            return;
        }
        SPARE_SLOTS.addAndGet(-table.length);
        Answer[] larger = new Answer[table.length * 2];
        for (Answer old : table) {
            if (old != null && old.isOfUse()) {
                place(larger, old);
            }
        }
        place(larger, answer);
        slots = larger;
    }

    /** Takes the first slot that is free or outdated, so no answer with the same hash comes before the new one. */
    private static boolean place(Answer[] table, Answer answer) {
        int home = home(answer.hash, table);
        for (int i = 0; i < PROBES; i++) {
            Answer old = table[home + i & table.length - 1];
            if (old == null || old.hash == answer.hash || !old.isOfUse()) {
                table[home + i & table.length - 1] = answer;
                return true;
            }
        }
        return false;
    }

    private static int home(int hash, Answer[] table) {
        return hash >>> Integer.numberOfLeadingZeros(table.length - 1);
    }

    private static int hashOfFields(Plan plan, Object source, Object target) {
        int hash = 0;
        for (Plan.Input input : plan.compared) {
            FieldReader field = input.field;
            Object owner = field == null ? null : plan.owner(input, source, target);
            if (owner != null) {
                hash = hash * 31
                        + (field.kind == Cells.OBJECT ? hashOf(field.object(owner)) : Long.hashCode(field.bits(owner)));
            }
        }
        return hash;
    }

    private static int hashOf(Object value) {
        String text = Cells.textOf(value);
        return text != null ? text.hashCode() : Long.hashCode(Cells.bitsOf(value, Cells.kindOf(value)));
    }
}
