import com.sun.tools.attach.VirtualMachine;
import java.lang.foreign.*;
import java.util.Properties;
import java.util.function.Consumer;
import sun.misc.Unsafe;

class NoNative {
    static void load(String name) {}

    public static void main(String[] args) throws Exception {
        Expect.refused("library",
            () -> System.load("missing"),
            () -> System.loadLibrary("missing"),
            () -> Runtime.getRuntime().load("missing"),
            () -> Runtime.getRuntime().loadLibrary("missing"),
            () -> ((Consumer<String>) System::loadLibrary).accept("missing"));
        VirtualMachine jvm = (VirtualMachine) Expect.blank(Class.forName("sun.tools.attach.VirtualMachineImpl"));
        Expect.refused("agent", () -> jvm.loadAgentLibrary(null), () -> jvm.loadAgentPath(null));
        Expect.refused("foreign",
            () -> Linker.nativeLinker(),
            () -> SymbolLookup.libraryLookup("missing", Arena.global()),
            () -> SymbolLookup.loaderLookup(),
            () -> MemorySegment.NULL.reinterpret(0),
            () -> ValueLayout.ADDRESS.withTargetLayout(ValueLayout.JAVA_INT));
        Unsafe unsafe = Expect.blank(Unsafe.class);
        Expect.refused("unsafe",
            () -> unsafe.allocateMemory(0),
            () -> unsafe.getInt(new int[1], Unsafe.ARRAY_INT_BASE_OFFSET),
            () -> unsafe.putInt(new int[1], Unsafe.ARRAY_INT_BASE_OFFSET, 1));
        Expect.refused("provider",
            () -> java.security.Security.getProvider("SunPKCS11").configure("missing"),
            () -> System.setProperty("sun.security.jgss.lib", "missing"));
        Expect.allowed(
            () -> load("missing"),
            () -> Arena.ofAuto().allocate(4).set(ValueLayout.JAVA_BYTE, 0, (byte) 1),
            () -> new Properties().load(java.io.InputStream.nullInputStream()),
            () -> java.util.ServiceLoader.load(Runnable.class),
            () -> java.util.Calendar.getInstance(),
            () -> java.nio.ByteBuffer.allocateDirect(4).putInt(1));
        Expect.finish();
    }
}
