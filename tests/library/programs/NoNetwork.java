import com.sun.jdi.connect.AttachingConnector;
import com.sun.net.httpserver.HttpServer;
import java.io.*;
import java.net.*;
import java.net.http.*;
import java.nio.channels.*;
import java.nio.channels.spi.SelectorProvider;
import java.rmi.Naming;
import java.rmi.registry.LocateRegistry;
import java.rmi.server.UnicastRemoteObject;
import java.security.URIParameter;
import java.sql.DriverManager;
import java.util.concurrent.Callable;
import java.util.logging.LogManager;
import java.util.logging.SocketHandler;
import javax.imageio.ImageIO;
import javax.management.remote.*;
import javax.naming.InitialContext;
import javax.naming.directory.InitialDirContext;
import javax.naming.spi.NamingManager;
import javax.net.*;
import javax.security.auth.login.AppConfigurationEntry;
import javax.sql.DataSource;
import javax.sql.XADataSource;
import javax.sql.rowset.RowSetProvider;
import javax.xml.catalog.*;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.stream.XMLInputFactory;
import javax.xml.transform.sax.SAXSource;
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
            () -> InetAddress.getByName("localhost"),
            () -> InetAddress.getByName("127.0.0.256"),
            () -> InetAddress.getByName("127.0.0.1.1"),
            () -> InetAddress.getByName("127.0.0.1."),
            () -> InetAddress.getByName("127.0.65536"),
            () -> InetAddress.getByName("4294967296"),
            () -> InetAddress.getByName("0000000127.0.0.1"),
            () -> InetAddress.getByName("beef"),
            () -> InetAddress.getByName("localhost:80"),
            () -> Inet4Address.getAllByName("localhost"),
            () -> loopback.getHostName(),
            () -> loopback.isReachable(-1));
        Expect.refused("socket-address",
            () -> new InetSocketAddress("localhost", port),
            () -> new InetSocketAddress("127.0.0.256", port),
            () -> server.getHostName());
        Expect.refused("url",
            () -> new URL(page).openStream(),
            () -> new URL(page).getContent(),
            () -> URI.create(page).toURL().openConnection(),
            () -> new URL("jar:" + page + "a.jar!/a").openConnection(),
            () -> new URL("file://" + host + ":" + port + "/a").openConnection(Proxy.NO_PROXY),
            () -> new URL(null, "jar:nested://" + host + "/a.jar/!b", Expect.emptyHandler()).openStream(),
            () -> new URL("http:/a").openConnection(),
            () -> new URL("file:////" + host + "/a").openConnection(),
            () -> Expect.connection(page).getURL().openStream());
        Expect.refused("url-connection",
            () -> Expect.connection(page).connect(),
            () -> Expect.connection(page).getInputStream(),
            () -> Expect.connection(page).getContentLength(),
            () -> ((HttpURLConnection) Expect.connection(page)).getResponseCode());
        Expect.refused("url-reader",
            () -> ImageIO.read(new URL(page)),
            () -> new javax.swing.text.html.StyleSheet().importStyleSheet(new URL(page)));
        Expect.refused("document",
            () -> DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(page),
            () -> Xml.parser().parseURI(page),
            () -> Xml.parser().parseURI("\t" + page),
            () -> Xml.loadAndSave().createLSInput().setSystemId(page),
            () -> Xml.loadAndSave().createLSOutput().setSystemId(page),
            () -> XMLInputFactory.newInstance().createXMLStreamReader(page, (InputStream) null),
            () -> new SAXSource().setSystemId(page),
            () -> new javax.swing.JEditorPane(page),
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
            () -> Expect.stub(XADataSource.class).getXAConnection(),
            () -> Expect.stub(DataSource.class).getConnection());
        Expect.refused("second-document",
            () -> Xml.serializer().writeToURI(Xml.document(), page),
            () -> new StreamSource((Reader) null, page),
            () -> CatalogManager.catalog(CatalogFeatures.defaults(), URI.create(page)),
            () -> CatalogManager.catalog(CatalogFeatures.defaults(), new URI[] {URI.create(page)}));
        Expect.refused("security", () -> new URIParameter(URI.create(page)));
        Expect.refused("property", () -> System.setProperty("java.security.auth.login.config", page));
        Expect.refused("directory", () -> Expect.blank(InitialDirContext.class).getAttributes((String) null));
        Expect.refused("provider", () -> NamingManager.getObjectInstance(null, null, null, null));
        Expect.refused("row-set", () -> RowSetProvider.newFactory().createCachedRowSet().setUrl("jdbc:none:"));
        Expect.refused("debugger", () -> Expect.stub(AttachingConnector.class).attach(null));
        Expect.refused("login",
            () -> new AppConfigurationEntry("com.sun.security.auth.module.LdapLoginModule", null, null),
            () -> new com.sun.security.auth.module.JndiLoginModule().login());
        Expect.refused("logging", () -> LogManager.getLogManager().readConfiguration(InputStream.nullInputStream()));

        File local = Expect.file("local");
        Expect.allowed(
            () -> new Plug().connect(host),
            () -> new Plug().send(host),
            () -> new URL(null, "jar:nested:/a.jar/!BOOT-INF/classes/!/b", Expect.emptyHandler()).openStream(),
            () -> new URL(null, "jar:war:file:/a.war*/WEB-INF/lib/b.jar!/c", Expect.emptyHandler()).openStream(),
            () -> new URL("file://localhost" + local.getAbsolutePath()).openStream().close(),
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
