package lasco.internal;

import java.io.BufferedReader;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;

/** Names both sides when the native library does not load. */
final class Mismatch {
    private Mismatch() {
    }

    static String describe() {
        String host = Platform.name();
        String mappings = text(new File("/proc/self/maps"));
        if (mappings.contains("/ld-musl")) {
            host += " with musl";
        } else if (mappings.contains("/libc.so.6") || mappings.contains("/libc-2.")) {
            host += " with glibc";
        }
        String targets = text(Library.class.getResourceAsStream("/" + Library.FOLDER + "targets"));
        return "the jar's library is built for " + (targets.isEmpty() ? "no system" : targets)
                + " and this JVM runs on " + host;
    }

    private static String text(File file) {
        try {
            return text(new FileInputStream(file));
        } catch (IOException absent) {
            return "";
        }
    }

    /** The lines of a stream, joined by commas. Only messages use them, so what cannot be read is left out. */
    private static String text(InputStream stream) {
        if (stream == null) {
            return "";
        }
        List<String> lines = new ArrayList<>();
        try (BufferedReader reader = new BufferedReader(new InputStreamReader(stream, StandardCharsets.UTF_8))) {
            for (String line = reader.readLine(); line != null; line = reader.readLine()) {
                lines.add(line);
            }
        } catch (IOException unreadable) {
            return "";
        }
        return String.join(", ", lines);
    }
}
