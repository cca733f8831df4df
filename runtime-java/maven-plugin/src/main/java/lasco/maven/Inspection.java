package lasco.maven;

import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;

/** One look at the compiled classes, which tells whether they have their checks. */
final class Inspection {
    private final Ledger ledger;
    private final Map<File, TreeSet<String>> listings = new HashMap<>();

    Inspection(Ledger ledger) {
        this.ledger = ledger;
    }

    /** What is wrong with this class or one nested in it. Null if nothing is, or if it has not been compiled. */
    Fault fault(WrappedClass expected) throws IOException {
        if (!expected.file().isFile()) {
            return null;
        }
        Ledger.Entry entry = ledger.get(expected.file());
        Fault fault;
        if (entry != null && entry.sourceChecksum.equals(expected.checksum)) {
            fault = lostCheck(expected);
        } else if (entry != null && entry.classChecksum.equals(new ClassFile(expected.file()).checksum)) {
            fault = new Fault(expected, expected.file(), "was compiled from other sources or with other policies");
        } else {
            fault = unusedClass(expected);
        }
        for (String needed : expected.needs) {
            if (fault == null && !expected.fileOf(needed).isFile()) {
                fault = new Fault(expected, expected.file(), "lacks " + dotted(needed) + ", which its checks need");
            }
        }
        return fault;
    }

    /** Takes the class for one that javac made of its wrapped source. */
    void record(WrappedClass compiled) throws IOException {
        for (File file : family(compiled)) {
            ledger.put(file, compiled.checksum);
        }
    }

    /** A plugin may change a class, as JaCoCo and AspectJ do, as long as it leaves each check in it. */
    private Fault lostCheck(WrappedClass expected) throws IOException {
        for (File file : family(expected)) {
            Ledger.Entry entry = ledger.get(file);
            if (entry != null && entry.sourceChecksum.equals(expected.checksum) && !entry.references.isEmpty()) {
                List<String> lost = new ArrayList<>(entry.references);
                lost.removeAll(new ClassFile(file).references);
                if (!lost.isEmpty()) {
                    return new Fault(expected, file, "no longer calls " + dotted(lost.get(0)));
                }
            }
        }
        return null;
    }

    /** Of a class from another compiler, all that can be asked is that it uses the classes that hold its checks. */
    private Fault unusedClass(WrappedClass expected) throws IOException {
        List<String> unused = new ArrayList<>(expected.needs);
        for (File file : unused.isEmpty() ? new ArrayList<File>() : family(expected)) {
            for (String reference : new ClassFile(file).references) {
                unused.remove(reference.substring(0, reference.indexOf('.')));
            }
        }
        return unused.isEmpty() ? null
                : new Fault(expected, expected.file(), "does not use " + dotted(unused.get(0)) + " for its checks");
    }

    /** The file of a top-level class, and those of the classes in it. */
    private List<File> family(WrappedClass top) {
        File folder = top.file().getParentFile();
        if (!listings.containsKey(folder)) {
            listings.put(folder, new TreeSet<String>());
            for (String name : folder.isDirectory() ? folder.list() : new String[0]) {
                listings.get(folder).add(name);
            }
        }
        String stem = top.name.substring(top.name.lastIndexOf('/') + 1);
        List<File> files = new ArrayList<>();
        // The percent sign follows the dollar sign.
        for (String name : listings.get(folder).subSet(stem + "$", stem + "%")) {
            if (name.endsWith(".class")) {
                files.add(new File(folder, name));
            }
        }
        if (top.file().isFile()) {
            files.add(0, top.file());
        }
        return files;
    }

    private static String dotted(String name) {
        return name.replace('/', '.');
    }

    /** A class that lacks a check. */
    static final class Fault {
        /** Such as "shop.Till no longer calls ...". */
        final String text;
        /** Changes whenever the class is written again. */
        final String version;

        private Fault(WrappedClass top, File file, String problem) {
            String name = top.name.substring(0, top.name.lastIndexOf('/') + 1) + file.getName();
            text = dotted(name.substring(0, name.length() - ".class".length())) + " " + problem;
            version = file + " " + file.length() + " " + file.lastModified();
        }
    }
}
