package lasco.internal;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.InvalidPathException;
import java.security.CodeSource;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** Loads the JNI library that the jar carries, from a private copy that is gone again when this returns. */
final class Library {
    static final String FOLDER = "lasco/internal/native/";
    private static final int FOLDERS = 6;

    private static boolean isLoaded;

    private Library() {
    }

    /** The caller has a lock. */
    static void load() {
        if (isLoaded) {
            return;
        }
        File jar = jar();
        String entry = FOLDER + Platform.name() + "/library";
        List<String> tried = new ArrayList<>();
        StringBuilder problems = new StringBuilder();
        for (int i = 0; i < FOLDERS; i++) {
            String folder = folder(i, jar);
            if (folder == null || tried.contains(folder)) {
                continue;
            }
            tried.add(folder);
            // Opening the jar directly is several times quicker than asking the class loader for a resource.
            try (ZipFile zip = jar == null ? null : new ZipFile(jar); InputStream library = open(zip, entry)) {
                if (library == null) {
                    throw new SecurityException(Mismatch.describe() + "; add this system's library with --native-lib");
                }
                try (PrivateCopy copy = new PrivateCopy(new File(folder), i == 0)) {
                    System.load(copy.write(library));
                    isLoaded = true;
                    return;
                }
            } catch (IOException | InvalidPathException | UnsatisfiedLinkError problem) {
                if (isLoaded) {
                    // Only closing the jar has failed, and a second copy would be a second engine.
                    return;
                }
                problems.append("\n  ").append(folder).append(": ").append(problem.getMessage());
            }
        }
        throw new SecurityException("its native library does not load from any folder (" + Mismatch.describe()
                + "). If those agree, set -Dlasco.tmpdir to a folder that allows writing and executing." + problems);
    }

    /** The folders to try, in order. Each is looked up when its turn comes, as reading the environment is slow. */
    private static String folder(int turn, File jar) {
        switch (turn) {
            case 0:
                return System.getProperty("lasco.tmpdir");
            case 1:
                return System.getProperty("java.io.tmpdir");
            case 2:
                return System.getenv("XDG_RUNTIME_DIR");
            case 3:
                return System.getProperty("user.home");
            case 4:
                return jar == null ? null : jar.getParent();
            default:
                return System.getProperty("user.dir");
        }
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
}
