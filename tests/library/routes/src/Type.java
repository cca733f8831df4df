import java.lang.classfile.ClassFile;
import java.lang.module.ModuleDescriptor;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A class or an interface. */
final class Type {
    final String name;
    /** The superclass comes first. */
    final List<String> parents = new ArrayList<>();
    /** By name and descriptor. */
    final Map<String, Member> members = new LinkedHashMap<>();
    /** Both include the type itself. Superclasses come before interfaces, as in the JVM's search for a method. */
    final Set<Type> supertypes = new LinkedHashSet<>();
    final List<Type> subtypes = new ArrayList<>();
    /** The class that has it as a member, or null. */
    String outer;
    /** As declared in the source. */
    int flags;
    ModuleDescriptor module;
    /** Whether a program can name it. */
    boolean isVisible;

    Type(String name) {
        this.name = name;
    }

    /** The declaration that an object of this very type would run, or null. */
    Member resolve(String key) {
        Member found = null;
        for (Type type : supertypes) {
            Member member = type.members.get(key);
            if (member != null && !type.isInterface()) {
                return member;
            }
            if (member != null && (found == null || type.supertypes.contains(found.owner))) {
                found = member;
            }
        }
        return found;
    }

    String packageName() {
        return name.substring(0, name.lastIndexOf('.'));
    }

    boolean isInterface() {
        return (flags & ClassFile.ACC_INTERFACE) != 0;
    }
}
