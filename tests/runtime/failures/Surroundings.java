import java.io.*;
import java.nio.file.*;

/** Changes the world around the runtime while it runs. */
public class Surroundings {
    static void pay(int amount) {}
    static void send() {}

    /** The first check finds no folder for its report. */
    static void folder() throws Exception {
        Expect.contains("LaSCO cannot start", Expect.thrown(SecurityException.class, () -> pay(600)).getMessage());
        Files.createDirectory(Paths.get("later"));
        Expect.refused(() -> pay(600));
    }

    /** The library that the test preloads adds to the system's clock the seconds that are the size of a file. */
    static void clock() throws Exception {
        for (int offset : new int[] {0, 7200}) {
            send();
            send();
            long before = System.currentTimeMillis();
            Files.write(Paths.get("offset"), new byte[offset]);
            Expect.equal(true, Math.abs(System.currentTimeMillis() - before) > 3_000_000);
            Expect.refused(() -> send());
            Thread.sleep(2100);
        }
        send();
    }

    /** The disk is full for the second call, and has room again for the third. */
    static void disk() throws Exception {
        Expect.refused(() -> pay(601));
        limitFiles(Long.toString(Files.size(Paths.get("events")) + 20));
        Expect.refused(() -> pay(602));
        limitFiles(Long.toString(Files.size(Paths.get("report")) + 20));
        Expect.refused(() -> pay(603));
        limitFiles("unlimited");
        Expect.refused(() -> pay(604));
    }

    static void limitFiles(String bytes) throws Exception {
        String process = new File("/proc/self").getCanonicalFile().getName();
        Expect.equal(0, new ProcessBuilder("prlimit", "--pid", process, "--fsize=" + bytes + ":").start().waitFor());
    }

    public static void main(String[] args) throws Exception {
        if (args[0].equals("folder")) folder();
        if (args[0].equals("clock")) clock();
        if (args[0].equals("disk")) disk();
        System.out.println("done");
    }
}
