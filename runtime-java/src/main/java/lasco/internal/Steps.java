package lasco.internal;

import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;

/**
 * The moves that the engine has allowed one plan's events to make from {@link Step} to step. An event with a known move
 * needs no engine. Any other check on the object first tells the engine of the events that it has missed.
 */
final class Steps {
    private static final AtomicReferenceFieldUpdater<Identity, Step> STEP =
            AtomicReferenceFieldUpdater.newUpdater(Identity.class, Step.class, "step");
    private static final int LEAST_SLOTS = 16;
    private static final int MOST_SLOTS = 1 << 10;
    private static final int MOST_CREDIT = 256;
    private static final int MOST_REWARDS = 8;
    private static final int GOLDEN_RATIO = 0x9E3779B9;

    final Credit credit = new Credit(MOST_CREDIT);
    /** Threads share this without a lock: a move is immutable, and losing one only costs a check. */
    private Move[] moves = new Move[LEAST_SLOTS];

    private static final class Move {
        final Step from;
        final Step to;
        final boolean isOwnCall;
        final int kind;
        final long bits;
        int rewards;

        Move(Step from, Step to, boolean isOwnCall, int kind, long bits) {
            this.from = from;
            this.to = to;
            this.isOwnCall = isOwnCall;
            this.kind = kind;
            this.bits = bits;
        }

        int slot(Move[] table) {
            return Steps.slot(table, from, isOwnCall, bits);
        }
    }

    /** Makes the event's move, if it is known. The event is then allowed and remembered. */
    boolean take(Identity target, boolean isOwnCall, int kind, long bits) {
        Step stored = target.step;
        Step from = stored == null ? Step.FIRST : stored;
        Move[] table = moves;
        Move move = table[slot(table, from, isOwnCall, bits)];
        if (move == null || move.from != from || move.bits != bits || move.kind != kind
                || move.isOwnCall != isOwnCall) {
            return false;
        }
        if (move.rewards < MOST_REWARDS) {
            move.rewards++;
            credit.earn();
        }
        return move.to == from || Nesting.VALUES.depth() == 0 && STEP.compareAndSet(target, stored, move.to);
    }

    /** Stops all moves of the object, and gives its step. The caller has its lock, and must set its step again. */
    static Step seize(Identity target) {
        Step stored = STEP.getAndSet(target, Step.BUSY);
        return stored == null ? Step.FIRST : stored;
    }

    /** Notes where the event that the engine has just allowed has led, and gives the object's new step. */
    Step learn(Identity target, Step from, Plan plan, boolean isOwnCall, int kind, long bits) {
        credit.spend();
        int state = Native.state(target.id);
        Step to = state < 0 || from == Step.UNKNOWN ? null : from.then(state, plan, isOwnCall, kind, bits);
        if (to != null) {
            keep(new Move(from, to, isOwnCall, kind, bits));
        }
        return Step.settled(state);
    }

    private void keep(Move move) {
        Move[] table = moves;
        while (table[move.slot(table)] != null && table.length < MOST_SLOTS && credit.isGood()) {
            Move[] larger = new Move[2 * table.length];
            for (Move old : table) {
                if (old != null) {
                    larger[old.slot(larger)] = old;
                }
            }
            table = larger;
        }
        table[move.slot(table)] = move;
        moves = table;
    }

    private static int slot(Move[] table, Step from, boolean isOwnCall, long bits) {
        int hash = (from.hash + 2 * Long.hashCode(bits) + (isOwnCall ? 1 : 0)) * GOLDEN_RATIO;
        return hash >>> Integer.numberOfLeadingZeros(table.length - 1);
    }
}
