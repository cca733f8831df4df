package lasco.internal;

import java.util.concurrent.atomic.AtomicLong;

/**
 * The answers that one plan may give again without the engine. Threads share them without a lock: what an answer says
 * is immutable, and losing one only costs a check.
 */
final class Answers {
    private static final int PROBES = 8;
    private static final int SLOTS_PER_ANSWER = 4;
    private static final int GOLDEN_RATIO = 0x9E3779B9;
    private static final int MULTIPLIER = 0x01000193;
    private static final long HEAP_BYTES_PER_SLOT = 1 << 13;
    private static final long MOST_SLOTS = 1 << 17;
    /** The slots that all tables together may still grow by, which holds them to a few per cent of the heap. */
    private static final AtomicLong SPARE_SLOTS =
            new AtomicLong(Math.min(MOST_SLOTS, Runtime.getRuntime().maxMemory() / HEAP_BYTES_PER_SLOT));
    /** Enough to learn a few thousand answers before the first is of use. */
    private static final int MOST_CREDIT = 1 << 12;

    final Credit credit = new Credit(MOST_CREDIT);
    private Table table = new Table(PROBES);

    private static final class Table {
        /** Those of the answers, so that a miss reads no answer. Zero is a free slot. */
        final int[] hashes;
        final Answer[] answers;
        int used;

        Table(int slots) {
            hashes = new int[slots];
            answers = new Answer[slots];
        }

        int home(int hash) {
            return hash >>> Integer.numberOfLeadingZeros(hashes.length - 1);
        }

        void put(int slot, Answer answer) {
            if (answers[slot] == null) {
                used++;
            }
            answers[slot] = answer;
            hashes[slot] = answer.hash;
        }

        boolean place(Answer answer) {
            int home = home(answer.hash);
            for (int i = 0; i < PROBES; i++) {
                int slot = home + i & answers.length - 1;
                Answer old = answers[slot];
                if (old == null || answer.replaces(old) || !old.isOfUse()) {
                    put(slot, answer);
                    return true;
                }
            }
            return false;
        }
    }

    /** Runs no user code, and is never zero. */
    static int hash(Plan plan, Object source, Object target, int kind, long bits, Object value) {
        Object first = plan.read(plan.first, source, target);
        Object second = plan.read(plan.second, source, target);
        return hash(plan, source, target, first, second, hashOfValue(plan, kind, bits, value));
    }

    /** Whether there is an answer that holds for this event. */
    boolean has(Plan plan, Object source, Object target, int kind, long bits, Object value) {
        Object first = plan.read(plan.first, source, target);
        Object second = plan.read(plan.second, source, target);
        int hash = hash(plan, source, target, first, second, hashOfValue(plan, kind, bits, value));
        Table known = table;
        int[] hashes = known.hashes;
        int slot = known.home(hash);
        do {
            Answer answer = hashes[slot] == hash ? known.answers[slot] : null;
            if (answer != null && answer.isSettled() && answer.isCurrent()
                    && answer.isAbout(source, target, first, second)
                    && (plan.others.length == 0 || answer.hasOthers(plan, source, target, kind, bits, value))) {
                answer.reward(credit);
                return true;
            }
            slot = slot + 1 & hashes.length - 1;
        } while (credit.isGood() && hashes[slot] != 0 && slot != (known.home(hash) + PROBES & hashes.length - 1));
        return false;
    }

    void keep(Answer answer) {
        credit.spend();
        Table known = table;
        int slots = known.hashes.length;
        boolean isPlaced = credit.isGood() && known.place(answer);
        if (!credit.isGood() || SPARE_SLOTS.get() < slots || isPlaced && known.used * SLOTS_PER_ANSWER <= slots) {
            if (!isPlaced) {
                known.put(known.home(answer.hash), answer);
            }
            return;
        }
        SPARE_SLOTS.addAndGet(-slots);
        Table larger = new Table(slots * 2);
        for (Answer old : known.answers) {
            if (old != null && old.isOfUse()) {
                larger.place(old);
            }
        }
        larger.place(answer);
        table = larger;
    }

    private static int hash(Plan plan, Object source, Object target, Object first, Object second, int ofValue) {
        int hash = ofValue;
        if (plan.hashesTarget) {
            hash = hash * MULTIPLIER + System.identityHashCode(target);
        }
        if (plan.hashesSource) {
            hash = hash * MULTIPLIER + Identity.hashOfSource(source);
        }
        if (first != null) {
            hash = hash * MULTIPLIER + hashOf(first);
        }
        if (second != null) {
            hash = hash * MULTIPLIER + hashOf(second);
        }
        return (plan.hashed.length == 0 ? hash : hash + hashOfFields(plan, source, target)) * GOLDEN_RATIO | 1;
    }

    private static int hashOfFields(Plan plan, Object source, Object target) {
        int hash = 0;
        for (Plan.Input input : plan.hashed) {
            FieldReader field = input.field;
            Object owner = plan.owner(input, source, target);
            if (owner != null) {
                hash = hash * MULTIPLIER
                        + (field.kind == Cells.OBJECT ? hashOf(field.object(owner)) : Long.hashCode(field.bits(owner)));
            }
        }
        return hash;
    }

    private static int hashOfValue(Plan plan, int kind, long bits, Object value) {
        if (!plan.readsValue) {
            return 0;
        }
        return kind == Cells.OBJECT ? hashOf(value) : Long.hashCode(bits);
    }

    private static int hashOf(Object value) {
        String text = Cells.textOf(value);
        return text != null ? text.hashCode() : Long.hashCode(Cells.bitsOf(value, Cells.kindOf(value)));
    }
}
