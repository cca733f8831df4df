import java.awt.image.BufferedImage;
import java.io.*;
import java.net.*;
import java.nio.file.*;
import java.util.*;
import java.util.logging.*;
import javax.imageio.ImageIO;
import javax.xml.stream.*;
import javax.xml.transform.*;
import javax.xml.transform.dom.*;
import javax.xml.transform.stream.*;
import javax.xml.xpath.XPathFactory;
import org.w3c.dom.ls.*;
import org.xml.sax.InputSource;

/** Harmless calls that look like routes. No ban may refuse one. */
class Everyday {
    public static void main(String[] args) throws Exception {
        resources();
        addresses();
        xml();
        logging();
        Expect.allowed(
            () -> ImageIO.write(new BufferedImage(1, 1, 1), "png", new ByteArrayOutputStream()),
            () -> java.security.KeyStore.getInstance("PKCS12").load(null, null),
            () -> java.lang.management.ManagementFactory.getMemoryMXBean().getHeapMemoryUsage(),
            () -> javax.tools.ToolProvider.getSystemJavaCompiler().getSourceVersions(),
            () -> new Properties().setProperty("user.name", "Ada"),
            () -> ((Runnable) Thread::yield).run());
        Expect.finish();
    }

    static void resources() throws Exception {
        ClassLoader loader = Everyday.class.getClassLoader();
        Path inside = Expect.file("data/old").toPath();
        Path object = Path.of(URI.create("jrt:/java.base/java/lang/Object.class"));
        Expect.allowed(
            () -> Everyday.class.getResourceAsStream("note.xml").close(),
            () -> Everyday.class.getResource("note.xml").openStream().close(),
            () -> Objects.requireNonNull(loader.getResource("note.xml")).openConnection().getInputStream().close(),
            () -> loader.resources("note.xml").findFirst().orElseThrow().openStream().close(),
            () -> loader.getResources("note.xml").nextElement().openStream().close(),
            () -> loader.resources("note.xml").toList().get(0).openStream().close(),
            () -> loader.resources("note.xml").iterator().next().openConnection(),
            () -> {
                for (URL url : Collections.list(loader.getResources("note.xml"))) {
                    url.openStream().close();
                }
            },
            () -> Expect.connection(inside.toUri().toString()).getURL().openStream().close(),
            () -> URL.of(inside.toUri(), null).openStream().close(),
            () -> URI.create("jrt:/java.base/module-info.class").toURL().openStream().close(),
            () -> Xml.builder().parse(Everyday.class.getResource("note.xml").toExternalForm()),
            () -> ImageIO.read(Everyday.class.getResource("note.xml")),
            () -> Files.readAllBytes(object),
            () -> Files.newInputStream(object).close(),
            () -> Files.list(object.getParent()).close(),
            () -> Files.mismatch(inside, object),
            () -> java.lang.classfile.ClassFile.of().parse(object),
            () -> Files.exists(FileSystems.getFileSystem(URI.create("jrt:/")).getPath("/modules")),
            () -> FileSystems.newFileSystem(URI.create("jrt:/"), Map.of()).close());
    }

    static void addresses() {
        for (String literal : List.of("192.0.2.1", "192.000.002.001", "0.0.0.0", "255.255.255.255", "127.1", "127.0.1",
                "2130706433", "0", "", "::", "::1", "[::1]", "2001:DB8::1", "::ffff:192.0.2.1", "fe80::1%1")) {
            Expect.allowed(
                () -> InetAddress.getByName(literal).getHostAddress(),
                () -> InetAddress.getAllByName(literal),
                () -> new InetSocketAddress(literal, 80).getHostString());
        }
        Expect.allowed(
            () -> InetAddress.getByName(null),
            () -> InetAddress.ofLiteral("192.0.2.1"),
            () -> InetAddress.getByAddress(new byte[4]).isAnyLocalAddress(),
            () -> URI.create("https://docs.test/").toURL().getHost());
    }

    static void xml() throws Exception {
        Source style = new StreamSource(new StringReader(Xml.STYLE), "http://docs.test/style.xsl");
        Source labelled = new StreamSource(new StringReader(Xml.NOTE));
        Result text = new StreamResult(new StringWriter());
        LSInput input = Xml.loadAndSave().createLSInput();
        LSOutput output = Xml.loadAndSave().createLSOutput();
        Expect.allowed(
            () -> labelled.setSystemId("note.xml"),
            () -> text.setSystemId("out.xml"),
            () -> TransformerFactory.newInstance().newTransformer(style).transform(labelled, text),
            () -> Xml.transformer().transform(new DOMSource(Xml.document(), "http://docs.test/"), new DOMResult()),
            () -> Xml.transformer().transform(Xml.source(), new StreamResult(new ByteArrayOutputStream())),
            () -> new DOMResult().setSystemId("out.xml"),
            () -> Xml.builder().parse(new ByteArrayInputStream(Xml.NOTE.getBytes()), "http://docs.test/"),
            () -> Xml.builder().parse(new InputSource(new StringReader(Xml.NOTE))),
            () -> XPathFactory.newInstance().newXPath().evaluate("/note", Xml.document()),
            () -> XMLInputFactory.newInstance().createXMLStreamReader("note.xml", new StringReader(Xml.NOTE)).next(),
            () -> XMLOutputFactory.newInstance().createXMLStreamWriter(new StringWriter()).writeStartDocument(),
            () -> XMLOutputFactory.newInstance().createXMLStreamWriter(text).close(),
            () -> input.setStringData(Xml.NOTE),
            () -> input.setSystemId("note.xml"),
            () -> Xml.parser().parse(input),
            () -> output.setCharacterStream(new StringWriter()),
            () -> output.setSystemId("out.xml"),
            () -> Xml.serializer().write(Xml.document(), output),
            () -> Xml.serializer().writeToString(Xml.document()));
    }

    static void logging() {
        Logger logger = Logger.getLogger("everyday");
        Expect.allowed(
            () -> System.setProperty("java.util.logging.SimpleFormatter.format", "%5$s%n"),
            () -> LogManager.getLogManager().readConfiguration(),
            () -> LogManager.getLogManager().reset(),
            () -> logger.addHandler(new ConsoleHandler()),
            () -> logger.addHandler(new StreamHandler(new ByteArrayOutputStream(), new SimpleFormatter())),
            () -> logger.info("note"),
            () -> System.getLogger("everyday").log(System.Logger.Level.INFO, "note"));
    }
}
