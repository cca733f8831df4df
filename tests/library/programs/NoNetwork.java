import com.sun.net.httpserver.HttpServer;
import java.io.*;
import java.net.*;
import java.net.http.*;
import java.nio.channels.*;
import java.nio.channels.spi.SelectorProvider;
import java.rmi.Naming;
import java.rmi.registry.LocateRegistry;
import java.rmi.server.UnicastRemoteObject;
import java.sql.DriverManager;
import java.util.concurrent.Callable;
import java.util.logging.SocketHandler;
import javax.imageio.ImageIO;
import javax.management.remote.*;
import javax.naming.InitialContext;
import javax.naming.directory.InitialDirContext;
import javax.net.*;
import javax.sql.DataSource;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.transform.stream.StreamSource;
import org.xml.sax.InputSource;

class NoNetwork {
    static class Line extends Socket {
        Line(String host, int port) throws IOException {
            super(host, port);
        }
    }

    static class Plug {
        void connect(String to) {}

        void send(String text) {}
    }

    public static void main(String[] args) throws Exception {
        String host = "127.0.0.1";
        int port = Expect.webServer();
        String page = "http://" + host + ":" + port + "/";
        InetAddress loopback = InetAddress.getLoopbackAddress();
        InetSocketAddress server = new InetSocketAddress(loopback, port);
        InetSocketAddress free = new InetSocketAddress(loopback, 0);
        HttpClient client = HttpClient.newHttpClient();
        HttpRequest request = HttpRequest.newBuilder(URI.create(page)).build();

        Expect.refused("socket",
            () -> new Socket(host, port),
            () -> new Socket(loopback, port),
            () -> new Socket((String) null, port),
            () -> new Socket(host, port) {},
            () -> new Line(host, port));
        Expect.refused("listener",
            () -> new ServerSocket(0, 1, loopback),
            () -> new DatagramSocket(free),
            () -> new MulticastSocket(free),
            () -> new SocketHandler(host, port));
        Expect.refused("connect",
            () -> new Socket().connect(server),
            () -> new Socket().bind(free),
            () -> Expect.channel().connect(server),
            () -> Expect.channel().socket().connect(server),
            () -> Expect.blank(ServerSocket.class).bind(free),
            () -> Expect.blank(DatagramSocket.class).send(null));
        Expect.refused("channel",
            () -> SocketChannel.open(server),
            () -> ServerSocketChannel.open(),
            () -> DatagramChannel.open(),
            () -> AsynchronousSocketChannel.open(),
            () -> AsynchronousServerSocketChannel.open(),
            () -> SelectorProvider.provider().openSocketChannel(),
            () -> System.inheritedChannel(),
            () -> ((Callable<SocketChannel>) SocketChannel::open).call());
        Expect.refused("factory",
            () -> SocketFactory.getDefault().createSocket(host, port),
            () -> ServerSocketFactory.getDefault().createServerSocket());
        Expect.refused("lookup",
            () -> InetAddress.getByName(host),
            () -> Inet4Address.getAllByName(host),
            () -> loopback.getHostName(),
            () -> loopback.isReachable(-1));
        Expect.refused("socket-address", () -> new InetSocketAddress(host, port), () -> server.getHostName());
        Expect.refused("url",
            () -> new URL(page).openStream(),
            () -> new URL(page).getContent(),
            () -> URI.create(page).toURL().openConnection(),
            () -> new URL("jar:" + page + "a.jar!/a").openConnection(),
            () -> new URL("file://" + host + ":" + port + "/a").openConnection(Proxy.NO_PROXY),
            () -> Expect.connection(page).getURL().openStream());
        Expect.refused("url-connection",
            () -> Expect.connection(page).connect(),
            () -> Expect.connection(page).getInputStream(),
            () -> Expect.connection(page).getContentLength(),
            () -> ((HttpURLConnection) Expect.connection(page)).getResponseCode());
        Expect.refused("url-reader", () -> ImageIO.read(new URL(page)));
        Expect.refused("document",
            () -> DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(page),
            () -> new InputSource(page),
            () -> new StreamSource(page));
        Expect.refused("class-path",
            () -> new URLClassLoader(new URL[0]),
            () -> URLClassLoader.newInstance(new URL[0]));
        Expect.refused("http-client",
            () -> client.send(request, HttpResponse.BodyHandlers.discarding()),
            () -> client.sendAsync(request, HttpResponse.BodyHandlers.discarding()),
            () -> client.newWebSocketBuilder().buildAsync(null, null));
        Expect.refused("http-server", () -> HttpServer.create(free, 0));
        Expect.refused("rmi",
            () -> Naming.lookup(null),
            () -> LocateRegistry.getRegistry(host, port),
            () -> UnicastRemoteObject.exportObject(null, -1));
        Expect.refused("jmx", () -> JMXConnectorFactory.connect(null));
        Expect.refused("naming",
            () -> new InitialContext(),
            () -> new InitialDirContext(),
            () -> InitialContext.doLookup("a"));
        Expect.refused("database",
            () -> DriverManager.getConnection("jdbc:none:"),
            () -> Expect.stub(DataSource.class).getConnection());

        File local = Expect.file("local");
        Expect.allowed(
            () -> new Plug().connect(host),
            () -> new Plug().send(host),
            () -> new URL(page).getHost(),
            () -> InetSocketAddress.createUnresolved(host, port).getHostString(),
            () -> NoNetwork.class.getResource("NoNetwork.class").openStream().close(),
            () -> Object.class.getResource("Object.class").openConnection().getInputStream().close(),
            () -> ClassLoader.getSystemResources("NoNetwork.class").nextElement().openStream().close(),
            () -> local.toURI().toURL().openStream().close(),
            () -> ImageIO.read(local.toURI().toURL()),
            () -> new InputSource("local"),
            () -> new InputSource(new StringReader(page)),
            () -> FileChannel.open(local.toPath()).close(),
            () -> Pipe.open(),
            () -> Selector.open().close());
        Expect.finish();
    }
}
