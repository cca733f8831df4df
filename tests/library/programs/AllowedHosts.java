import java.net.*;
import java.net.http.*;
import java.nio.ByteBuffer;
import java.nio.channels.*;
import java.time.Duration;
import java.util.Optional;
import javax.net.SocketFactory;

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
            () -> new InetSocketAddress(other, port),
            () -> InetSocketAddress.createUnresolved("http://" + listed + "/" + other, port));
        Expect.refused("own-request", () -> client.send(new Forged(), HttpResponse.BodyHandlers.discarding()));
        Expect.refused("alias", () -> InetAddress.getByAddress(listed, new byte[] {127, 0, 0, 1}));
        Expect.refused("request",
            () -> HttpRequest.newBuilder(URI.create(otherPage)),
            () -> HttpRequest.newBuilder().uri(URI.create(otherPage)),
            () -> client.newWebSocketBuilder().buildAsync(URI.create("ws://" + other + ":" + port), null));
        Expect.refused("url",
            () -> new URL(otherPage).openStream(),
            () -> new URL("http://" + listed + ":1@" + other + ":" + port + "/").openConnection(),
            () -> URI.create(otherPage).toURL().openConnection());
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
            () -> new URL(otherPage).getHost(),
            () -> AllowedHosts.class.getResource("AllowedHosts.class").openStream().close());
        Expect.finish();
    }
}
