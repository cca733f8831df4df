import java.lang.classfile.Attributes;
import java.lang.classfile.CodeModel;
import java.lang.classfile.Instruction;
import java.lang.classfile.Label;
import java.lang.classfile.MethodModel;
import java.lang.classfile.Opcode;
import java.lang.classfile.TypeKind;
import java.lang.classfile.attribute.StackMapFrameInfo;
import java.lang.classfile.attribute.StackMapFrameInfo.ObjectVerificationTypeInfo;
import java.lang.classfile.attribute.StackMapFrameInfo.SimpleVerificationTypeInfo;
import java.lang.classfile.attribute.StackMapFrameInfo.VerificationTypeInfo;
import java.lang.classfile.instruction.ArrayLoadInstruction;
import java.lang.classfile.instruction.ArrayStoreInstruction;
import java.lang.classfile.instruction.BranchInstruction;
import java.lang.classfile.instruction.ConstantInstruction;
import java.lang.classfile.instruction.ConvertInstruction;
import java.lang.classfile.instruction.FieldInstruction;
import java.lang.classfile.instruction.LoadInstruction;
import java.lang.classfile.instruction.LookupSwitchInstruction;
import java.lang.classfile.instruction.MonitorInstruction;
import java.lang.classfile.instruction.NewMultiArrayInstruction;
import java.lang.classfile.instruction.NewObjectInstruction;
import java.lang.classfile.instruction.NewPrimitiveArrayInstruction;
import java.lang.classfile.instruction.NewReferenceArrayInstruction;
import java.lang.classfile.instruction.OperatorInstruction;
import java.lang.classfile.instruction.ReturnInstruction;
import java.lang.classfile.instruction.StackInstruction;
import java.lang.classfile.instruction.StoreInstruction;
import java.lang.classfile.instruction.SwitchCase;
import java.lang.classfile.instruction.TableSwitchInstruction;
import java.lang.classfile.instruction.ThrowInstruction;
import java.lang.classfile.instruction.TypeCheckInstruction;
import java.lang.constant.ClassDesc;
import java.lang.constant.ConstantDescs;
import java.lang.constant.MethodTypeDesc;
import java.lang.reflect.AccessFlag;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Follows the types on the stack and in the local variables through one pass over a method's code. Where paths meet,
 * the variables have the types of javac's stack map, and the stack also keeps what all forward paths agree on.
 */
final class Frame {
    private final Map<Label, StackMapFrameInfo> stackMap = new HashMap<>();
    private final Map<Label, List<List<Value>>> arrivals = new HashMap<>();
    private final Map<Label, Value> created = new HashMap<>();
    private final Map<Integer, Value> locals = new HashMap<>();
    private final Set<Label> neverTaken = new HashSet<>();
    private final Value self;
    private final boolean isStatic;
    private List<Value> stack = new ArrayList<>();
    private Label label;
    private boolean isReachable = true;

    Frame(MethodModel method, CodeModel code) {
        self = new Value.Fresh(new Value.Typed(method.parent().orElseThrow().thisClass().asSymbol()), false);
        isStatic = method.flags().has(AccessFlag.STATIC);
        code.findAttribute(Attributes.stackMapTable())
                .ifPresent(table -> table.entries().forEach(entry -> stackMap.put(entry.target(), entry)));
        if (!isStatic) {
            stack.add(self);
        }
        method.methodTypeSymbol().parameterList().forEach(this::push);
        setLocals(stack);
        stack.clear();
    }

    void enter(Label target) {
        label = target;
        StackMapFrameInfo declared = stackMap.get(target);
        if (declared == null) {
            return;
        } else if (isReachable) {
            jump(target);
        }
        setLocals(slots(declared.locals()));
        stack = slots(declared.stack());
        for (int slot = 0; slot < stack.size() && arrivals.containsKey(target); slot++) {
            int at = slot;
            Value arrived = arrivals.get(target).stream().map(it -> it.get(at))
                    .reduce((one, other) -> one == other ? one : new Value.Either(one, other)).orElseThrow();
            stack.set(slot, arrived instanceof Value.Fresh ? arrived : new Value.Both(stack.get(slot), arrived));
        }
        isReachable = !neverTaken.contains(target);
    }

    /** Takes the operands of an invocation off the stack, and gives one value for each, the receiver first. */
    List<Value> popOperands(MethodTypeDesc type, boolean hasReceiver) {
        List<Value> operands = new ArrayList<>();
        type.parameterList().reversed().forEach(it -> operands.addFirst(pop(TypeKind.from(it).slotSize())));
        if (hasReceiver) {
            operands.addFirst(pop(1));
        }
        return operands;
    }

    Value pop(int slots) {
        Value last = Value.OTHER;
        for (int count = 0; count < slots; count++) {
            last = stack.removeLast();
        }
        return last;
    }

    void push(Value value) {
        stack.add(value);
    }

    void push(ClassDesc type) {
        if (type.isPrimitive()) {
            pushOthers(TypeKind.from(type).slotSize());
        } else {
            push(new Value.Typed(type));
        }
    }

    /** Runs any instruction but an invocation or a cast. */
    void execute(Instruction instruction) {
        switch (instruction) {
            case LoadInstruction it when it.slot() == 0 && !isStatic -> push(self);
            case LoadInstruction it when it.typeKind() == TypeKind.REFERENCE -> push(locals.get(it.slot()));
            case LoadInstruction it -> pushOthers(it.typeKind().slotSize());
            case StoreInstruction it -> locals.put(it.slot(), pop(it.typeKind().slotSize()));
            case ConstantInstruction it -> constant(it);
            case FieldInstruction it -> field(it);
            case ArrayLoadInstruction it when it.typeKind() == TypeKind.REFERENCE -> push(element(pop(2)));
            case ArrayLoadInstruction it -> replace(2, it.typeKind().slotSize());
            case ArrayStoreInstruction it -> pop(2 + it.typeKind().slotSize());
            case ConvertInstruction it -> replace(it.fromType().slotSize(), it.toType().slotSize());
            case OperatorInstruction it -> operator(it);
            case StackInstruction it -> shuffle(it.opcode());
            case TypeCheckInstruction _ -> replace(1, 1);
            case MonitorInstruction _ -> pop(1);
            case NewObjectInstruction it -> {
                push(new Value.Fresh(new Value.Typed(it.className().asSymbol()), false));
                created.putIfAbsent(label, stack.getLast());
                label = null;
            }
            case NewPrimitiveArrayInstruction it -> newArray(1, it.typeKind().upperBound().arrayType());
            case NewReferenceArrayInstruction it -> newArray(1, it.componentType().asSymbol().arrayType());
            case NewMultiArrayInstruction it -> newArray(it.dimensions(), it.arrayType().asSymbol());
            case BranchInstruction it -> {
                String name = it.opcode().name();
                isReachable = name.startsWith("IF");
                if (pop(name.startsWith("IF_") ? 2 : isReachable ? 1 : 0) == Value.CHECKED && name.equals("IFEQ")) {
                    neverTaken.add(it.target());
                }
                jump(it.target());
            }
            case LookupSwitchInstruction it -> select(it.cases(), it.defaultTarget());
            case TableSwitchInstruction it -> select(it.cases(), it.defaultTarget());
            case ReturnInstruction _, ThrowInstruction _ -> isReachable = false;
            default -> { }
        }
    }

    private void constant(ConstantInstruction instruction) {
        if (instruction.opcode() == Opcode.ACONST_NULL) {
            push(Value.NULL);
        } else if (instruction.typeKind() != TypeKind.REFERENCE) {
            pushOthers(instruction.typeKind().slotSize());
        } else {
            push(switch (instruction.constantValue()) {
                case String _ -> ConstantDescs.CD_String;
                case ClassDesc _ -> ConstantDescs.CD_Class;
                default -> ConstantDescs.CD_Object;
            });
        }
    }

    private void field(FieldInstruction instruction) {
        Opcode opcode = instruction.opcode();
        boolean writes = opcode == Opcode.PUTFIELD || opcode == Opcode.PUTSTATIC;
        pop(writes ? TypeKind.from(instruction.typeSymbol()).slotSize() : 0);
        pop(opcode == Opcode.GETFIELD || opcode == Opcode.PUTFIELD ? 1 : 0);
        if (!writes && instruction.name().stringValue().startsWith("this$")) {
            push(new Value.Fresh(new Value.Typed(instruction.typeSymbol()), false));
        } else if (!writes) {
            push(instruction.typeSymbol());
        }
    }

    private void operator(OperatorInstruction instruction) {
        int size = instruction.typeKind().slotSize();
        switch (instruction.opcode()) {
            case ARRAYLENGTH -> replace(1, 1);
            case INEG, LNEG, FNEG, DNEG -> replace(size, size);
            case LSHL, LSHR, LUSHR -> replace(3, 2);
            case LCMP, DCMPL, DCMPG -> replace(4, 1);
            default -> replace(2 * size, size);
        }
    }

    private void shuffle(Opcode opcode) {
        switch (opcode) {
            case POP -> pop(1);
            case POP2 -> pop(2);
            case SWAP -> Collections.swap(stack, stack.size() - 1, stack.size() - 2);
            default -> {
                // DUP or DUP2, and _X1 or _X2 for the slots that the copy goes under.
                int copied = opcode.name().startsWith("DUP2") ? 2 : 1;
                int under = opcode.name().endsWith("X1") ? 1 : opcode.name().endsWith("X2") ? 2 : 0;
                int start = stack.size() - copied;
                stack.addAll(start - under, List.copyOf(stack.subList(start, stack.size())));
            }
        }
    }

    private static Value element(Value array) {
        return switch (array) {
            case Value.Typed(ClassDesc type) when type.isArray() -> new Value.Typed(type.componentType());
            case Value.Both(Value one, Value other) -> new Value.Both(element(one), element(other));
            case Value.Either(Value one, Value other) -> new Value.Either(element(one), element(other));
            default -> Value.OTHER;
        };
    }

    private void newArray(int lengths, ClassDesc type) {
        pop(lengths);
        push(type);
    }

    private void select(List<SwitchCase> cases, Label otherwise) {
        pop(1);
        cases.forEach(it -> jump(it.target()));
        jump(otherwise);
        isReachable = false;
    }

    private void jump(Label target) {
        arrivals.computeIfAbsent(target, _ -> new ArrayList<>()).add(List.copyOf(stack));
    }

    private void replace(int popped, int pushed) {
        pop(popped);
        pushOthers(pushed);
    }

    private void pushOthers(int slots) {
        stack.addAll(Collections.nCopies(slots, Value.OTHER));
    }

    private void setLocals(List<Value> values) {
        for (int slot = 0; slot < values.size(); slot++) {
            locals.put(slot, values.get(slot));
        }
    }

    private List<Value> slots(List<VerificationTypeInfo> types) {
        List<Value> slots = new ArrayList<>();
        for (VerificationTypeInfo type : types) {
            slots.add(switch (type) {
                case ObjectVerificationTypeInfo it -> new Value.Typed(it.classSymbol());
                case StackMapFrameInfo.UninitializedVerificationTypeInfo it ->
                    created.getOrDefault(it.newTarget(), Value.OTHER);
                case SimpleVerificationTypeInfo it when it == SimpleVerificationTypeInfo.NULL -> Value.NULL;
                case SimpleVerificationTypeInfo it when it == SimpleVerificationTypeInfo.UNINITIALIZED_THIS -> self;
                default -> Value.OTHER;
            });
            if (type == SimpleVerificationTypeInfo.LONG || type == SimpleVerificationTypeInfo.DOUBLE) {
                slots.add(Value.OTHER);
            }
        }
        return slots;
    }
}
