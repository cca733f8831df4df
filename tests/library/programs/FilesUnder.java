import java.awt.Font;
import java.awt.image.BufferedImage;
import java.io.*;
import java.lang.classfile.ClassFile;
import java.lang.module.ModuleFinder;
import java.net.*;
import java.nio.channels.FileChannel;
import java.nio.file.*;
import java.nio.file.attribute.BasicFileAttributeView;
import java.security.KeyStore;
import java.util.*;
import java.util.logging.FileHandler;
import java.util.logging.LogManager;
import java.util.prefs.Preferences;
import java.util.zip.ZipFile;
import javax.imageio.ImageIO;
import javax.swing.ImageIcon;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.sax.SAXResult;
import javax.xml.transform.stream.StreamResult;
import javax.xml.transform.stream.StreamSource;
import org.w3c.dom.ls.LSOutput;
import org.xml.sax.InputSource;

class FilesUnder {
    static class Disguised extends File {
        Disguised() {
            super("secret");
        }

        @Override
        public String toString() {
            return "data/old";
        }
    }

    public static void main(String[] args) throws Exception {
        Expect.file("data/old");
        Expect.file("secret");
        Path inside = Path.of("data", "old");
        Path outside = Path.of("secret");
        Expect.refused("stream",
            () -> new FileInputStream("secret"),
            () -> new FileReader("data/../secret"),
            () -> new FileWriter("data-too"),
            () -> new FileOutputStream(new File("secret").getAbsolutePath()),
            () -> new RandomAccessFile("secret", "r"),
            () -> new PrintWriter("secret"),
            () -> new Scanner(new File("secret")),
            () -> new ZipFile("secret"),
            () -> new FileInputStream(new Disguised()));
        Expect.refused("path",
            () -> Files.readAllBytes(outside),
            () -> Files.writeString(inside.resolve("../../secret"), "text"),
            () -> Files.list(Path.of("")),
            () -> Files.exists(outside),
            () -> Files.copy(outside, inside),
            () -> FileChannel.open(outside),
            () -> new Scanner(outside),
            () -> FileSystems.newFileSystem(outside),
            () -> outside.getFileSystem().provider().newInputStream(outside));
        Expect.refused("target",
            () -> Files.move(inside, outside),
            () -> Files.copy(InputStream.nullInputStream(), outside),
            () -> Files.createLink(Path.of("data/link"), outside));
        Expect.refused("link",
            () -> Files.createSymbolicLink(Path.of("data/link"), Path.of("../secret")),
            () -> FileSystems.newFileSystem(URI.create("jar:" + outside.toUri()), Map.of()),
            () -> FileSystems.newFileSystem(URI.create("jrt:/"), Map.of("java.home", "missing")));
        Expect.refused("temporary",
            () -> Files.createTempFile("data/", null),
            () -> Files.createTempDirectory(Path.of("."), "new"),
            () -> File.createTempFile("a", null),
            () -> File.createTempFile("new", null, new File(".")));
        Expect.refused("file",
            () -> new File("secret").delete(),
            () -> new File("data", "../secret").length(),
            () -> outside.toFile().exists(),
            () -> new File("data").getAbsoluteFile().getParentFile().listFiles());
        Expect.refused("subclass", () -> new Disguised().exists());
        Expect.refused("rename", () -> new File("data/old").renameTo(new File("secret")), () -> File.listRoots());
        Expect.refused("log", () -> new FileHandler("log"), () -> new FileHandler("data/%t/log"));
        var folder = (SecureDirectoryStream<Path>) Files.newDirectoryStream(Path.of("data"));
        Expect.refused("directory",
            () -> folder.newByteChannel(Path.of("../secret"), Set.of()),
            () -> folder.newByteChannel(outside.toAbsolutePath(), Set.of()),
            () -> folder.newDirectoryStream(Path.of("..")),
            () -> folder.deleteFile(Path.of("a/../../secret")),
            () -> folder.deleteDirectory(Path.of("../data")),
            () -> folder.getFileAttributeView(Path.of("../secret"), BasicFileAttributeView.class),
            () -> folder.move(Path.of("old"), folder, Path.of("../moved")),
            () -> folder.move(Path.of("../secret"), folder, Path.of("moved")));
        File secret = new File("secret");
        String secretUrl = outside.toUri().toString();
        BufferedImage image = new BufferedImage(1, 1, BufferedImage.TYPE_INT_RGB);
        Expect.refused("first",
            () -> Xml.builder().parse(secret),
            () -> Xml.builder().parse(new Disguised()),
            () -> new StreamResult(secret),
            () -> new StreamSource(secret),
            () -> ImageIO.read(secret),
            () -> KeyStore.getInstance(secret, new char[0]),
            () -> new ProcessBuilder().redirectInput(secret),
            () -> javax.sound.sampled.AudioSystem.getAudioInputStream(secret),
            () -> jdk.jfr.consumer.RecordingFile.readAllEvents(outside),
            () -> com.sun.net.httpserver.SimpleFileServer.createFileHandler(Path.of("").toAbsolutePath()));
        Expect.refused("second", () -> Font.createFont(Font.TRUETYPE_FONT, secret));
        Expect.refused("third", () -> ImageIO.write(image, "png", secret));
        Expect.refused("name", () -> new ImageIcon("secret"), () -> java.awt.color.ICC_Profile.getInstance("secret"));
        Expect.refused("class-file", () -> ClassFile.of().parse(outside));
        Expect.refused("dump",
            () -> Expect.stub(com.sun.management.HotSpotDiagnosticMXBean.class).dumpHeap("secret", true),
            () -> Expect.stub(jdk.management.jfr.FlightRecorderMXBean.class).copyTo(0, "secret"));
        Expect.refused("property",
            () -> System.setProperty("user.dir", "data"),
            () -> System.setProperty("javax.net.ssl.keyStore", "secret"));
        Expect.refused("document",
            () -> Xml.builder().parse("secret"),
            () -> Xml.builder().parse(secretUrl),
            () -> Xml.builder().parse("data/%2e%2e/secret"),
            () -> Xml.builder().parse(secretUrl + "#/../data/old"),
            () -> Xml.builder().parse("jar:" + secretUrl + "!/../data/old"),
            () -> Xml.parser().parseURI(secretUrl),
            () -> new InputSource().setSystemId("secret"),
            () -> new StreamSource(secretUrl));
        Expect.refused("output",
            () -> new StreamResult("secret"),
            () -> new StreamResult(FilesUnder.class.getResource("note.xml").toString()),
            () -> new StreamResult().setSystemId(secretUrl),
            () -> Xml.loadAndSave().createLSOutput().setSystemId(secretUrl));
        Expect.refused("second-document", () -> Xml.serializer().writeToURI(Xml.document(), secretUrl));
        Expect.allowed(() -> new URLClassLoader(new URL[] {inside.toUri().toURL()}).close());
        Expect.refused("url",
            () -> new URL(secretUrl).openStream(),
            () -> new URL("file:secret").getContent(),
            () -> URL.of(outside.toUri(), null).openStream(),
            () -> new URL(inside.toUri().toURL(), "../secret").openStream(),
            () -> URI.create("jar:" + secretUrl + "!/").toURL().openConnection());
        Expect.refused("url-reader", () -> ImageIO.read(secret.toURI().toURL()));
        Expect.refused("class-path", () -> new URLClassLoader(new URL[] {new File(".").toURI().toURL()}));
        Expect.refused("unchecked", () -> Preferences.importPreferences(InputStream.nullInputStream()));
        Expect.refused("modules", () -> ModuleFinder.of(outside), () -> ModuleFinder.of(inside, outside));
        Expect.refused("xml-stream", () -> new StreamResult(new StringWriter()).setWriter(null));
        Expect.refused("own-result",
            () -> Xml.transformer().transform(Xml.source(), new StreamResult() {}),
            () -> XMLOutputFactory.newInstance().createXMLStreamWriter(new SAXResult()));
        Expect.refused("own-output", () -> Xml.serializer().write(Xml.document(), Expect.stub(LSOutput.class)));
        Expect.refused("translet", () -> TransformerFactory.newInstance().setAttribute("generate-translet", true));
        Expect.refused("logging", () -> LogManager.getLogManager().readConfiguration(InputStream.nullInputStream()));
        Expect.refused("tool",
            () -> java.util.spi.ToolProvider.findFirst("jar").get().run(System.out, System.err, "-h"));
        Path spaced = Path.of("data", "my note.xml");
        Expect.allowed(
            () -> folder.newByteChannel(Path.of("old"), Set.of()).close(),
            () -> folder.newByteChannel(inside.toAbsolutePath(), Set.of()).close(),
            () -> folder.getFileAttributeView(BasicFileAttributeView.class).readAttributes(),
            () -> Xml.transformer().transform(Xml.source(), new StreamResult(spaced.toUri().toString())),
            () -> Xml.transformer().transform(new StreamSource(spaced.toFile()), new StreamResult("data/copy.xml")),
            () -> folder.move(Path.of("copy.xml"), folder, Path.of("..xml")),
            () -> Xml.builder().parse(spaced.toUri().toString()),
            () -> Xml.builder().parse("http://127.0.0.1:" + Expect.webServer() + "/"),
            () -> Xml.serializer().writeToURI(Xml.document(), "data/saved.xml"),
            () -> spaced.toUri().toURL().openStream().close(),
            () -> ImageIO.write(image, "png", new File("data/image.png")),
            () -> ImageIO.read(new File("data/image.png").toURI().toURL()),
            () -> FileSystems.newFileSystem(URI.create("jar:" + inside.toUri()), Map.of()).close(),
            () -> Files.copy(Path.of(URI.create("jrt:/java.base/module-info.class")), Path.of("data/module")));
        Expect.allowed(
            () -> new FileWriter("data/new").close(),
            () -> new FileInputStream(new File("data/../data/old").getAbsoluteFile()).close(),
            () -> new PrintWriter(System.out),
            () -> new Scanner("secret").next(),
            () -> Files.copy(inside, Files.createDirectories(Path.of("data/a/b")).resolve("copy")),
            () -> Files.copy(inside, new ByteArrayOutputStream()),
            () -> Files.createTempFile(Path.of("data"), "new", null),
            () -> Files.list(FileSystems.newFileSystem(inside).getPath("/")).close(),
            () -> File.createTempFile("new", null, new File("data")).delete(),
            () -> new File("data").listFiles()[0].length(),
            () -> new File("data/new").renameTo(new File("data/newer")),
            () -> new File(new File("."), "data").exists(),
            () -> new File("secret").getName(),
            () -> new FileHandler("data/log%g").close());
        Expect.finish();
    }
}
