import java.lang.classfile.ClassFile;
import java.lang.constant.ConstantDescs;
import java.util.*;
import java.util.function.Predicate;

/** All methods that reach one kind of sink, each with a shortest way there. See {@code cuts.txt} for the rules. */
final class Reach {
    /** The kinds of sink that act on a place. */
    private static final Set<String> ON_PLACES = Set.of("network", "write", "read");
    /** The kinds that count only if the caller chooses the file, the class or the member. */
    private static final Set<String> CHOSEN = Set.of("read", "define", "native", "reflect");

    private final CallGraph graph;
    private final String kind;
    private final List<Rules.Rule> cuts;
    private final List<Rules.Rule> common;
    private final List<Rules.Rule> doors;
    /** The next step from each method. A sink has itself. */
    private final Map<Member, Member> next = new LinkedHashMap<>();

    Reach(Image image, CallGraph graph, Rules sinks, Rules rules, String kind) {
        this.graph = graph;
        this.kind = kind;
        cuts = rules.under("all", kind);
        common = rules.under("common");
        doors = rules.under("door", kind + "-door");
        List<Rules.Rule> own = sinks.under(kind);
        image.members().filter(it -> Rules.apply(own, it)).forEach(it -> next.put(it, it));
        Deque<Member> waiting = new ArrayDeque<>(next.keySet());
        while (!waiting.isEmpty()) {
            Member callee = waiting.remove();
            follow(callee, passesOn(callee), waiting);
        }
        if (ON_PLACES.contains(kind)) {
            addSetters(image, rules.under("value"));
        }
    }

    /** From a program's call of the method to the sink. It is empty if there is no way. */
    List<Member> wayFrom(Member method) {
        List<Member> way = new ArrayList<>();
        Member step = next.containsKey(method) ? method : graph.entry(method);
        while (next.containsKey(step) && !way.contains(step)) {
            way.add(step);
            step = next.get(step);
        }
        return way;
    }

    private void follow(Member callee, Predicate<Member> passes, Deque<Member> waiting) {
        for (Member caller : graph.callersOf(callee)) {
            if (passes.test(caller) && next.putIfAbsent(caller, callee) == null) {
                waiting.add(caller);
            }
        }
    }

    /** Which callers reach the sink through this method. */
    private Predicate<Member> passesOn(Member callee) {
        boolean isCut = Rules.apply(cuts, callee);
        boolean isCommon = callee.isVisible() && !callee.takesPlace() && Rules.apply(common, callee);
        boolean isFixed = CHOSEN.contains(kind) && callee.has(ClassFile.ACC_STATIC) && callee.parameters().isEmpty();
        if (!(isCut || isCommon || isFixed) || Rules.apply(doors, callee)) {
            return caller -> true;
        }
        return caller -> !isCut && !isFixed && caller.owner == callee.owner;
    }

    /**
     * A program may name a place in one call, and have it opened in another. So where a method on a way reads a field
     * that holds a place, itself or through a getter, the methods that set that field are routes too, and so are
     * those that hand a place on to them, up to the first public class.
     */
    private void addSetters(Image image, List<Rules.Rule> values) {
        Map<String, Member> readers = new HashMap<>();
        for (Member method : next.keySet()) {
            method.reads.forEach(field -> readers.putIfAbsent(field, method));
            graph.calleesOf(method).stream().filter(it -> it.descriptor.startsWith("()"))
                .forEach(getter -> getter.reads.forEach(field -> readers.putIfAbsent(field, method)));
        }
        Deque<Member> waiting = new ArrayDeque<>();
        image.members().filter(it -> !it.writes.isEmpty() && mayBeGivenPlace(it)).forEach(setter -> {
            Optional<Member> reader = setter.writes.stream().map(readers::get).filter(Objects::nonNull).findFirst();
            if (reader.isPresent() && !Rules.apply(values, setter) && next.putIfAbsent(setter, reader.get()) == null) {
                waiting.add(setter);
            }
        });
        while (!waiting.isEmpty()) {
            Member setter = waiting.remove();
            boolean isOnTheWay = !setter.isVisible() && !Rules.apply(cuts, setter) || Rules.apply(doors, setter);
            Predicate<Member> handsOn = it -> (isOnTheWay || it.owner == setter.owner) && mayBeGivenPlace(it);
            follow(setter, handsOn.or(graph::isDispatch), waiting);
        }
    }

    private static boolean mayBeGivenPlace(Member method) {
        return method.takesPlace() || method.parameters().contains(ConstantDescs.CD_String);
    }
}
