import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassModel;
import java.lang.classfile.MethodModel;
import java.lang.classfile.constantpool.ClassEntry;
import java.lang.constant.ClassDesc;
import java.lang.constant.ConstantDescs;
import java.lang.constant.MethodTypeDesc;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** The classes that one run of javac wrote, with the libraries and the JDK behind them. */
final class Build {
    private static final Set<String> ARRAY_SUPERTYPES = Set.of("java/lang/Cloneable", "java/io/Serializable");

    private final Map<String, ClassModel> classes = new TreeMap<>();
    private final Map<String, Set<String>> supertypes = new HashMap<>();
    private final ClassLoader libraries;
    private final Build original;

    /** {@code original} is the build that this is a wrapped copy of, or null. */
    Build(Path folder, List<Path> classPath, Build original) throws IOException {
        this.original = original;
        try (Stream<Path> files = Files.walk(folder)) {
            for (Path file : files.filter(it -> it.toString().endsWith(".class")).toList()) {
                ClassModel type = ClassFile.of().parse(file);
                classes.put(type.thisClass().asInternalName(), type);
            }
        }
        List<URL> urls = new ArrayList<>();
        for (Path entry : classPath) {
            urls.add(entry.toUri().toURL());
        }
        libraries = new URLClassLoader(urls.toArray(URL[]::new), ClassLoader.getSystemClassLoader());
    }

    List<ClassModel> ownClasses() {
        return classes.values().stream().filter(it -> !isGenerated(it.thisClass().asInternalName())).toList();
    }

    /** Whether this is a companion, a class inside one, or the class that holds the policies. */
    boolean isGenerated(String name) {
        return original != null && (name.contains("_Lasco") || name.startsWith("lasco/generated/"))
                && classes.containsKey(name) && !original.classes.containsKey(name);
    }

    Optional<MethodModel> method(String owner, String name, MethodTypeDesc type) {
        return Stream.ofNullable(classes.get(owner)).flatMap(it -> it.methods().stream())
                .filter(it -> it.methodName().equalsString(name) && it.methodTypeSymbol().equals(type)).findFirst();
    }

    boolean isSubtype(ClassDesc type, ClassDesc of) {
        if (type.equals(of) || of.equals(ConstantDescs.CD_Object) && !type.isPrimitive()) {
            return true;
        } else if (type.isArray()) {
            return of.isArray() ? isSubtype(type.componentType(), of.componentType())
                    : of.isClassOrInterface() && ARRAY_SUPERTYPES.contains(internalName(of));
        }
        return type.isClassOrInterface() && of.isClassOrInterface()
                && supertypesOf(internalName(type)).contains(internalName(of));
    }

    static String internalName(ClassDesc type) {
        String descriptor = type.descriptorString();
        return type.isClassOrInterface() ? descriptor.substring(1, descriptor.length() - 1) : descriptor;
    }

    private Set<String> supertypesOf(String name) {
        if (!supertypes.containsKey(name)) {
            Set<String> all = new HashSet<>(Set.of(name));
            find(name).stream().flatMap(it -> Stream.concat(it.superclass().stream(), it.interfaces().stream()))
                    .map(ClassEntry::asInternalName).forEach(direct -> all.addAll(supertypesOf(direct)));
            supertypes.put(name, all);
        }
        return supertypes.get(name);
    }

    private Optional<ClassModel> find(String name) {
        if (classes.containsKey(name)) {
            return Optional.of(classes.get(name));
        }
        try (InputStream bytes = libraries.getResourceAsStream(name + ".class")) {
            return bytes == null ? Optional.empty() : Optional.of(ClassFile.of().parse(bytes.readAllBytes()));
        } catch (IOException cause) {
            throw new UncheckedIOException(cause);
        }
    }
}
