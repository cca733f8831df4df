package lasco.internal;

import java.io.Closeable;
import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;

/** A new folder that only this user can enter, for one copy of the library. Closing removes both. */
final class PrivateCopy implements Closeable {
    private static final int OTHERS_WRITE = 0002;
    private static final int STICKY = 01000;
    private static final int ATTEMPTS = 8;
    private static final int BUFFER_SIZE = 1 << 16;

    private final File folder;
    private final File file;

    /** Makes the folder in {@code parent}, which must not let others replace it unless the user {@code chose} it. */
    PrivateCopy(File parent, boolean chose) throws IOException {
        if (!parent.isDirectory()) {
            throw new IOException("no such folder");
        }
        if (!chose && (mode(parent) & (OTHERS_WRITE | STICKY)) == OTHERS_WRITE) {
            throw new IOException("other users could swap files here: it is writable by all and has no sticky bit");
        }
        folder = makeFolder(parent.getAbsoluteFile());
        file = new File(folder, System.mapLibraryName("lasco"));
    }

    /** Writes the copy and returns its path. */
    String write(InputStream content) throws IOException {
        // The file is made only once the folder is closed to others, and only if nobody got there first.
        restrict(folder);
        if (!file.createNewFile()) {
            throw new IOException(file + " already exists");
        }
        try (OutputStream out = new FileOutputStream(file)) {
            byte[] buffer = new byte[BUFFER_SIZE];
            for (int count = content.read(buffer); count >= 0; count = content.read(buffer)) {
                out.write(buffer, 0, count);
            }
        }
        return file.getPath();
    }

    @Override
    public void close() {
        file.delete();
        folder.delete();
    }

    private static File makeFolder(File parent) throws IOException {
        // A name needs no secrecy: mkdir fails on whatever is there already.
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            File folder = new File(parent, "lasco-" + Long.toHexString(System.nanoTime()));
            if (folder.mkdir()) {
                return folder;
            }
        }
        throw new IOException("cannot write here");
    }

    private static void restrict(File folder) throws IOException {
        // On Windows a user's temporary folder is private already, and these calls do not apply.
        boolean restricted = File.separatorChar != '/'
                || folder.setWritable(false, false) && folder.setWritable(true, true)
                && folder.setExecutable(false, false) && folder.setExecutable(true, true);
        if (!restricted) {
            throw new IOException("cannot close a folder to other users here");
        }
    }

    private static int mode(File folder) throws IOException {
        return File.separatorChar == '/' ? (Integer) Files.getAttribute(folder.toPath(), "unix:mode") : 0;
    }
}
