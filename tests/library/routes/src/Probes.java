import java.lang.classfile.ClassFile;
import java.lang.constant.ClassDesc;
import java.util.*;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A source file with one call of each route, on a line of its own. It is only checked, and never compiled.
 *
 * <p>Receivers and arguments are of final subclasses of the declared types. Otherwise a ban on some interface would
 * seem to cover each method of the same name, since a subclass might implement it.
 */
final class Probes {
    private final Image image;
    private final List<String> lines = new ArrayList<>();
    private final Map<Type, String> subclasses = new LinkedHashMap<>();

    Probes(Image image) {
        this.image = image;
    }

    /** Gives the number of the line. */
    int add(Member route) {
        Type owner = route.owner;
        List<ClassDesc> types = route.parameters();
        List<String> parameters = new ArrayList<>();
        types.forEach(it -> parameters.add(exact(it) + " a" + parameters.size()));
        boolean isInner = route.isConstructor() && owner.outer != null && (owner.flags & ClassFile.ACC_STATIC) == 0;
        String arguments = IntStream.range(isInner ? 1 : 0, types.size()).mapToObj(it -> "a" + it)
            .collect(Collectors.joining(", ", "(", ")"));
        String call;
        if (route.isConstructor()) {
            String name = isInner ? owner.name.substring(owner.outer.length() + 1) : spell(owner.name);
            call = (isInner ? "a0.new " : "new ") + name + arguments + (isOpen(owner) ? " {}" : "");
        } else if (route.has(ClassFile.ACC_STATIC)) {
            call = spell(owner.name) + "." + route.name + arguments;
        } else if (isOpen(owner)) {
            call = route.name + arguments;
        } else {
            parameters.add(spell(owner.name) + " target");
            call = "target." + route.name + arguments;
        }
        lines.add("final class Route%d %s { void take(%s) throws Throwable { %s; } }"
            .formatted(lines.size(), isOpen(owner) ? parent(owner) : "", String.join(", ", parameters), call));
        return lines.size();
    }

    List<String> source() {
        List<String> all = new ArrayList<>(lines);
        subclasses.forEach((type, name) -> all.add("final class " + name + " " + parent(type) + " {}"));
        // Some policies judge a file or a URL by the call that made it.
        all.add("class Makers { void make(String text) { new java.io.File(text); new java.net.URL(text); } }");
        return all;
    }

    private String exact(ClassDesc parameter) {
        Type type = image.types.get(name(parameter));
        if (type == null || type.parents.isEmpty() || !isOpen(type)) {
            return spell(name(parameter));
        }
        return subclasses.computeIfAbsent(type, it -> "Argument" + subclasses.size());
    }

    /** Whether the type can have subtypes outside the JDK, or stands for hidden ones. */
    private static boolean isOpen(Type type) {
        return type.isInterface() || (type.flags & ClassFile.ACC_FINAL) == 0 && (type.subtypes.size() > 1
            || type.members.values().stream().anyMatch(it -> it.isConstructor() && it.isVisible()));
    }

    private static String parent(Type type) {
        return (type.isInterface() ? "implements " : "extends ") + spell(type.name);
    }

    private static String name(ClassDesc type) {
        if (type.isArray()) {
            return name(type.componentType()) + "[]";
        }
        return type.isPrimitive() ? type.displayName() : type.packageName() + "." + type.displayName();
    }

    private static String spell(String binaryName) {
        return binaryName.replace('$', '.');
    }
}
