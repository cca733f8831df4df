import java.io.File;
import java.lang.ref.WeakReference;
import java.net.*;
import java.util.function.Consumer;

/** Runs without the runtime on its class path, and loads the wrapped classes and the jar that its arguments name. */
public class Loaders {
    static URLClassLoader loader(String[] paths) throws Exception {
        return new URLClassLoader(new URL[] {new File(paths[0]).toURI().toURL(), new File(paths[1]).toURI().toURL()}, null);
    }

    @SuppressWarnings("unchecked")
    static String visit(ClassLoader loader, Object guest) throws Exception {
        try {
            ((Consumer<Object>) loader.loadClass("Plugin").getConstructor().newInstance()).accept(guest);
            return "allowed";
        } catch (SecurityException refusal) {
            return refusal.getClass().getSimpleName();
        }
    }

    static class Guest {
        String badge = "visitor";
        @Override public String toString() { return "guest"; }
    }

    static WeakReference<Object> usedAndClosed(String[] paths, Object guest) throws Exception {
        try (URLClassLoader loader = loader(paths)) {
            System.out.println(visit(loader, guest) + " " + visit(loader, guest));
            return new WeakReference<>(loader);
        }
    }

    public static void main(String[] paths) throws Exception {
        Object guest = new Guest();
        ClassLoader first = loader(paths);
        System.out.println(visit(first, guest));
        WeakReference<Object> second = usedAndClosed(paths, guest);
        for (int i = 0; i < 100 && second.get() != null; i++) {
            System.gc();
            Thread.sleep(i);
        }
        System.out.println(second.get() == null ? "unloaded" : "still loaded");
        usedAndClosed(paths, guest);
        System.out.println(visit(first, guest));
    }
}
