import java.io.IOException;
import java.lang.classfile.*;
import java.lang.classfile.constantpool.*;
import java.lang.classfile.instruction.*;
import java.lang.invoke.MethodHandleInfo;
import java.lang.module.ModuleDescriptor;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.file.*;
import java.util.*;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The classes of one JDK, with the calls in their methods. */
final class Image {
    private static final ClassFile READER =
        ClassFile.of(ClassFile.DebugElementsOption.DROP_DEBUG, ClassFile.LineNumbersOption.DROP_LINE_NUMBERS);
    /** The names of string fields that hold a place. */
    private static final Pattern PLACE =
        Pattern.compile("(?i).*(ur[il]|file|filename|path|dir|systemid|location|host)");

    final Map<String, Type> types = new TreeMap<>();
    /** Equal calls are one object, to save memory. */
    private final Map<Member.Call, Member.Call> calls = new HashMap<>();

    Image(String home) throws IOException {
        try (FileSystem image = FileSystems.newFileSystem(URI.create("jrt:/"), Map.of("java.home", home));
                Stream<Path> modules = Files.list(image.getPath("/modules"))) {
            for (Path module : modules.toList()) {
                readModule(module);
            }
        }
        for (Type type : types.values()) {
            List<Type> all = ancestors(type).toList();
            all.stream().filter(it -> !it.isInterface()).forEach(type.supertypes::add);
            type.supertypes.addAll(all);
            type.supertypes.forEach(it -> it.subtypes.add(type));
            type.isVisible = isVisible(type);
        }
    }

    Stream<Member> members() {
        return types.values().stream().flatMap(it -> it.members.values().stream());
    }

    private boolean isVisible(Type type) {
        String name = type.packageName();
        return (type.flags & (ClassFile.ACC_PUBLIC | ClassFile.ACC_PROTECTED)) != 0
            && type.module.exports().stream().anyMatch(it -> !it.isQualified() && it.source().equals(name))
            && (type.outer == null || isVisible(types.get(type.outer)));
    }

    private Stream<Type> ancestors(Type type) {
        Stream<Type> parents = type.parents.stream().map(types::get).filter(Objects::nonNull);
        return Stream.concat(Stream.of(type), parents.flatMap(this::ancestors));
    }

    private void readModule(Path module) throws IOException {
        Path declaration = module.resolve("module-info.class");
        ModuleDescriptor descriptor = ModuleDescriptor.read(ByteBuffer.wrap(Files.readAllBytes(declaration)));
        try (Stream<Path> files = Files.walk(module)) {
            for (Path file : files.filter(it -> it.toString().endsWith(".class") && !it.equals(declaration)).toList()) {
                Type type = readClass(READER.parse(Files.readAllBytes(file)));
                type.module = descriptor;
                types.put(type.name, type);
            }
        }
    }

    private Type readClass(ClassModel model) {
        Type type = new Type(name(model.thisClass()));
        type.flags = model.flags().flagsMask();
        model.superclass().ifPresent(it -> type.parents.add(name(it)));
        model.interfaces().forEach(it -> type.parents.add(name(it)));
        model.findAttribute(Attributes.innerClasses()).stream().flatMap(it -> it.classes().stream())
            .filter(it -> it.innerClass().equals(model.thisClass())).forEach(it -> {
                type.flags = it.flagsMask();
                type.outer = it.outerClass().map(Image::name).orElse(null);
            });
        for (MethodModel method : model.methods()) {
            Member member = new Member(type, method.methodName().stringValue(), method.methodType().stringValue(),
                method.flags().flagsMask());
            type.members.put(member.key, member);
            method.code().ifPresent(code -> code.forEach(element -> readInstruction(element, member)));
        }
        return type;
    }

    private void readInstruction(CodeElement element, Member member) {
        if (element instanceof InvokeInstruction call) {
            Opcode opcode = call.opcode();
            addCall(member, call.method(), opcode == Opcode.INVOKEVIRTUAL || opcode == Opcode.INVOKEINTERFACE);
        } else if (element instanceof InvokeDynamicInstruction call) {
            // The code that makes a lambda or a method reference counts as calling it.
            for (LoadableConstantEntry argument : call.invokedynamic().bootstrap().arguments()) {
                if (argument instanceof MethodHandleEntry handle && !(handle.reference() instanceof FieldRefEntry)) {
                    addCall(member, handle.reference(), handle.kind() == MethodHandleInfo.REF_invokeVirtual
                        || handle.kind() == MethodHandleInfo.REF_invokeInterface);
                }
            }
        } else if (element instanceof FieldInstruction access && holdsPlace(access)) {
            String field = name(access.owner()) + "." + access.name().stringValue();
            if (access.opcode() == Opcode.GETFIELD) {
                member.reads.add(field);
            } else if (access.opcode() == Opcode.PUTFIELD) {
                member.writes.add(field);
            }
        }
    }

    private static boolean holdsPlace(FieldInstruction access) {
        String type = access.type().stringValue();
        return Member.PLACES.contains(type)
            || type.equals("Ljava/lang/String;") && PLACE.matcher(access.name().stringValue()).matches();
    }

    private void addCall(Member caller, MemberRefEntry callee, boolean isVirtual) {
        String key = callee.name().stringValue() + callee.type().stringValue();
        Member.Call call = new Member.Call(name(callee.owner()), key, isVirtual);
        caller.calls.add(calls.computeIfAbsent(call, it -> it));
    }

    private static String name(ClassEntry entry) {
        return entry.asInternalName().replace('/', '.');
    }
}
