import static java.nio.file.StandardOpenOption.*;

import java.awt.color.*;
import java.awt.image.BufferedImage;
import java.io.*;
import java.net.http.*;
import java.nio.channels.*;
import java.nio.file.*;
import java.nio.file.attribute.*;
import java.util.*;
import java.util.logging.FileHandler;
import java.util.logging.LogManager;
import java.util.prefs.Preferences;
import java.util.zip.ZipFile;
import javax.imageio.ImageIO;
import javax.imageio.stream.FileCacheImageOutputStream;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.sax.SAXResult;
import javax.xml.transform.stream.StreamResult;
import org.w3c.dom.ls.LSOutput;

class NoFileWrite {
    interface Opener {
        Object open(String name) throws IOException;
    }

    static class Log extends FileWriter {
        Log(String name) throws IOException {
            super(name);
        }
    }

    public static void main(String[] args) throws Exception {
        File file = Expect.file("old");
        Path path = file.toPath();
        Path other = Path.of("new");
        Expect.refused("stream",
            () -> new FileOutputStream("new"),
            () -> new FileOutputStream(file, true),
            () -> new FileOutputStream(new File("new") {}),
            () -> new FileWriter(file),
            () -> new PrintStream("new"),
            () -> new PrintWriter("new"),
            () -> new PrintWriter(file, "UTF-8"),
            () -> new Formatter("new"),
            () -> new StreamResult(file),
            () -> new Log("new"),
            () -> ((Opener) PrintWriter::new).open("new"));
        Expect.refused("random-access",
            () -> new RandomAccessFile(file, "rw"),
            () -> new RandomAccessFile("new", "rws"));
        Expect.refused("file",
            () -> file.createNewFile(),
            () -> file.delete(),
            () -> file.deleteOnExit(),
            () -> file.mkdirs(),
            () -> file.renameTo(file),
            () -> file.setLastModified(0),
            () -> file.setExecutable(true),
            () -> File.createTempFile("new", null, new File(".")),
            () -> List.of(file).forEach(File::delete));
        Expect.refused("files",
            () -> Files.write(other, new byte[1]),
            () -> Files.writeString(other, "text"),
            () -> Files.newOutputStream(other),
            () -> Files.newBufferedWriter(other),
            () -> Files.createFile(other),
            () -> Files.createDirectories(other),
            () -> Files.createTempFile(Path.of("."), "new", null),
            () -> Files.createSymbolicLink(other, path),
            () -> Files.createLink(other, path),
            () -> Files.copy(path, other),
            () -> Files.copy(InputStream.nullInputStream(), other),
            () -> Files.move(path, other),
            () -> Files.deleteIfExists(other),
            () -> Files.setLastModifiedTime(path, FileTime.fromMillis(0)));
        Expect.refused("provider",
            () -> path.getFileSystem().provider().copy(path, other),
            () -> path.getFileSystem().provider().newOutputStream(other),
            () -> Expect.stub(SecureDirectoryStream.class).deleteFile(null));
        Expect.refused("options",
            () -> FileChannel.open(path, WRITE),
            () -> FileChannel.open(path, READ, WRITE),
            () -> FileChannel.open(path, READ, READ, WRITE),
            () -> FileChannel.open(path, new OpenOption[] {READ, APPEND}),
            () -> FileChannel.open(path, EnumSet.of(WRITE)),
            () -> AsynchronousFileChannel.open(path, WRITE),
            () -> Files.newByteChannel(other, CREATE, WRITE),
            () -> Files.newInputStream(path, DELETE_ON_CLOSE),
            () -> path.getFileSystem().provider().newFileChannel(path, Set.of(WRITE)));
        Expect.refused("attributes",
            () -> Files.getFileAttributeView(path, BasicFileAttributeView.class).setTimes(null, null, null),
            () -> Expect.stub(UserDefinedFileAttributeView.class).write("key", java.nio.ByteBuffer.allocate(0)));
        Expect.refused("zip",
            () -> new ZipFile(file, ZipFile.OPEN_READ | ZipFile.OPEN_DELETE),
            () -> FileSystems.newFileSystem(Path.of("new.zip"), Map.of("create", "true")));
        Expect.refused("redirect",
            () -> new ProcessBuilder().redirectOutput(file),
            () -> ProcessBuilder.Redirect.appendTo(file));
        BufferedImage image = new BufferedImage(1, 1, BufferedImage.TYPE_INT_RGB);
        Expect.refused("media",
            () -> ImageIO.write(image, "png", file),
            () -> ImageIO.createImageOutputStream(file),
            () -> ImageIO.setCacheDirectory(new File(".")),
            () -> new FileCacheImageOutputStream(new ByteArrayOutputStream(), new File(".")),
            () -> ICC_Profile.getInstance(ColorSpace.CS_sRGB).write("new"));
        Expect.refused("writers",
            () -> new FileHandler("new"),
            () -> HttpResponse.BodyHandlers.ofFile(other),
            () -> Expect.stub(com.sun.management.HotSpotDiagnosticMXBean.class).dumpHeap("new", true),
            () -> Expect.stub(com.sun.management.HotSpotDiagnosticMXBean.class).setVMOption("HeapDumpPath", "new"),
            () -> Expect.stub(jdk.management.jfr.FlightRecorderMXBean.class).copyTo(0, "new"),
            () -> new javax.print.attribute.standard.Destination(file.toURI()),
            () -> Expect.blank(jdk.jfr.Recording.class).dump(other));
        Expect.refused("preferences", () -> Preferences.importPreferences(InputStream.nullInputStream()));
        Expect.refused("named", () -> new java.awt.JobAttributes().setFileName("new"));
        Expect.refused("system-id",
            () -> new StreamResult().setSystemId("new"),
            () -> new StreamResult().setSystemId(file),
            () -> new StreamResult((Writer) null).setSystemId("new"),
            () -> ((javax.xml.transform.Result) new StreamResult()).setSystemId("new"),
            () -> Xml.loadAndSave().createLSOutput().setSystemId("new"));
        Expect.refused("xml", () -> Xml.serializer().writeToURI(Xml.document(), "new"));
        Expect.refused("xml-stream", () -> new StreamResult(new StringWriter()).setWriter(null));
        Expect.refused("own-result",
            () -> Xml.transformer().transform(Xml.source(), new StreamResult() {}),
            () -> XMLOutputFactory.newInstance().createXMLStreamWriter(new SAXResult()));
        Expect.refused("own-output", () -> Xml.serializer().write(Xml.document(), Expect.stub(LSOutput.class)));
        Expect.refused("translet", () -> TransformerFactory.newInstance().setAttribute("generate-translet", true));
        Expect.refused("logging",
            () -> LogManager.getLogManager().readConfiguration(InputStream.nullInputStream()),
            () -> LogManager.getLogManager().updateConfiguration(key -> (old, fresh) -> fresh),
            () -> System.setProperty("java.util.logging.config.file", "missing"),
            () -> System.getProperties().setProperty("java.util.logging.config.class", "Missing"));
        Expect.refused("tool",
            () -> java.util.spi.ToolProvider.findFirst("jar").get().run(System.out, System.err, "--version"),
            () -> javax.tools.ToolProvider.getSystemJavaCompiler().run(null, null, null, "--version"),
            () -> javax.tools.ToolProvider.getSystemJavaCompiler().getTask(null, null, null, null, null, null),
            () -> javax.tools.ToolProvider.getSystemDocumentationTool().getStandardFileManager(null, null, null),
            () -> com.sun.tools.javac.Main.compile(new String[] {"--version"}));

        ImageIO.setUseCache(false);
        Expect.allowed(
            () -> new PrintWriter(System.out).flush(),
            () -> new PrintWriter(new StringWriter()).write("text"),
            () -> new PrintStream(new ByteArrayOutputStream()).write(1),
            () -> new FileOutputStream(FileDescriptor.out).flush(),
            () -> new Formatter(),
            () -> new Formatter(new StringBuilder()),
            () -> new StreamResult(new StringWriter()),
            () -> new StringBuilder("text").delete(0, 1),
            () -> new HashMap<String, String>().put("key", "value"),
            () -> new RandomAccessFile(file, "r").close(),
            () -> new FileInputStream(file).close(),
            () -> new ZipFile(file, ZipFile.OPEN_READ).close(),
            () -> FileSystems.newFileSystem(path, Map.of()).close(),
            () -> FileChannel.open(path).close(),
            () -> FileChannel.open(path, READ).close(),
            () -> FileChannel.open(path, READ, LinkOption.NOFOLLOW_LINKS).close(),
            () -> FileChannel.open(path, new OpenOption[0]).close(),
            () -> FileChannel.open(path, EnumSet.of(READ)).close(),
            () -> AsynchronousFileChannel.open(path, Set.of(READ), null).close(),
            () -> Files.newInputStream(path).close(),
            () -> Files.readAllBytes(path),
            () -> Files.copy(path, new ByteArrayOutputStream()),
            () -> HttpRequest.BodyPublishers.ofFile(path),
            () -> new ProcessBuilder().redirectOutput(ProcessBuilder.Redirect.INHERIT),
            () -> ImageIO.write(image, "png", new ByteArrayOutputStream()));
        Expect.finish();
    }
}
