// release 8: the place of a call of invokeExact, and the types of its arguments, make its descriptor.
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;

public class Handles {
    static Object echo(Object value) { T.say(value); return value; }

    public static void main(String[] args) throws Throwable {
        MethodHandle echo = MethodHandles.lookup().findStatic(Handles.class, "echo", MethodType.genericMethodType(1));
        MethodHandle text = echo.asType(MethodType.methodType(String.class, String.class));
        MethodHandle bound = echo.bindTo("bound");
        T.allowed("body of a void lambda", () -> bound.invokeExact());
        T.allowed("statement", () -> { bound.invokeExact(); });
        T.allowed("conditional argument", () -> T.say(echo.invokeExact(T.flag(true) ? "yes" : "no")));
        T.allowed("generic argument", () -> T.say((String) text.invokeExact(T.ref("text", "a"))));
        T.allowed("in a condition", () -> { while (((String) text.invokeExact("b".trim())).isEmpty()) { } });
    }
}
