import java.io.*;
import java.nio.channels.FileChannel;
import java.nio.file.*;
import java.util.*;
import java.util.logging.FileHandler;
import java.util.zip.ZipFile;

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
        Expect.refused("link", () -> Files.createSymbolicLink(Path.of("data/link"), Path.of("../secret")));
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
