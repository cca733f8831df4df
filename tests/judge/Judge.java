import java.io.File;
import java.io.IOException;
import java.lang.classfile.Attributes;
import java.lang.classfile.ClassModel;
import java.lang.classfile.MethodModel;
import java.lang.reflect.AccessFlag;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Compares the bytecode of a program with that of its wrapped copy. Each method must make the original's invocations
 * and casts in their order, and nothing else but checks and casts that cannot fail.
 *
 * <p>Usage: {@code Judge ORIGINAL WRAPPED [CLASS-PATH]}, with two folders of classes. It prints the first difference
 * in each method as {@code FILE:LINE: what}, then a summary, and exits with 1 if there was any.
 */
public final class Judge {
    private final Build original;
    private final Build wrapped;
    private int steps;

    private Judge(Build original, Build wrapped) {
        this.original = original;
        this.wrapped = wrapped;
    }

    public static void main(String[] arguments) throws IOException {
        List<Path> libraries = arguments.length < 3 ? List.of()
                : Arrays.stream(arguments[2].split(File.pathSeparator)).map(Path::of).toList();
        Build original = new Build(Path.of(arguments[0]), libraries, null);
        Judge judge = new Judge(original, new Build(Path.of(arguments[1]), libraries, original));
        List<String> differences = judge.differences();
        differences.forEach(System.out::println);
        System.out.println(judge.steps + " invocations and casts compared, " + differences.size() + " differences");
        System.exit(differences.isEmpty() && judge.steps > 0 ? 0 : 1);
    }

    private List<String> differences() {
        Map<String, List<ClassModel>> unpaired = wrapped.ownClasses().stream().collect(
                Collectors.groupingBy(Judge::numberless, TreeMap::new, Collectors.toCollection(ArrayList::new)));
        List<String> differences = new ArrayList<>();
        List<ClassModel> left = new ArrayList<>();
        // Anonymous classes may swap numbers, so a class that differs from its namesake may still equal another.
        for (ClassModel type : original.ownClasses()) {
            List<ClassModel> candidates = unpaired.getOrDefault(numberless(type), new ArrayList<>());
            if (!candidates.removeIf(it -> name(it).equals(name(type)) && compare(type, it).isEmpty())) {
                left.add(type);
            }
        }
        for (ClassModel type : left) {
            List<ClassModel> candidates = unpaired.getOrDefault(numberless(type), new ArrayList<>());
            Optional<ClassModel> equal = candidates.stream().filter(it -> compare(type, it).isEmpty()).findFirst();
            Optional<ClassModel> partner = equal
                    .or(() -> candidates.stream().filter(it -> name(it).equals(name(type))).findFirst())
                    .or(() -> candidates.stream().findFirst());
            partner.ifPresent(candidates::remove);
            if (equal.isEmpty()) {
                differences.addAll(partner.map(it -> compare(type, it))
                        .orElse(List.of(place(type, 0) + "lost the class " + name(type))));
            }
        }
        unpaired.values().forEach(all -> all.forEach(it -> differences.add(place(it, 0) + "new class " + name(it))));
        return differences;
    }

    private List<String> compare(ClassModel before, ClassModel after) {
        List<String> differences = new ArrayList<>();
        Map<String, List<MethodModel>> partners = methods(after);
        int compared = 0;
        for (Map.Entry<String, List<MethodModel>> entry : methods(before).entrySet()) {
            List<MethodModel> others = partners.remove(entry.getKey());
            if (others == null || others.size() != entry.getValue().size()) {
                differences.add(place(before, 0) + "lost the method " + entry.getKey());
                continue;
            }
            for (int at = 0; at < others.size(); at++) {
                List<Step> expected = new Tracer(original, entry.getValue().get(at)).trace();
                compared += expected.size();
                Alignment.firstDifference(expected, new Tracer(wrapped, others.get(at)).trace())
                        .ifPresent(it -> differences.add(place(before, it.line()) + it.text()));
            }
        }
        partners.keySet().forEach(method -> differences.add(place(before, 0) + "new method " + method));
        steps += differences.isEmpty() ? compared : 0;
        return differences;
    }

    /** Lambdas and accessors are left out, because they are traced where they are used. */
    private static Map<String, List<MethodModel>> methods(ClassModel type) {
        return type.methods().stream()
                .filter(it -> !it.flags().has(AccessFlag.SYNTHETIC) || it.flags().has(AccessFlag.BRIDGE))
                .collect(Collectors.groupingBy(
                        it -> Step.method(name(type), it.methodName().stringValue(), it.methodTypeSymbol()),
                        TreeMap::new, Collectors.toList()));
    }

    private static String place(ClassModel type, int line) {
        return type.findAttribute(Attributes.sourceFile()).map(it -> it.sourceFile().stringValue()).orElse(name(type))
                + ":" + line + ": ";
    }

    private static String name(ClassModel type) {
        return type.thisClass().asInternalName();
    }

    private static String numberless(ClassModel type) {
        return Step.numberless(name(type));
    }
}
