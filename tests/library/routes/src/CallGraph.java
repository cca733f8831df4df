import java.lang.module.ModuleDescriptor;
import java.util.*;

/**
 * Who may call whom.
 *
 * <p>A virtual call may run any override in the caller's module, in that of the receiver's type, or in one that
 * provides a service of that type's package. So a call of a {@code FileSystem} reaches the zip file system, while one
 * of a {@code TableModel} does not reach the tables of JConsole.
 *
 * <p>A call through a general type, such as a list, a stream or a task, is not followed, as that would tie each use of
 * one to all others. Instead, the code that builds an object of a hidden class counts as calling its general methods.
 */
final class CallGraph {
    private record Site(Member.Call call, String module) {}

    private final Image image;
    private final Set<Type> general = new HashSet<>();
    private final Map<Member, List<Member>> callers = new HashMap<>();
    /** A virtual call with several targets is a node of its own, between its callers and those targets. */
    private final Map<Site, Member> nodes = new HashMap<>();
    private final Map<Member, List<Member>> targets = new HashMap<>();

    CallGraph(Image image, List<Rules.Rule> generalTypes) {
        this.image = image;
        image.types.values().stream().filter(it -> Rules.apply(generalTypes, it)).forEach(general::add);
        for (Type type : image.types.values()) {
            for (Member member : type.members.values()) {
                member.calls.forEach(call -> link(member, node(call, type.module)));
                if (member.isVisible()) {
                    entry(member);
                }
            }
            if (!type.isVisible) {
                linkCallbacks(type);
            }
        }
    }

    List<Member> callersOf(Member member) {
        return callers.getOrDefault(member, List.of());
    }

    /** The methods that one method's calls may run. */
    List<Member> calleesOf(Member caller) {
        return caller.calls.stream().map(call -> node(call, caller.owner.module)).filter(Objects::nonNull)
            .flatMap(node -> targets.getOrDefault(node, List.of(node)).stream()).toList();
    }

    /** Whether it stands for a virtual call, and not for a method. */
    boolean isDispatch(Member node) {
        return targets.containsKey(node);
    }

    /** The node for a program's call of a method. */
    Member entry(Member member) {
        return node(new Member.Call(member.owner.name, member.key, true), member.owner.module);
    }

    /** Null for a method of an array, and for one with a polymorphic signature. */
    private Member node(Member.Call call, ModuleDescriptor module) {
        return nodes.computeIfAbsent(new Site(call, module.name()), site -> resolve(call, module));
    }

    private Member resolve(Member.Call call, ModuleDescriptor module) {
        Type type = image.types.get(call.owner());
        Member declared = type == null ? null : type.resolve(call.key());
        if (declared == null || !call.isVirtual() || !declared.isVirtual() || general.contains(type)
                || declared.owner.parents.isEmpty()) {
            return declared;
        }
        List<Member> overrides = type.subtypes.stream()
            .filter(it -> it.module == module || it.module == type.module || serves(it.module, type))
            .map(it -> it.resolve(call.key())).distinct().toList();
        if (overrides.size() == 1) {
            return declared;
        }
        Member dispatch = new Member(type, declared.name, declared.descriptor, declared.flags);
        targets.put(dispatch, overrides);
        overrides.forEach(it -> link(dispatch, it));
        return dispatch;
    }

    private static boolean serves(ModuleDescriptor module, Type type) {
        return module.provides().stream().anyMatch(it -> area(it.service()).equals(area(type.name)));
    }

    /** The package of a class, without a final {@code .spi}. */
    private static String area(String name) {
        String area = name.substring(0, name.lastIndexOf('.'));
        return area.endsWith(".spi") ? area.substring(0, area.lastIndexOf('.')) : area;
    }

    private void linkCallbacks(Type type) {
        List<Type> roles =
            type.supertypes.stream().filter(it -> general.contains(it) && !it.parents.isEmpty()).toList();
        for (Member member : type.members.values()) {
            if (member.isVirtual() && roles.stream().anyMatch(it -> it.members.containsKey(member.key))) {
                type.members.values().stream().filter(Member::isConstructor).forEach(it -> link(it, member));
            }
        }
    }

    private void link(Member caller, Member callee) {
        if (callee != null) {
            callers.computeIfAbsent(callee, it -> new ArrayList<>(2)).add(caller);
        }
    }
}
