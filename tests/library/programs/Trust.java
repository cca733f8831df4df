import java.io.*;

class Trust {
    public static void main(String[] args) {
        Expect.allowed(Logger::write, Admin::write, Admin::load);
        Expect.refused("no-file-write/stream", () -> new FileWriter("new"));
        Expect.refused("no-native/library", Logger::load);
        Expect.finish();
    }
}

class Logger {
    static void write() throws IOException {
        new FileWriter("log").close();
    }

    static void load() {
        System.loadLibrary("missing");
    }
}

class Admin {
    static void write() throws IOException {
        new FileWriter("settings").close();
    }

    static void load() {
        try {
            System.loadLibrary("missing");
        } catch (UnsatisfiedLinkError expected) {
            // The call was reached.
        }
    }
}
