package lasco.maven;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.Properties;

/**
 * The record, kept from build to build, of the checks that each class had when javac wrote it. The wrapped source
 * cannot tell that, since javac drops code under a constant condition.
 */
final class Ledger {
    private final File file;
    private final Properties entries = new Properties();

    Ledger(File buildFolder) {
        file = new File(buildFolder, "maven-status/lasco-maven-plugin/classes.properties");
        try (InputStream in = Files.newInputStream(file.toPath())) {
            entries.load(in);
        } catch (IOException | IllegalArgumentException missingOrDamaged) {
            // A class without a record is judged by its content alone.
            entries.clear();
        }
    }

    /** Null if there is no record of it. */
    Entry get(File classFile) {
        List<String> words = Arrays.asList(entries.getProperty(classFile.getPath(), "").split(" "));
        return words.size() < 2 ? null : new Entry(words);
    }

    void put(File classFile, String sourceChecksum) throws IOException {
        ClassFile content = new ClassFile(classFile);
        String references = String.join(" ", content.references);
        entries.setProperty(classFile.getPath(), sourceChecksum + " " + content.checksum + " " + references);
    }

    void save() throws IOException {
        Files.createDirectories(file.toPath().getParent());
        try (OutputStream out = Files.newOutputStream(file.toPath())) {
            entries.store(out, "For each class: the CRC-32 of its sources and of itself, and the checks that it calls");
        }
    }

    /** One class file, as javac wrote it. */
    static final class Entry {
        final String sourceChecksum;
        final String classChecksum;
        final List<String> references;

        private Entry(List<String> words) {
            sourceChecksum = words.get(0);
            classChecksum = words.get(1);
            references = words.subList(2, words.size());
        }
    }
}
