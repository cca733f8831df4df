import java.util.*;
import java.util.concurrent.*;
import java.util.function.*;

class NoStaleIterator {
    static <C extends Collection<Integer>> Expect.Route during(C collection, Consumer<C> change) {
        return () -> {
            Collections.addAll(collection, 1, 2, 3);
            collection.add(4);
            Iterator<Integer> iterator = collection.iterator();
            iterator.next();
            change.accept(collection);
            iterator.next();
        };
    }

    static Expect.Route during(
        Map<Integer, String> map, Function<Map<Integer, String>, Collection<?>> view,
        Consumer<Map<Integer, String>> change
    ) {
        return () -> {
            map.put(1, "a");
            map.put(2, "b");
            Iterator<?> iterator = view.apply(map).iterator();
            change.accept(map);
            iterator.next();
        };
    }

    public static void main(String[] args) {
        Expect.refused("collection",
            during(new ArrayList<>(), list -> list.add(5)),
            during(new ArrayList<>(), list -> list.add(0, 5)),
            during(new ArrayList<>(), list -> list.remove(0)),
            during(new ArrayList<>(), list -> list.sort(null)),
            during(new LinkedList<>(), List::clear),
            during(new HashSet<>(), set -> set.removeIf(number -> number > 3)),
            during(new ArrayDeque<>(), queue -> queue.poll()));
        Expect.refused("map",
            during(new HashMap<>(), Map::keySet, map -> map.put(3, "c")),
            during(new HashMap<>(), Map::values, map -> map.remove(2)),
            during(new HashMap<>(), Map::values, map -> map.remove(2, "b")),
            during(new TreeMap<>(), Map::entrySet, Map::clear));
        Expect.allowed(
            during(new ArrayList<>(), list -> list.set(0, 5)),
            during(new ArrayList<>(), list -> new ArrayList<>(list).add(5)),
            during(new HashSet<>(), set -> set.add(1)),
            during(new HashSet<>(), set -> set.remove(9)),
            during(new CopyOnWriteArrayList<>(), list -> list.add(5)),
            during(new HashMap<>(), Map::keySet, map -> map.put(1, "c")),
            during(new HashMap<>(), Map::keySet, map -> map.remove(9)),
            during(new HashMap<>(), Map::keySet, map -> map.remove(1, "z")),
            during(new ConcurrentHashMap<>(), Map::keySet, map -> map.put(3, "c")),
            () -> {
                List<Integer> list = new ArrayList<>(List.of(1, 2));
                for (ListIterator<Integer> iterator = list.listIterator(); iterator.hasNext(); ) {
                    iterator.next();
                    iterator.remove();
                    iterator.add(0);
                }
                list.add(3);
                list.iterator().next();
            });
        Expect.finish();
    }
}
