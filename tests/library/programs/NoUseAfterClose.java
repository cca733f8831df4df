import java.io.*;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;

class NoUseAfterClose {
    static class Trailer extends FilterOutputStream {
        Trailer() {
            super(new ByteArrayOutputStream());
        }

        @Override
        public void close() throws IOException {
            write(0);
            super.close();
        }
    }

    static <T extends Closeable> T closed(T stream) throws IOException {
        stream.close();
        return stream;
    }

    public static void main(String[] args) throws Exception {
        File file = Expect.file("old");
        Expect.refused("no-use-after-close",
            () -> closed(new FileInputStream(file)).read(),
            () -> closed(new BufferedReader(new StringReader("text"))).readLine(),
            () -> closed(new PrintWriter(new StringWriter())).println("lost"),
            () -> closed(new RandomAccessFile(file, "r")).seek(0),
            () -> closed(FileChannel.open(file.toPath())).read(ByteBuffer.allocate(1)),
            () -> closed(new Trailer()).write(1),
            () -> {
                Reader reader = new StringReader("text");
                try (reader) {
                    reader.read();
                }
                reader.read();
            });
        Expect.allowed(
            () -> closed(new StringReader("text")).close(),
            () -> closed(new ByteArrayOutputStream()).write(1),
            () -> closed(new StringWriter()).write("text"),
            () -> closed(new Trailer()),
            () -> closed(FileChannel.open(file.toPath())).isOpen(),
            () -> new FileInputStream(file).read());
        Expect.finish();
    }
}
