import java.lang.classfile.ClassFile;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** A method or a constructor. */
final class Member {
    /** A call as the class file writes it. {@code key} is the name and the descriptor. */
    record Call(String owner, String key, boolean isVirtual) {}

    /** The types whose values name a file or a host. */
    static final Set<String> PLACES =
        Set.of("Ljava/io/File;", "Ljava/nio/file/Path;", "Ljava/net/URL;", "Ljava/net/URI;");

    final Type owner;
    final String name;
    final String descriptor;
    final String key;
    final int flags;
    final List<Call> calls = new ArrayList<>();
    /** The fields that it reads and writes, as {@code Class.name}, if they hold a place. */
    final List<String> reads = new ArrayList<>(0);
    final List<String> writes = new ArrayList<>(0);

    Member(Type owner, String name, String descriptor, int flags) {
        this.owner = owner;
        this.name = name;
        this.descriptor = descriptor;
        this.key = name + descriptor;
        this.flags = flags;
    }

    boolean has(int flag) {
        return (flags & flag) != 0;
    }

    boolean isConstructor() {
        return name.equals("<init>");
    }

    boolean isVirtual() {
        return !has(ClassFile.ACC_STATIC | ClassFile.ACC_PRIVATE) && !isConstructor();
    }

    boolean takesPlace() {
        return parameters().stream().anyMatch(it -> PLACES.contains(it.descriptorString()));
    }

    /** Whether a program can call it. */
    boolean isVisible() {
        return owner.isVisible && has(ClassFile.ACC_PUBLIC | ClassFile.ACC_PROTECTED) && !has(ClassFile.ACC_SYNTHETIC);
    }

    List<ClassDesc> parameters() {
        return MethodTypeDesc.ofDescriptor(descriptor).parameterList();
    }

    /** Such as {@code java.io.FileWriter.new}. */
    String shortName() {
        return owner.name + "." + (isConstructor() ? "new" : name);
    }

    /** Such as {@code java.io.FileWriter.new(File,boolean)}. */
    @Override
    public String toString() {
        return parameters().stream().map(ClassDesc::displayName)
            .collect(Collectors.joining(",", shortName() + "(", ")"));
    }
}
