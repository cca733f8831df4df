package lasco.maven;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.apache.maven.plugin.MojoFailureException;

/** Knows which classes of a project must have checks, and makes sure that they do. */
final class Verifier {
    private static final int MOST_LISTED = 20;
    /** Some file systems keep times no finer than this. */
    private static final long MILLISECONDS_OLDER = 2000;

    private final Ledger ledger;
    /** By the output folder of {@code wrap}. */
    private final Map<File, List<WrappedClass>> expected = new LinkedHashMap<>();
    /** The classes that an execution of the compiler plugin has made or kept in this pass through the phases. */
    private final Set<File> compiled = new HashSet<>();
    /** By the version of a faulty class, how it came to be. */
    private final Map<String, String> causes = new HashMap<>();

    Verifier(File buildFolder) {
        ledger = new Ledger(buildFolder);
    }

    void expect(File output, List<WrappedClass> classes) {
        expected.remove(output);
        expected.put(output, classes);
    }

    /** Deletes the classes that lack checks. Their times do not tell, as an IDE or a skipped build leaves them. */
    int discardStale(File output) throws IOException {
        Inspection inspection = new Inspection(ledger);
        Set<String> stale = new HashSet<>();
        boolean isAnyFound = false;
        for (WrappedClass each : toCompile(output)) {
            if (inspection.fault(each) != null) {
                stale.add(each.original);
                isAnyFound |= each.isFound();
            }
        }
        for (WrappedClass each : toCompile(output)) {
            if (stale.contains(each.original)) {
                Files.deleteIfExists(each.file().toPath());
            }
        }
        if (isAnyFound) {
            // Such a class comes back only if one that uses it is compiled.
            outdate(output);
        }
        for (WrappedClass each : expected.get(output)) {
            if (each.isFound() && compiled.contains(each.file())) {
                // As with the originals, javac takes the class, since that is newer than its source.
                setTime(output, each, each.file().lastModified() - MILLISECONDS_OLDER);
            }
        }
        return stale.size();
    }

    /** Makes the sources newer than all classes. */
    void outdate(File output) throws IOException {
        for (WrappedClass each : toCompile(output)) {
            setTime(output, each, System.currentTimeMillis());
        }
    }

    /** The compiler plugin has compiled the sources in this folder, after {@link #discardStale}. */
    void record(File output) throws IOException {
        Inspection inspection = new Inspection(ledger);
        for (WrappedClass each : toCompile(output)) {
            if (each.file().isFile()) {
                inspection.record(each);
                compiled.add(each.file());
            }
        }
        ledger.save();
    }

    /** Notes the cause of each fault that is new. Tells whether there is any fault. */
    boolean blame(String cause) throws IOException {
        List<Inspection.Fault> faults = faults();
        for (Inspection.Fault fault : faults) {
            causes.putIfAbsent(fault.version, cause);
        }
        return !faults.isEmpty();
    }

    void requireChecks() throws IOException, MojoFailureException {
        List<Inspection.Fault> faults = faults();
        StringBuilder message = new StringBuilder("Some classes lack their checks:");
        for (Inspection.Fault fault : faults.subList(0, Math.min(faults.size(), MOST_LISTED))) {
            String cause = causes.getOrDefault(fault.version, "It was written from outside this build");
            message.append("\n  ").append(fault.text).append(". ").append(cause).append('.');
        }
        if (faults.size() > MOST_LISTED) {
            message.append("\n  and ").append(faults.size() - MOST_LISTED).append(" more.");
        }
        if (!faults.isEmpty()) {
            throw new MojoFailureException(message + "\nLet maven-compiler-plugin compile them after the goal wrap, "
                    + "and nothing replace them. `mvn clean` removes what an earlier build left.");
        }
    }

    /** The sources that the compiler plugin leaves out, and whose classes are there all the same. */
    Set<String> leftOutButCompiled(File output) {
        Set<String> sources = new HashSet<>();
        Set<File> covered = byFile().keySet();
        for (WrappedClass each : expected.get(output)) {
            if (each.isLeftOut() && !covered.contains(each.file()) && each.file().isFile()) {
                sources.add(each.original);
            }
        }
        return sources;
    }

    private List<Inspection.Fault> faults() throws IOException {
        Inspection inspection = new Inspection(ledger);
        List<Inspection.Fault> faults = new ArrayList<>();
        Set<String> reported = new HashSet<>();
        for (WrappedClass each : byFile().values()) {
            Inspection.Fault fault = each.needs.isEmpty() ? null : inspection.fault(each);
            if (fault != null && reported.add(each.original)) {
                faults.add(fault);
            }
        }
        return faults;
    }

    /** If several executions may make a class, the one that did counts, or else the last. */
    private Map<File, WrappedClass> byFile() {
        Map<File, WrappedClass> classes = new TreeMap<>();
        for (List<WrappedClass> list : expected.values()) {
            for (WrappedClass each : list) {
                WrappedClass earlier = classes.get(each.file());
                Ledger.Entry entry = earlier == null ? null : ledger.get(each.file());
                if (!each.isLeftOut() && (entry == null || !entry.sourceChecksum.equals(earlier.checksum))) {
                    classes.put(each.file(), each);
                }
            }
        }
        return classes;
    }

    private List<WrappedClass> toCompile(File output) {
        List<WrappedClass> classes = new ArrayList<>();
        for (WrappedClass each : expected.get(output)) {
            if (!each.isLeftOut() && !(each.isFound() && compiled.contains(each.file()))) {
                classes.add(each);
            }
        }
        return classes;
    }

    private static void setTime(File output, WrappedClass wrapped, long time) throws IOException {
        File source = new File(output, "src/" + wrapped.source);
        if (!source.setLastModified(Math.max(time, 0))) {
            throw new IOException("cannot set the time of " + source);
        }
    }
}
