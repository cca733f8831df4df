import java.lang.instrument.Instrumentation;
import java.lang.invoke.MethodHandles;
import java.net.*;
import java.nio.file.FileSystems;
import java.rmi.server.RMIClassLoader;
import java.util.Map;
import java.util.ServiceLoader;
import javax.script.ScriptEngine;
import javax.tools.JavaFileManager;
import jdk.jshell.execution.LocalExecutionControl;

class NoClassLoading {
    static class Child extends ClassLoader {
        Child() {
            super(null);
        }
    }

    /** Its constructor calls no other that a policy can see. */
    static class Quiet extends ClassLoader {
        Class<?> define(byte[] bytes) {
            return defineClass(null, bytes, 0, bytes.length);
        }
    }

    static void defineClass(String name) {}

    public static void main(String[] args) throws Exception {
        byte[] bytes = new byte[0];
        Expect.refused("loader",
            () -> new URLClassLoader(new URL[0]),
            () -> URLClassLoader.newInstance(new URL[0]),
            () -> new ClassLoader() {},
            () -> new Child());
        Expect.refused("define",
            () -> new Quiet().define(bytes),
            () -> MethodHandles.lookup().defineClass(bytes),
            () -> MethodHandles.lookup().defineHiddenClass(bytes, true),
            () -> MethodHandles.lookup().defineHiddenClassWithClassData(bytes, "data", true));
        Expect.refused("layer",
            () -> ModuleLayer.boot().defineModulesWithOneLoader(null, null),
            () -> ModuleLayer.defineModules(null, null, null));
        Expect.refused("codebase",
            () -> RMIClassLoader.getClassLoader(null),
            () -> Expect.stub(JavaFileManager.class).getClassLoader(null));
        Expect.refused("agent",
            () -> Expect.stub(Instrumentation.class).redefineClasses(),
            () -> Expect.stub(Instrumentation.class).appendToSystemClassLoaderSearch(null));
        Expect.refused("script",
            () -> Expect.stub(ScriptEngine.class).eval("1"),
            () -> Expect.blank(jdk.jshell.JShell.class).eval("1"));
        Expect.refused("shell", () -> new LocalExecutionControl());
        Expect.refused("image", () -> FileSystems.newFileSystem(URI.create("jrt:/"), Map.of("java.home", "missing")));
        Expect.refused("property", () -> System.setProperty("jdk.sound.jarsoundbank", "true"));
        Expect.refused("tool",
            () -> java.util.spi.ToolProvider.findFirst("jar").get().run(System.out, System.err, "--version"),
            () -> javax.tools.ToolProvider.getSystemJavaCompiler().run(null, null, null, "--version"),
            () -> javax.tools.ToolProvider.getSystemJavaCompiler().getTask(null, null, null, null, null, null),
            () -> javax.tools.ToolProvider.getSystemDocumentationTool().getStandardFileManager(null, null, null),
            () -> com.sun.tools.javac.Main.compile(new String[] {"--version"}));
        Expect.allowed(
            () -> defineClass("Name"),
            () -> Class.forName("java.util.List"),
            () -> NoClassLoading.class.getClassLoader().loadClass("java.util.List"),
            () -> ClassLoader.getSystemClassLoader().getResource("missing"),
            () -> ServiceLoader.load(Runnable.class),
            () -> java.util.regex.Pattern.compile("a"));
        Expect.finish();
    }
}
