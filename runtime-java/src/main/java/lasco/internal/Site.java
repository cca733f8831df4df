package lasco.internal;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.HashMap;
import java.util.Map;

/** One checked place, with a {@link Plan} for each pair of classes that it has met at its ends. */
final class Site {
    private static final String[] NO_VALUES = {};
    private static final int MOST_SLOTS = 1 << 12;

    final long pointer;
    final End source;
    final End target;
    /** Null at a site of events. */
    final StateSite state;
    /** The class between the user's frame and ours, or null. */
    final Class<?> companion;
    final int valueCount;
    private final String name;
    /** Null, with no index, at a site that generated code does not call. */
    private final Sites sites;
    private final int index;

    // Threads share these without a lock: a lost update only costs making a plan again.
    private Plan first;
    private Plan[] others;
    private int otherCount;

    /** A site of events, or of states if {@code name} is null. */
    Site(long pointer, String name, int valueCount) {
        this(pointer, name, valueCount, null, 0, new HashMap<String, String>());
    }

    private Site(long pointer, String name, int valueCount, Sites sites, int index, Map<String, String> tokens) {
        this.pointer = Resource.own(this, pointer);
        this.name = name;
        this.sites = sites;
        this.index = index;
        companion = sites == null ? null : sites.companion;
        state = name == null ? new StateSite(tokens, companion) : null;
        this.valueCount = state == null ? valueCount : state.valueCount();
        source = new End(Native.fields(pointer, false), tokens.get("source"), companion);
        target = new End(Native.fields(pointer, true), tokens.get("target"), companion);
    }

    static Site describe(Sites sites, int index, String description) {
        Map<String, String> tokens = new HashMap<>();
        for (String token : description.split(" ")) {
            int colon = token.indexOf(':');
            tokens.put(colon < 0 ? token : token.substring(0, colon), token.substring(colon + 1));
        }
        String listed = tokens.get("values");
        String[] values = listed == null || listed.isEmpty() ? NO_VALUES : listed.split(",", -1);
        String nodes = tokens.get("nodes");
        String name = nodes == null ? tokens.get("name") : null;
        long pointer = Native.site(sites.policies.group(), sites.file, Integer.parseInt(tokens.get("line")), name,
                nodes == null ? tokens.get("edges") : nodes, tokens.get("trusted"), values);
        return new Site(pointer, name, values.length, sites, index, tokens);
    }

    /** Tells the generated guard that instances of a class fit nothing at one end. */
    void ignore(End end, Class<?> type) {
        if (sites != null) {
            sites.ignore(index, end == target, type);
        }
    }

    Plan plan(Object from, Object to) {
        Plan plan = knownPlan(from, to);
        return plan != null ? plan : newPlan(from, to);
    }

    /** Null if the site has not met these classes yet. */
    Plan knownPlan(Object from, Object to) {
        Plan plan = first;
        return plan == null || plan.serves(from, to) ? plan : otherPlan(plan.hash(from, to), from, to);
    }

    private Plan otherPlan(int hash, Object from, Object to) {
        Plan[] table = others;
        for (int i = 0; table != null && i < table.length; i++) {
            Plan plan = table[hash + i & table.length - 1];
            if (plan == null || plan.serves(from, to)) {
                return plan;
            }
        }
        return null;
    }

    private Plan newPlan(Object from, Object to) {
        Startup.requireStack();
        Plan plan = new Plan(this, from, to);
        if (first == null || first.isStale()) {
            first = plan;
        } else {
            keep(plan);
        }
        return plan;
    }

    private synchronized void keep(Plan plan) {
        Plan[] table = others;
        if (table == null || table.length == MOST_SLOTS && otherCount * 2 >= MOST_SLOTS) {
            table = new Plan[4];
            otherCount = 0;
        } else if (otherCount * 2 >= table.length) {
            table = new Plan[table.length * 2];
            for (Plan old : others) {
                if (old != null) {
                    insert(table, old);
                }
            }
        }
        insert(table, plan);
        otherCount++;
        others = table;
    }

    private static void insert(Plan[] table, Plan plan) {
        int slot = plan.hash & table.length - 1;
        while (table[slot] != null) {
            slot = slot + 1 & table.length - 1;
        }
        table[slot] = plan;
    }

    /** The class that declares this site's static method, looking up from the one that the source names. */
    Class<?> declaring(Class<?> named) {
        for (Class<?> type = named; type != null; type = type.getSuperclass()) {
            try {
                for (Method method : type.getDeclaredMethods()) {
                    if (method.getName().equals(name) && Modifier.isStatic(method.getModifiers())) {
                        return type;
                    }
                }
            } catch (LinkageError missingClass) {
                Errors.rethrow(VirtualMachineError.class, missingClass);
                ClassFile file = ClassFile.of(type);
                if (file == null) {
                    throw new Unreadable("the methods of " + type.getName(), missingClass).failure();
                }
                if (file.staticMethods.contains(name)) {
                    return type;
                }
            }
        }
        return named;
    }
}
