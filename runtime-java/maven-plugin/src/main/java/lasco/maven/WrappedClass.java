package lasco.maven;

import java.io.File;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;

/** A top-level class that the compiler may make of wrapped sources, as the index in their folder describes it. */
final class WrappedClass {
    /** As in class files. */
    final String name;
    /** Of all that it is compiled from. */
    final String checksum;
    /** Below the wrapped folder. */
    final String source;
    /** The user's file, which a class shares with the generated ones that hold its checks. */
    final String original;
    /** The generated classes that it refers to. */
    final List<String> needs;
    private final String role;
    private final File folder;

    private WrappedClass(File folder, List<String> words) {
        this.folder = folder;
        name = words.get(0);
        role = words.get(1);
        checksum = words.get(2);
        source = words.get(3);
        original = words.get(4);
        needs = words.subList(5, words.size());
    }

    /** {@code output} is the output folder of {@code wrap}. */
    static List<WrappedClass> readIndex(File output) throws IOException {
        List<String> lines = Files.readAllLines(new File(output, ".lasco-index").toPath(), StandardCharsets.UTF_8);
        File folder = new File(words(lines.get(0)).get(0));
        List<WrappedClass> classes = new ArrayList<>();
        for (String line : lines.subList(1, lines.size())) {
            classes.add(new WrappedClass(folder, words(line)));
        }
        return classes;
    }

    /** Whether javac is not given its source, and finds it if it needs it. */
    boolean isFound() {
        return role.equals("found");
    }

    /** Whether the compiler plugin leaves its source out, which is then not wrapped. */
    boolean isLeftOut() {
        return role.equals("left");
    }

    File file() {
        return fileOf(name);
    }

    File fileOf(String className) {
        return new File(folder, className + ".class");
    }

    private static List<String> words(String line) throws IOException {
        List<String> words = new ArrayList<>();
        for (String word : line.split(" ")) {
            words.add(URLDecoder.decode(word, "UTF-8"));
        }
        return words;
    }
}
