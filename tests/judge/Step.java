import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Something that a method does, such as an invocation or a cast, with the rule by which it is compared. */
record Step(String text, Rule rule, int line) {
    private static final Pattern CLASS_NUMBER = Pattern.compile("\\$\\d+");

    enum Rule {
        /** It must be on both sides, in the same order. */
        ORDERED,
        /** It cannot fail and has no effect, so either side may lack it. */
        HARMLESS,
        /** It must be on both sides as often. Promotion may move operands ahead of it, which nothing can observe. */
        COUNTED,
        /**
         * The copy must do it if the original does. A check does it too, as it boxes an operand or makes an array to
         * hold one, and javac may do it in each branch of a conditional or once after it.
         */
        SHARED,
        /** It must be on both sides. A resource's `try` that is spelled out has more copies of it than javac makes. */
        REPEATED,
    }

    /** A name without the numbers of local and anonymous classes. */
    static String numberless(String name) {
        return CLASS_NUMBER.matcher(name).replaceAll("\\$#");
    }

    static String method(String owner, String name, MethodTypeDesc type) {
        Stream<String> parameters = type.parameterList().stream()
                .map(ClassDesc::descriptorString).map(Step::numberless);
        // javac passes captured variables to a local class in the order in which its code first mentions them.
        boolean takesCaptures = name.equals("<init>") && CLASS_NUMBER.matcher(owner).find();
        String list = (takesCaptures ? parameters.sorted() : parameters).collect(Collectors.joining());
        return numberless(owner + "." + name + "(" + list + ")" + type.returnType().descriptorString());
    }
}
