package lasco.internal;

import java.io.BufferedReader;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.nio.file.InvalidPathException;
import java.security.CodeSource;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** Loads the JNI library that the jar carries, from a private copy that is gone again when this returns. */
final class Library {
    private static final String FOLDER = "lasco/internal/native/";

    private Library() {
    }

    static void load() {
        File jar = jar();
        String entry = FOLDER + Platform.name() + "/library";
        List<String> tried = new ArrayList<>();
        StringBuilder problems = new StringBuilder();
        String[] folders = {
            System.getProperty("lasco.tmpdir"), System.getProperty("java.io.tmpdir"), System.getenv("XDG_RUNTIME_DIR"),
            System.getProperty("user.home"), jar == null ? null : jar.getParent(), System.getProperty("user.dir"),
        };
        for (int i = 0; i < folders.length; i++) {
            if (folders[i] == null || tried.contains(folders[i])) {
                continue;
            }
            tried.add(folders[i]);
            // Opening the jar directly is several times quicker than asking the class loader for a resource.
            try (ZipFile zip = jar == null ? null : new ZipFile(jar); InputStream library = open(zip, entry)) {
                if (library == null) {
                    throw new SecurityException(mismatch() + "; run wrap on a system of this kind");
                }
                try (PrivateCopy copy = new PrivateCopy(new File(folders[i]), i == 0)) {
                    System.load(copy.write(library));
                    return;
                }
            } catch (IOException | InvalidPathException | UnsatisfiedLinkError problem) {
                problems.append("\n  ").append(folders[i]).append(": ").append(problem.getMessage());
            }
        }
        throw new SecurityException("its native library does not load from any folder (" + mismatch()
                + "). If those agree, set -Dlasco.tmpdir to a folder that allows writing and executing." + problems);
    }

    /** The jar that this class came from, if it is a plain file. */
    private static File jar() {
        CodeSource source = Library.class.getProtectionDomain().getCodeSource();
        URL location = source == null ? null : source.getLocation();
        if (location == null || !"file".equals(location.getProtocol())) {
            return null;
        }
        try {
            File file = new File(location.toURI());
            return file.isFile() ? file : null;
        } catch (URISyntaxException | IllegalArgumentException notAPlainPath) {
            return null;
        }
    }

    private static InputStream open(ZipFile zip, String name) throws IOException {
        ZipEntry entry = zip == null ? null : zip.getEntry(name);
        return entry == null ? Library.class.getResourceAsStream("/" + name) : zip.getInputStream(entry);
    }

    private static String mismatch() {
        String host = Platform.name();
        String mappings = text(new File("/proc/self/maps"));
        if (mappings.contains("/ld-musl")) {
            host += " with musl";
        } else if (mappings.contains("/libc.so.6") || mappings.contains("/libc-2.")) {
            host += " with glibc";
        }
        String targets = text(Library.class.getResourceAsStream("/" + FOLDER + "targets"));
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
