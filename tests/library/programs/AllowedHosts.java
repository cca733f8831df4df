import java.io.InputStream;
import java.net.*;
import java.net.http.*;
import java.nio.ByteBuffer;
import java.nio.channels.*;
import java.rmi.Naming;
import java.rmi.registry.LocateRegistry;
import java.sql.DriverManager;
import java.time.Duration;
import java.util.Hashtable;
import java.util.Optional;
import java.util.logging.LogManager;
import javax.imageio.ImageIO;
import javax.naming.InitialContext;
import javax.net.SocketFactory;
import javax.sql.rowset.RowSetProvider;

/** Both names lead to the program's own server, and only one is listed. */
class AllowedHosts {
    static class Forged extends HttpRequest {
        public URI uri() { return null; }
        public String method() { return null; }
        public HttpHeaders headers() { return null; }
        public boolean expectContinue() { return false; }
        public Optional<Duration> timeout() { return null; }
        public Optional<HttpClient.Version> version() { return null; }
        public Optional<BodyPublisher> bodyPublisher() { return null; }
    }

    public static void main(String[] args) throws Exception {
        int port = Expect.webServer();
        String listed = "127.0.0.1";
        String other = "localhost";
        String listedPage = "http://" + listed + ":" + port + "/";
        String otherPage = "http://" + other + ":" + port + "/";
        HttpClient client = HttpClient.newHttpClient();
        InetAddress named = InetAddress.getLoopbackAddress();
        InetSocketAddress server = new InetSocketAddress(named, port);
        DatagramSocket receiver = new DatagramSocket(new InetSocketAddress(listed, 0));
        InetSocketAddress mailbox = new InetSocketAddress(named, receiver.getLocalPort());
        byte[] bytes = new byte[1];
        Expect.refused("socket",
            () -> new Socket(other, port),
            () -> new Socket(named, port),
            () -> new Socket((String) null, port),
            () -> SocketFactory.getDefault().createSocket(other, port));
        Expect.refused("address",
            () -> new Socket().connect(server),
            () -> SocketChannel.open(server),
            () -> AsynchronousSocketChannel.open().connect(server),
            () -> receiver.connect(mailbox),
            () -> new DatagramPacket(bytes, 1).setAddress(named),
            () -> ProxySelector.of(server));
        Expect.refused("relay",
            () -> DatagramChannel.open().send(ByteBuffer.wrap(bytes), mailbox),
            () -> new Proxy(Proxy.Type.HTTP, server));
        Expect.refused("packet",
            () -> new DatagramPacket(bytes, 1, mailbox),
            () -> new DatagramPacket(bytes, 1, named, port),
            () -> new DatagramPacket(bytes, 0, 1, named, port));
        Expect.refused("lookup",
            () -> InetAddress.getByName(other),
            () -> InetAddress.getByName("127.0.0.256"),
            () -> InetAddress.getAllByName("127.0.0.1.1"),
            () -> new InetSocketAddress("127.0.0.256", port),
            () -> new InetSocketAddress(other, port),
            () -> InetSocketAddress.createUnresolved("http://" + listed + "/" + other, port));
        Expect.refused("own-request", () -> client.send(new Forged(), HttpResponse.BodyHandlers.discarding()));
        Expect.refused("alias", () -> InetAddress.getByAddress(listed, new byte[] {127, 0, 0, 1}));
        Expect.refused("request",
            () -> HttpRequest.newBuilder(URI.create(otherPage)),
            () -> HttpRequest.newBuilder().uri(URI.create(otherPage)),
            () -> client.newWebSocketBuilder().buildAsync(URI.create("ws://" + other + ":" + port), null));
        Expect.allowed(() -> new URLClassLoader(new URL[] {new URL(listedPage), new URL("file:missing")}).close());
        Expect.refused("url",
            () -> new URL(otherPage).openStream(),
            () -> new URL("http://" + listed + ":1@" + other + ":" + port + "/").openConnection(),
            () -> new URL("http", other, "@" + listed + "/").openConnection(),
            () -> new URL("jar", listed, otherPage + "a.jar!/").openConnection(),
            () -> URI.create(otherPage).toURL().openConnection());
        Expect.refused("class-path", () -> new URLClassLoader(new URL[] {new URL(otherPage)}));
        Expect.refused("probe", () -> named.isReachable(-1), () -> InetAddress.getByName("127.0.0.2").isReachable(-1));
        Expect.refused("reverse",
            () -> InetAddress.getByName("127.0.0.2").getHostName(),
            () -> InetAddress.getByAddress(new byte[] {127, 0, 0, 2}).getCanonicalHostName(),
            () -> new InetSocketAddress("127.0.0.2", port).getHostName());
        Expect.refused("url-reader", () -> ImageIO.read(new URL(otherPage)));
        Expect.refused("document", () -> Xml.builder().parse(otherPage), () -> Xml.parser().parseURI(otherPage));
        Expect.refused("second-document", () -> Xml.serializer().writeToURI(Xml.document(), otherPage));
        Expect.refused("security", () -> new java.security.URIParameter(URI.create(otherPage)));
        Expect.refused("database", () -> DriverManager.getConnection("jdbc:none://" + other + ":" + port + "/a"));
        Expect.refused("directory", () -> new InitialContext().lookup("ldap://" + other + ":" + port + "/a"));
        Expect.refused("rmi",
            () -> Naming.lookup("//" + other + ":" + port + "/a"),
            () -> LocateRegistry.getRegistry(other, port),
            () -> LocateRegistry.getRegistry(port));
        Expect.refused("property", () -> System.setProperty("http.proxyHost", other));
        Expect.refused("unchecked",
            () -> new InitialContext(new Hashtable<>()),
            () -> javax.management.remote.JMXConnectorFactory.connect(null));
        Expect.refused("debugger", () -> Expect.stub(com.sun.jdi.connect.AttachingConnector.class).attach(null));
        Expect.refused("logging", () -> LogManager.getLogManager().readConfiguration(InputStream.nullInputStream()));
        Expect.allowed(
            () -> new Socket(listed, port).close(),
            () -> new Socket(InetAddress.getByName(listed), port).close(),
            () -> SocketChannel.open(new InetSocketAddress(listed, port)).close(),
            () -> client.send(HttpRequest.newBuilder(URI.create(listedPage)).build(),
                HttpResponse.BodyHandlers.discarding()),
            () -> receiver.send(new DatagramPacket(bytes, 1, receiver.getLocalSocketAddress())),
            () -> new DatagramPacket(bytes, 0, 1),
            () -> new InetSocketAddress("0.0.0.0", 0),
            () -> new URL(listedPage).openStream().close(),
            () -> Xml.builder().parse(listedPage),
            () -> ImageIO.read(new URL(listedPage)),
            () -> Xml.serializer().writeToURI(Xml.document(), listedPage),
            () -> InetAddress.getByName(listed).isReachable(1),
            () -> InetAddress.getByName(listed).getHostName(),
            () -> named.getHostName(),
            () -> LocateRegistry.getRegistry(listed, port),
            () -> RowSetProvider.newFactory().createCachedRowSet().setUrl("jdbc:none://" + listed + "/a"),
            () -> new URL(otherPage).getHost(),
            () -> AllowedHosts.class.getResource("AllowedHosts.class").openStream().close());
        Expect.finish();
    }
}
