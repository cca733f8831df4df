package aspects;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import subject.Cash;
import subject.Doors;
import subject.Duty;
import subject.Files;
import subject.Ledger;
import subject.Wall;

/** The rules of policies.lasco by hand. Like them, each is safe across threads and keeps no object alive. */
public aspect Rules {
    private static final Map<Wall.Consultant, Map<String, String>> OWNERS = new WeakHashMap<>();
    private static final Map<Files.File, Boolean> CLOSED = new WeakHashMap<>();
    private static final Map<Duty.Purchase, Teams> TEAMS = new WeakHashMap<>();
    private static final Map<Ledger.Account, long[]> SERIALS = new WeakHashMap<>();
    private static final Map<Object, Boolean> HAS_NEXT = new WeakHashMap<>();

    private static final class Teams {
        final Set<String> requesting = new HashSet<>();
        final Set<String> approving = new HashSet<>();
    }

    before(): call(* open(..)) && target(Doors.Safe) {
        throw new SecurityException("safe-stays-shut");
    }

    before(int amount): call(* Cash.dispense(int)) && args(amount) {
        if (amount > 500) {
            throw new SecurityException("limit");
        }
    }

    before(Wall.Consultant consultant, Wall.Document document): call(* read()) && this(consultant) && target(document) {
        synchronized (OWNERS) {
            Map<String, String> owners = OWNERS.computeIfAbsent(consultant, key -> new HashMap<>());
            String owner = owners.putIfAbsent(document.sector, document.owner);
            if (owner != null && !owner.equals(document.owner)) {
                throw new SecurityException("chinese-wall");
            }
        }
    }

    before(Files.File file): call(* close()) && target(file) {
        synchronized (CLOSED) {
            CLOSED.put(file, true);
        }
    }

    before(Files.File file): call(* write()) && target(file) {
        synchronized (CLOSED) {
            if (CLOSED.containsKey(file)) {
                throw new SecurityException("no-write-after-close");
            }
        }
    }

    before(Duty.Clerk clerk, Duty.Purchase purchase): call(* request()) && this(clerk) && target(purchase) {
        synchronized (TEAMS) {
            Teams teams = TEAMS.computeIfAbsent(purchase, key -> new Teams());
            separate(clerk.team, teams.requesting, teams.approving);
        }
    }

    before(Duty.Clerk clerk, Duty.Purchase purchase): call(* approve()) && this(clerk) && target(purchase) {
        synchronized (TEAMS) {
            Teams teams = TEAMS.computeIfAbsent(purchase, key -> new Teams());
            separate(clerk.team, teams.approving, teams.requesting);
        }
    }

    before(Ledger.Account account, long sum): call(* withdraw(long)) && target(account) && args(sum) {
        if (sum > account.limit) {
            throw new SecurityException("own-limit");
        }
    }

    before(Ledger.Account account, long serial): call(* post(long)) && target(account) && args(serial) {
        synchronized (SERIALS) {
            long[] highest = SERIALS.computeIfAbsent(account, key -> new long[] {Long.MIN_VALUE});
            if (serial <= highest[0]) {
                throw new SecurityException("rising-serials");
            }
            highest[0] = serial;
        }
    }

    after(Object iterator) returning(boolean more): call(* Iterator+.hasNext()) && target(iterator) && within(subject.*) {
        if (more) {
            synchronized (HAS_NEXT) {
                HAS_NEXT.put(iterator, true);
            }
        }
    }

    before(Object iterator): call(* Iterator+.next()) && target(iterator) && within(subject.*) && !within(Iterator+) {
        synchronized (HAS_NEXT) {
            if (!Boolean.TRUE.equals(HAS_NEXT.put(iterator, false))) {
                throw new SecurityException("has-next");
            }
        }
    }

    private static void separate(String team, Set<String> thisStep, Set<String> otherStep) {
        if (otherStep.contains(team)) {
            throw new SecurityException("separation-of-duty");
        }
        thisStep.add(team);
    }
}
