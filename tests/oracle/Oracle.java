import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.util.JavacTask;
import com.sun.tools.javac.api.BasicJavacTask;
import com.sun.tools.javac.code.Flags;
import com.sun.tools.javac.code.Kinds.Kind;
import com.sun.tools.javac.code.Symbol;
import com.sun.tools.javac.code.Type;
import com.sun.tools.javac.code.TypeTag;
import com.sun.tools.javac.code.Types;
import com.sun.tools.javac.tree.JCTree;
import com.sun.tools.javac.tree.JCTree.JCExpression;
import com.sun.tools.javac.tree.TreeInfo;
import com.sun.tools.javac.tree.TreeScanner;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileObject;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;

/**
 * Prints what javac makes of each call and expression. Arguments: a folder of UTF-8 sources, then javac's flags.
 *
 * <p>Each line has fields parted by tabs. Places are byte offsets, and "-" stands for no answer.
 * <pre>
 * file        PATH
 * call        START END  CALLEE  STATIC  SPREADS-VARARGS  NAME
 * close       START END  CALLEE|CALLEE...
 * function    START END  INTERFACE.METHOD  TARGET  UNBOUND
 * expression  START END  ERASURE  TYPE  CONSTANT  NAMES  POLY-ARGUMENT
 * </pre>
 */
public final class Oracle extends TreeScanner {
    private static final String NONE = "-";
    private static final Set<JCTree.Tag> NOT_VALUES = Set.of(JCTree.Tag.TYPEAPPLY, JCTree.Tag.TYPEARRAY,
            JCTree.Tag.TYPEIDENT, JCTree.Tag.TYPEUNION, JCTree.Tag.TYPEINTERSECTION, JCTree.Tag.WILDCARD,
            JCTree.Tag.ANNOTATED_TYPE, JCTree.Tag.ANNOTATION, JCTree.Tag.TYPE_ANNOTATION);

    private final Types types;
    private final PrintWriter out;
    private final JCTree.JCCompilationUnit unit;
    private final int[] byteOffsets;
    private JCTree parent;

    private Oracle(Types types, PrintWriter out, JCTree.JCCompilationUnit unit) throws IOException {
        this.types = types;
        this.out = out;
        this.unit = unit;
        CharSequence text = unit.getSourceFile().getCharContent(true);
        byteOffsets = new int[text.length() + 1];
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            byteOffsets[i + 1] = byteOffsets[i] + (c < 0x80 ? 1 : c < 0x800 || Character.isSurrogate(c) ? 2 : 3);
        }
    }

    /** Exits with 1 if the sources do not compile. */
    public static void main(String[] arguments) throws IOException {
        Path folder = Path.of(arguments[0]).toRealPath();
        List<String> flags = new ArrayList<>(List.of("-proc:none", "-XDallowStringFolding=false"));
        flags.addAll(List.of(arguments).subList(1, arguments.length));
        JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
        DiagnosticCollector<JavaFileObject> messages = new DiagnosticCollector<>();
        try (StandardJavaFileManager files = javac.getStandardFileManager(messages, null, StandardCharsets.UTF_8);
                Stream<Path> paths = Files.walk(folder);
                PrintWriter out = new PrintWriter(System.out, false, StandardCharsets.UTF_8)) {
            Path[] sources = paths.filter(path -> path.toString().endsWith(".java")).sorted().toArray(Path[]::new);
            JavacTask task = (JavacTask) javac.getTask(null, files, messages, flags, null,
                    files.getJavaFileObjects(sources));
            Iterable<? extends CompilationUnitTree> units = task.parse();
            task.analyze();
            if (messages.getDiagnostics().stream().anyMatch(message -> message.getKind() == Diagnostic.Kind.ERROR)) {
                messages.getDiagnostics().forEach(System.err::println);
                System.exit(1);
            }
            Types types = Types.instance(((BasicJavacTask) task).getContext());
            for (CompilationUnitTree tree : units) {
                out.println("file\t" + folder.relativize(files.asPath(tree.getSourceFile())));
                JCTree.JCCompilationUnit unit = (JCTree.JCCompilationUnit) tree;
                new Oracle(types, out, unit).scan(unit.getTypeDecls());
            }
        }
    }

    @Override
    public void scan(JCTree tree) {
        if (tree == null || NOT_VALUES.contains(tree.getTag())) {
            return;
        }
        if (tree instanceof JCExpression expression && tree.type != null && isWritten(tree)) {
            printExpression(expression);
        }
        JCTree outer = parent;
        parent = tree;
        super.scan(tree);
        parent = outer;
    }

    @Override
    public void visitMethodDef(JCTree.JCMethodDecl method) {
        if ((method.mods.flags & Flags.GENERATEDCONSTR) == 0) {
            scan(method.body);
        }
    }

    @Override
    public void visitVarDef(JCTree.JCVariableDecl variable) {
        if ((variable.mods.flags & Flags.ENUM) != 0 && variable.init instanceof JCTree.JCNewClass constant) {
            scan(constant.args);
            scan(constant.def);
        } else {
            scan(variable.init);
        }
    }

    @Override
    public void visitApply(JCTree.JCMethodInvocation call) {
        Symbol method = TreeInfo.symbol(call.meth);
        if (isWritten(call) && !(method.isConstructor() && call.args.isEmpty())) {
            printCall(call, method.baseSymbol().owner, method, call.varargsElement);
        }
        super.visitApply(call);
    }

    @Override
    public void visitNewClass(JCTree.JCNewClass creation) {
        Symbol constructor = creation.constructor;
        if (creation.def != null) {
            JCTree.JCMethodDecl generated = (JCTree.JCMethodDecl) creation.def.defs.stream()
                    .filter(TreeInfo::isConstructor).findFirst().orElseThrow();
            JCTree.JCExpressionStatement first = (JCTree.JCExpressionStatement) generated.body.stats.last();
            constructor = TreeInfo.symbol(((JCTree.JCMethodInvocation) first.expr).meth);
        }
        printCall(creation, creation.clazz.type.tsym, constructor, creation.varargsElement);
        super.visitNewClass(creation);
    }

    @Override
    public void visitReference(JCTree.JCMemberReference reference) {
        if (reference.kind != JCTree.JCMemberReference.ReferenceKind.ARRAY_CTOR) {
            printCall(reference, reference.sym.baseSymbol().owner, reference.sym, reference.varargsElement);
        }
        printFunction(reference, reference.kind.isUnbound());
        super.visitReference(reference);
    }

    @Override
    public void visitLambda(JCTree.JCLambda lambda) {
        printFunction(lambda, false);
        super.visitLambda(lambda);
    }

    @Override
    public void visitTry(JCTree.JCTry statement) {
        for (JCTree resource : statement.resources) {
            List<Symbol> closers = new ArrayList<>();
            for (Type supertype : types.closure(types.skipTypeVars(resource.type, false))) {
                supertype.tsym.members().getSymbols(member -> member.kind == Kind.MTH
                        && member.name.contentEquals("close") && member.type.getParameterTypes().isEmpty())
                        .forEach(closers::add);
            }
            // Where unrelated interfaces each declare it, any of them is right.
            Stream<Symbol> nearest = closers.stream().filter(method -> closers.stream()
                    .noneMatch(other -> other != method && other.owner.isSubClass(method.owner, types)));
            print("close", resource instanceof JCTree.JCVariableDecl variable ? variable.init : resource,
                    nearest.map(method -> signature(method.owner, method)).collect(Collectors.joining("|")));
        }
        super.visitTry(statement);
    }

    private void printCall(JCTree call, Symbol owner, Symbol method, Type varargsElement) {
        Symbol declared = method.baseSymbol();
        print("call", call, signature(owner, declared), declared.isStatic(),
                (declared.flags() & Flags.SIGNATURE_POLYMORPHIC) != 0 ? NONE : varargsElement != null,
                declared.isConstructor() ? owner.name : declared.name);
    }

    private void printFunction(JCTree.JCFunctionalExpression function, boolean isUnbound) {
        Type target = function.target;
        if (target.isIntersection()) {
            target = types.directSupertypes(target).stream().filter(types::isFunctionalInterface).findFirst().get();
        }
        print("function", function, name(target.tsym) + "." + types.findDescriptorSymbol(target.tsym).name,
                describe(function.target), isUnbound);
    }

    private void printExpression(JCExpression expression) {
        boolean isName = expression.hasTag(JCTree.Tag.IDENT) || expression.hasTag(JCTree.Tag.SELECT);
        Symbol symbol = isName ? TreeInfo.symbol(expression) : null;
        if (symbol != null && symbol.kind != Kind.VAR) {
            boolean qualifiesMember = parent instanceof JCTree.JCFieldAccess access && access.sym != null
                    && (access.sym.kind == Kind.MTH || access.sym.kind == Kind.VAR && !isKeyword(access.sym));
            if (symbol.kind == Kind.TYP && qualifiesMember) {
                print("expression", expression, NONE, NONE, NONE, "type", false);
            }
        } else if (!(expression instanceof JCTree.JCFunctionalExpression) && !isSyntax(expression)) {
            // javac gives a poly conditional or switch the type of its target.
            boolean isTyped = !takesTargetType(TreeInfo.skipParens(expression));
            print("expression", expression, isTyped ? describe(types.erasure(expression.type)) : NONE,
                    isTyped ? describe(expression.type) : NONE, constant(expression.type), names(symbol),
                    isArgument(expression) && isPoly(TreeInfo.skipParens(expression)));
        }
    }

    /** Whether this is a case label, or the parentheses that a statement demands. */
    private boolean isSyntax(JCExpression expression) {
        boolean isInStatement = parent instanceof JCTree.JCStatement || parent.hasTag(JCTree.Tag.SWITCH_EXPRESSION);
        return parent.hasTag(JCTree.Tag.CASE) || parent.getKind().name().equals("CONSTANT_CASE_LABEL")
                || isInStatement && expression.hasTag(JCTree.Tag.PARENS);
    }

    private boolean isArgument(JCExpression expression) {
        return parent instanceof JCTree.JCMethodInvocation call && call.args.contains(expression)
                || parent instanceof JCTree.JCNewClass creation && creation.args.contains(expression);
    }

    private static boolean takesTargetType(JCTree tree) {
        return tree instanceof JCTree.JCFunctionalExpression
                || (tree.hasTag(JCTree.Tag.CONDEXPR) || tree.hasTag(JCTree.Tag.SWITCH_EXPRESSION))
                && ((JCTree.JCPolyExpression) tree).isPoly();
    }

    private static boolean isPoly(JCTree tree) {
        if (tree instanceof JCTree.JCMethodInvocation call) {
            Type method = TreeInfo.symbol(call.meth).type;
            return call.typeargs.isEmpty() && method.getReturnType().containsAny(method.getTypeArguments())
                    && call.meth.type.getReturnType().isParameterized();
        }
        return takesTargetType(tree) || tree.hasTag(JCTree.Tag.NEWCLASS) && TreeInfo.isDiamond(tree);
    }

    private static boolean isKeyword(Symbol variable) {
        return Set.of("this", "super", "class").contains(variable.name.toString());
    }

    private static String names(Symbol variable) {
        if (variable == null || isKeyword(variable) || isArrayClass(variable.owner)) {
            return NONE;
        }
        return variable.owner.kind == Kind.TYP ? name(variable.baseSymbol().owner) + "." + variable.name : "local";
    }

    private static String constant(Type type) {
        Object value = type.constValue();
        if (value instanceof String text) {
            return "string " + text.chars().boxed().toList();
        } else if (!(value instanceof Number number)) {
            return NONE;
        } else {
            return switch (type.getTag()) {
                case BOOLEAN -> "boolean " + (number.intValue() != 0);
                case CHAR -> "char " + number;
                case FLOAT, DOUBLE -> "float " + Double.doubleToLongBits(number.doubleValue());
                default -> "integer " + number;
            };
        }
    }

    private String signature(Symbol owner, Symbol method) {
        return name(owner) + "." + method.name
                + "(" + join(method.erasure(types).getParameterTypes(), ",", Oracle::describe) + ")";
    }

    private static boolean isArrayClass(Symbol owner) {
        return owner.name.contentEquals("Array") && owner.owner.kind == Kind.NIL;
    }

    private static String name(Symbol type) {
        if (isArrayClass(type)) {
            return "java.lang.Object";
        }
        return switch (type.owner.kind) {
            case PCK -> type.flatName().toString();
            case TYP -> name(type.owner) + "$" + type.name;
            default -> type.name.isEmpty() ? "<anonymous>" : type.name.toString();
        };
    }

    private static String describe(Type type) {
        if (type instanceof Type.CapturedType) {
            return "capture";
        } else if (type instanceof Type.IntersectionClassType intersection) {
            return join(intersection.getExplicitComponents(), "&", Oracle::describe);
        } else if (type instanceof Type.WildcardType wildcard) {
            return wildcard.isUnbound() ? "?" : wildcard.kind + describe(wildcard.type);
        } else if (type instanceof Type.ArrayType array) {
            return describe(array.elemtype) + "[]";
        } else if (type instanceof Type.UnionClassType union && union.isCompound()) {
            return describe(union.supertype_field) + "&" + join(union.interfaces_field, "&", Oracle::describe);
        } else if (type.hasTag(TypeTag.CLASS)) {
            List<Type> arguments = type.getTypeArguments();
            return name(type.tsym) + (arguments.isEmpty() ? "" : "<" + join(arguments, ",", Oracle::describe) + ">");
        }
        return type.hasTag(TypeTag.BOT) ? "null" : type.tsym.name.toString();
    }

    private static String join(List<Type> parts, String separator, Function<Type, String> describe) {
        return parts.stream().map(describe).collect(Collectors.joining(separator));
    }

    private boolean isWritten(JCTree tree) {
        int start = TreeInfo.getStartPos(tree);
        return start >= 0 && TreeInfo.getEndPos(tree, unit.endPositions) > start;
    }

    private void print(String kind, JCTree tree, Object... fields) {
        out.print(kind + "\t" + byteOffsets[TreeInfo.getStartPos(tree)]);
        out.print("\t" + byteOffsets[TreeInfo.getEndPos(tree, unit.endPositions)]);
        for (Object field : fields) {
            out.print("\t" + field);
        }
        out.println();
    }
}
