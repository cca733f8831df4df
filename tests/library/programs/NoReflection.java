import java.beans.*;
import java.lang.constant.ConstantDescs;
import java.lang.invoke.*;
import java.lang.reflect.*;
import java.util.List;
import java.util.function.Supplier;
import javax.management.MBeanServer;

class NoReflection {
    static int count;

    static void invoke() {}

    public static void main(String[] args) throws Exception {
        Method method = NoReflection.class.getDeclaredMethod("invoke");
        Field field = NoReflection.class.getDeclaredField("count");
        MethodHandles.Lookup lookup = MethodHandles.lookup();
        MethodType type = MethodType.methodType(void.class);
        Expect.refused("invoke",
            () -> method.invoke(null),
            () -> Object.class.getConstructor().newInstance(),
            () -> Object.class.newInstance());
        Expect.refused("field",
            () -> field.get(null),
            () -> field.getInt(null),
            () -> field.set(null, 1),
            () -> field.setInt(null, 1));
        Expect.refused("access",
            () -> field.setAccessible(true),
            () -> method.trySetAccessible(),
            () -> AccessibleObject.setAccessible(new Field[] {field}, true),
            () -> MethodHandles.privateLookupIn(NoReflection.class, lookup),
            () -> sun.reflect.ReflectionFactory.getReflectionFactory());
        Expect.refused("lookup",
            () -> lookup.findStatic(NoReflection.class, "invoke", type),
            () -> lookup.findConstructor(Object.class, type),
            () -> lookup.findStaticVarHandle(NoReflection.class, "count", int.class),
            () -> lookup.unreflect(method),
            () -> lookup.unreflectSetter(field));
        Expect.refused("handle",
            () -> Expect.handle().invoke(),
            () -> ((String) Expect.handle().invokeExact()).length(),
            () -> Expect.handle().invokeWithArguments());
        Expect.refused("bootstrap",
            () -> MethodHandleProxies.asInterfaceInstance(Supplier.class, Expect.handle()),
            () -> LambdaMetafactory.metafactory(lookup, "run", type, type, null, type),
            () -> ConstantBootstraps.getStaticFinal(lookup, "MAX_VALUE", int.class),
            () -> ConstantDescs.BSM_INVOKE.resolveConstantDesc(lookup),
            () -> ConstantDescs.NULL.resolveConstantDesc(lookup));
        Expect.refused("proxy",
            () -> Proxy.newProxyInstance(null, new Class<?>[0], (proxy, called, arguments) -> null));
        Expect.refused("beans",
            () -> new Statement("text", "length", null),
            () -> new Expression("text", "length", null),
            () -> EventHandler.create(Runnable.class, "text", "length"),
            () -> Beans.instantiate(null, "java.lang.Object"),
            () -> new XMLDecoder(System.in));
        Expect.refused("management",
            () -> Expect.stub(MBeanServer.class).invoke(null, "run", null, null),
            () -> Expect.stub(MBeanServer.class).instantiate("java.lang.Object"));
        Expect.allowed(
            () -> invoke(),
            () -> "text".getClass().getSimpleName(),
            () -> Class.forName("java.util.List").getMethods(),
            () -> field.getName(),
            () -> List.of(1).get(0),
            () -> Array.get(Array.newInstance(int.class, 1), 0),
            () -> ((Supplier<Object>) Object::new).get());
        Expect.finish();
    }
}
