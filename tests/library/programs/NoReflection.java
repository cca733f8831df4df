import java.beans.*;
import java.io.InputStream;
import java.lang.constant.ConstantDescs;
import java.lang.invoke.*;
import java.lang.reflect.*;
import java.util.List;
import java.util.function.Supplier;
import java.util.logging.LogManager;
import javax.management.JMX;
import javax.management.MBeanServer;
import javax.management.modelmbean.*;
import javax.swing.text.DefaultFormatter;
import javax.xml.transform.TransformerFactory;
import jdk.jshell.spi.ExecutionControl;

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
            () -> jdk.dynalink.linker.support.Lookup.PUBLIC.unreflect(method),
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
        Expect.refused("encoder",
            () -> new Encoder().writeStatement(null),
            () -> new javax.swing.plaf.synth.SynthLookAndFeel().load(InputStream.nullInputStream(), Object.class));
        Expect.refused("formatter", () -> new DefaultFormatter().setValueClass(java.io.FileOutputStream.class));
        Expect.refused("model",
            () -> new DescriptorSupport(
                "<Descriptor><field name=\"a\" value=\"(java.io.File/a)\"></field></Descriptor>"),
            () -> new RequiredModelMBean(),
            () -> JMX.newMBeanProxy(null, null, Runnable.class));
        Expect.refused("shell", () -> Expect.stub(ExecutionControl.class).invoke("NoReflection", "invoke"));
        Expect.refused("style-sheet",
            () -> System.setProperty("jdk.xml.enableExtensionFunctions", "true"),
            () -> TransformerFactory.newInstance().setFeature("jdk.xml.enableExtensionFunctions", true));
        Expect.refused("logging", () -> LogManager.getLogManager().readConfiguration(InputStream.nullInputStream()));
        Expect.allowed(
            () -> invoke(),
            () -> "text".getClass().getSimpleName(),
            () -> Class.forName("java.util.List").getMethods(),
            () -> field.getName(),
            () -> new DefaultFormatter().setValueClass(Integer.class),
            () -> new DescriptorSupport("name=value", "other=value"),
            () -> System.setProperty("jdk.xml.enableExtensionFunctions", "false"),
            () -> List.of(1).get(0),
            () -> Array.get(Array.newInstance(int.class, 1), 0),
            () -> ((Supplier<Object>) Object::new).get());
        Expect.finish();
    }
}
