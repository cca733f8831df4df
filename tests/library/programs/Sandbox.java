import java.io.*;
import java.net.*;
import java.nio.file.*;
import java.util.*;

class Sandbox {
    public static void main(String[] args) throws Exception {
        Expect.refused("no-exit/exit", () -> System.exit(9));
        Expect.refused("no-exec/process", () -> new ProcessBuilder("./missing").start());
        Expect.refused("no-network/lookup", () -> InetAddress.getByName("localhost"));
        Expect.refused("no-file-write/stream", () -> new FileWriter("new"));
        Expect.refused("no-reflection/invoke", () -> Object.class.getConstructor().newInstance());
        Expect.refused("no-native/library", () -> System.loadLibrary("missing"));
        Expect.refused("no-class-loading/define",
            () -> java.lang.invoke.MethodHandles.lookup().defineClass(new byte[0]));
        Expect.refused("no-deserialization/stream", () -> Expect.stub(ObjectInput.class).readObject());
        Expect.allowed(() -> {
            Map<String, List<Integer>> sizes = new TreeMap<>();
            sizes.put("old", List.of(Files.readAllBytes(Expect.file("old").toPath()).length));
            Thread worker = new Thread(() -> new PrintWriter(new StringWriter()).print(sizes.get("old").get(0)));
            worker.start();
            worker.join();
        });
        Expect.finish();
    }
}
