import com.sun.net.httpserver.HttpServer;
import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Field;
import java.lang.reflect.Proxy;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URL;
import java.net.URLConnection;
import java.net.URLStreamHandler;
import java.nio.channels.SocketChannel;
import java.util.Arrays;
import java.util.TreeSet;
import java.util.zip.ZipOutputStream;
import lasco.PolicyViolationException;

/** What the programs share. It is not wrapped, so no policy applies to its own calls. */
final class Expect {
    interface Route {
        void take() throws Throwable;
    }

    private static final TreeSet<String> REFUSERS = new TreeSet<>();
    private static int failures;

    /** {@code policy} is a whole name, or the part after the slash. */
    static void refused(String policy, Route... routes) {
        for (int i = 0; i < routes.length; i++) {
            try {
                routes[i].take();
                fail(i, "was allowed");
            } catch (PolicyViolationException refusal) {
                if (!record(policy, refusal)) {
                    fail(i, "was refused by another policy: " + refusal);
                }
            } catch (Throwable other) {
                fail(i, "threw " + other);
            }
        }
    }

    static void allowed(Route... routes) {
        for (int i = 0; i < routes.length; i++) {
            try {
                routes[i].take();
            } catch (Throwable thrown) {
                fail(i, "threw " + thrown);
            }
        }
    }

    /** Prints the policies that refused something. It exits, since a route that got through may have left threads. */
    static void finish() {
        REFUSERS.forEach(System.out::println);
        System.exit(failures == 0 ? 0 : 1);
    }

    /** An object whose constructor never ran, so a call on it that gets through fails without an effect. */
    static <T> T blank(Class<T> type) throws ReflectiveOperationException {
        Field field = Class.forName("sun.misc.Unsafe").getDeclaredField("theUnsafe");
        field.setAccessible(true);
        return type.cast(field.getType().getMethod("allocateInstance", Class.class).invoke(field.get(null), type));
    }

    /** An object whose methods all throw. */
    static <T> T stub(Class<T> type) {
        return type.cast(Proxy.newProxyInstance(Expect.class.getClassLoader(), new Class<?>[] {type},
            (proxy, method, arguments) -> {
                throw new UnsupportedOperationException(method.getName());
            }));
    }

    /** A server on the loopback address that answers each request with a small XML document. */
    static int webServer() throws IOException {
        var server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 200);
        server.createContext("/", exchange -> {
            exchange.sendResponseHeaders(200, 0);
            exchange.getResponseBody().write(Xml.NOTE.getBytes());
            exchange.close();
        });
        server.start();
        return server.getAddress().getPort();
    }

    /** Stands in for the handler of a container, such as Spring Boot. */
    static URLStreamHandler emptyHandler() {
        return new URLStreamHandler() {
            @Override
            protected URLConnection openConnection(URL url) {
                return new URLConnection(url) {
                    @Override
                    public void connect() {}

                    @Override
                    public InputStream getInputStream() {
                        return InputStream.nullInputStream();
                    }
                };
            }
        };
    }

    static URLConnection connection(String url) throws IOException {
        return URI.create(url).toURL().openConnection();
    }

    static SocketChannel channel() throws IOException {
        return SocketChannel.open();
    }

    static MethodHandle handle() {
        return MethodHandles.constant(String.class, "text");
    }

    /** Creates an empty archive, which also serves as a plain file. */
    static File file(String name) throws IOException {
        File file = new File(name);
        file.getAbsoluteFile().getParentFile().mkdirs();
        new ZipOutputStream(new FileOutputStream(file)).close();
        return file;
    }

    private static boolean record(String policy, Throwable refusal) {
        String name = ((PolicyViolationException) refusal).getPolicy();
        if (name.equals(policy) || name.endsWith("/" + policy)) {
            REFUSERS.add(name);
            return true;
        }
        return Arrays.stream(refusal.getSuppressed()).anyMatch(other -> record(policy, other));
    }

    private static void fail(int index, String outcome) {
        failures++;
        System.out.println("route " + (index + 1) + " of " + new Throwable().getStackTrace()[2] + " " + outcome);
    }
}
