import java.lang.classfile.CodeElement;
import java.lang.classfile.CodeModel;
import java.lang.classfile.Instruction;
import java.lang.classfile.MethodModel;
import java.lang.classfile.Opcode;
import java.lang.classfile.TypeKind;
import java.lang.classfile.instruction.InvokeDynamicInstruction;
import java.lang.classfile.instruction.InvokeInstruction;
import java.lang.classfile.instruction.LabelTarget;
import java.lang.classfile.instruction.LineNumber;
import java.lang.classfile.instruction.LoadInstruction;
import java.lang.classfile.instruction.NewReferenceArrayInstruction;
import java.lang.classfile.instruction.TypeCheckInstruction;
import java.lang.constant.ClassDesc;
import java.lang.constant.ConstantDescs;
import java.lang.constant.DirectMethodHandleDesc;
import java.lang.constant.MethodTypeDesc;
import java.lang.reflect.AccessFlag;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Lists the steps of a method in the order of its code, with those of the lambdas and accessors that it uses. */
final class Tracer {
    private static final List<ClassDesc> BOXES =
            Stream.of("Boolean", "Byte", "Short", "Character", "Integer", "Long", "Float", "Double")
                    .map(name -> ClassDesc.of("java.lang", name)).toList();
    private static final String CAST = "a cast to ";

    private final Build build;
    private final MethodModel method;
    private final List<Step> steps = new ArrayList<>();
    private final List<List<Step>> functions = new ArrayList<>();
    private Frame frame;
    /** What a helper has put aside for the next one. */
    private Value held = Value.OTHER;
    private int line;

    Tracer(Build build, MethodModel method) {
        this.build = build;
        this.method = method;
    }

    List<Step> trace() {
        method.code().ifPresent(code -> {
            frame = new Frame(method, code);
            code.forEach(this::follow);
        });
        functions.stream().sorted(Comparator.comparing(Tracer::invocations)).forEach(steps::addAll);
        return steps;
    }

    private static String invocations(List<Step> steps) {
        return steps.stream().filter(it -> it.rule() == Step.Rule.ORDERED && !it.text().startsWith(CAST))
                .map(Step::text).collect(Collectors.joining());
    }

    private void follow(CodeElement element) {
        switch (element) {
            case LineNumber it -> line = it.line();
            case LabelTarget it -> frame.enter(it.label());
            case InvokeInstruction it when build.isGenerated(it.owner().asInternalName()) -> callHelper(it);
            case InvokeInstruction it -> invoke(it);
            case InvokeDynamicInstruction it -> invokeDynamic(it);
            case TypeCheckInstruction it when it.opcode() == Opcode.CHECKCAST -> cast(it.type().asSymbol());
            case NewReferenceArrayInstruction it -> {
                // Inference picks the class of the array that takes variable arguments, and the callee can see it.
                ClassDesc type = it.componentType().asSymbol();
                add("new " + Build.internalName(type) + "[]",
                        type.equals(ConstantDescs.CD_Object) ? Step.Rule.SHARED : Step.Rule.COUNTED);
                frame.execute(it);
            }
            case Instruction it -> frame.execute(it);
            default -> { }
        }
    }

    private void cast(ClassDesc type) {
        Value value = frame.pop(1);
        add(CAST + Build.internalName(type), value.fits(type, build) ? Step.Rule.HARMLESS : Step.Rule.ORDERED);
        frame.push(value.narrowedTo(type));
    }

    private void invoke(InvokeInstruction call) {
        String owner = call.owner().asInternalName();
        String name = call.name().stringValue();
        MethodTypeDesc type = call.typeSymbol();
        List<Value> operands = frame.popOperands(type, call.opcode() != Opcode.INVOKESTATIC);
        String text = Step.method(owner, name, type);
        boolean isBox = BOXES.contains(call.owner().asSymbol());
        if (isBox && name.equals("valueOf") && type.parameterType(0).isPrimitive()) {
            add(text, Step.Rule.SHARED);
            frame.push(new Value.Fresh(new Value.Typed(type.returnType()), false));
            return;
        }
        frame.push(type.returnType());
        boolean onlyTestsForNull = isBox && name.endsWith("Value") && type.parameterCount() == 0
                || text.startsWith("java/util/Objects.requireNonNull(");
        if (onlyTestsForNull && operands.getFirst() instanceof Value.Fresh) {
            add(text, Step.Rule.HARMLESS);
        } else if (owner.equals("java/lang/StringBuilder") && name.equals("append") && type.parameterCount() == 1) {
            concatenate(type.parameterType(0));
        } else if (text.startsWith("java/lang/String.valueOf(Ljava/lang/Object;") && isBoxed(operands.getFirst())) {
            // javac converts an operand of a concatenation early unless it knows that it is a box.
            concatenate(ConstantDescs.CD_Object);
        } else if (text.equals("java/lang/StringBuilder.<init>()V")
                || text.startsWith("java/lang/StringBuilder.toString(")
                || text.startsWith("java/lang/Throwable.addSuppressed(")) {
            add(text, Step.Rule.SHARED);
        } else if (name.equals("close") && type.parameterCount() == 0) {
            add(Step.method("", name, type), Step.Rule.REPEATED);
        } else if (!name.startsWith("access$") || !traceSynthetic(owner, name, type)) {
            boolean isVirtual = call.opcode() == Opcode.INVOKEVIRTUAL || call.opcode() == Opcode.INVOKEINTERFACE;
            addInvocation(isVirtual, owner, name, type);
        }
    }

    /** The receiver picks a virtual method, by name and descriptor. It does not matter which supertype names it. */
    private void addInvocation(boolean isVirtual, String owner, String name, MethodTypeDesc type) {
        add(Step.method(isVirtual ? "" : owner, name, type), Step.Rule.ORDERED);
    }

    private boolean isBoxed(Value value) {
        return BOXES.stream().anyMatch(box -> value.fits(box, build));
    }

    /** A temporary can split one concatenation into two, so only the conversions of its operands are compared. */
    private void concatenate(ClassDesc operand) {
        if (!operand.equals(ConstantDescs.CD_String)) {
            add("concatenation of " + (operand.isPrimitive() ? operand.displayName() : "an object"), Step.Rule.COUNTED);
        }
    }

    private void invokeDynamic(InvokeDynamicInstruction call) {
        MethodTypeDesc type = call.typeSymbol();
        List<Value> captured = frame.popOperands(type, false);
        frame.push(type.returnType());
        String factory = call.bootstrapMethod().owner().displayName();
        String result = Build.internalName(type.returnType());
        if (factory.equals("StringConcatFactory")) {
            type.parameterList().forEach(this::concatenate);
        } else if (!factory.equals("LambdaMetafactory")) {
            add(Step.method(factory, call.name().stringValue(), type), Step.Rule.ORDERED);
        } else if (!build.isGenerated(result)) {
            function(call, result, captured);
        }
    }

    /** A lambda or a method reference. Making one may be overtaken, so its steps are listed last, sorted. */
    private void function(InvokeDynamicInstruction call, String functionalInterface, List<Value> captured) {
        DirectMethodHandleDesc body = (DirectMethodHandleDesc) call.bootstrapArgs().get(1);
        // The JVM casts each argument to these types.
        MethodTypeDesc accepted = ((MethodTypeDesc) call.bootstrapArgs().get(2))
                .changeReturnType(ConstantDescs.CD_void);
        String owner = Build.internalName(body.owner());
        MethodTypeDesc type = MethodTypeDesc.ofDescriptor(body.lookupDescriptor());
        // A check of a reference ends in `::method` where only a reference picks the right overload.
        boolean rebindsCheck = captured.size() == 1 && captured.getFirst() instanceof Value.Fresh it
                && it.isCheck() && body.methodName().equals(call.name().stringValue());
        if (rebindsCheck) {
            return;
        }
        int start = steps.size();
        add("a function " + Step.method(functionalInterface, call.name().stringValue(), accepted), Step.Rule.ORDERED);
        if (!traceSynthetic(owner, body.methodName(), type)) {
            addInvocation(body.kind().name().endsWith("VIRTUAL"), owner, body.methodName(), type);
        }
        List<Step> inside = steps.subList(start, steps.size());
        functions.add(List.copyOf(inside));
        inside.clear();
    }

    private boolean traceSynthetic(String owner, String name, MethodTypeDesc type) {
        Optional<MethodModel> found = build.method(owner, name, type)
                .filter(it -> it.flags().has(AccessFlag.SYNTHETIC));
        found.ifPresent(it -> steps.addAll(new Tracer(build, it).trace()));
        return found.isPresent();
    }

    /** A check, or a helper of one. It is no step, but the value that it returns keeps its type. */
    private void callHelper(InvokeInstruction call) {
        String name = call.name().stringValue();
        ClassDesc result = call.typeSymbol().returnType();
        List<Value> operands = frame.popOperands(call.typeSymbol(), call.opcode() != Opcode.INVOKESTATIC);
        List<ClassDesc> parameters = call.typeSymbol().parameterList();
        Value before = held;
        if (name.startsWith("keep") || name.equals("pass")) {
            held = operands.getLast();
        }
        if (result.equals(ConstantDescs.CD_boolean) && name.startsWith("check") && !returnsLastParameter(call)) {
            frame.push(Value.CHECKED);
            return;
        } else if (result.isPrimitive()) {
            frame.push(result);
            return;
        }
        Value value = switch (name) {
            case "held", "resume", "previous" -> before;
            case "retype" -> operands.getLast();
            // The function that checks a reference has the same interfaces.
            case "adapt" -> new Value.Fresh(operands.get(1), true);
            case String _ when name.startsWith("checking") && parameters.contains(result) ->
                new Value.Fresh(operands.get(parameters.indexOf(result)), true);
            default -> returnsLastParameter(call) ? operands.getLast() : Value.OTHER;
        };
        frame.push(value.narrowedTo(result));
    }

    private boolean returnsLastParameter(InvokeInstruction call) {
        MethodTypeDesc type = call.typeSymbol();
        CodeModel code = build.method(call.owner().asInternalName(), call.name().stringValue(), type)
                .flatMap(MethodModel::code).orElseThrow();
        List<CodeElement> instructions = code.elementStream().filter(Instruction.class::isInstance).toList();
        int slots = type.parameterList().stream().mapToInt(it -> TypeKind.from(it).slotSize()).sum();
        return instructions.get(instructions.size() - 2) instanceof LoadInstruction load && load.slot() == slots - 1;
    }

    private void add(String text, Step.Rule rule) {
        steps.add(new Step(Step.numberless(text), rule, line));
    }
}
