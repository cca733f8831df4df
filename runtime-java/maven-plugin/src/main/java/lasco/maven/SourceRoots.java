package lasco.maven;

import java.io.File;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.apache.maven.project.MavenProject;

/** A project's folders of main sources, which give way to the wrapped folder while it is compiled. */
final class SourceRoots {
    private static final String DECLARED = SourceRoots.class.getName() + ".declared";
    private static final String SWAPPED = SourceRoots.class.getName() + ".swapped";
    /** The other compilers that read the project's source folders would not find these in the wrapped one. */
    private static final String[] OTHER_LANGUAGES = {".kt", ".scala", ".groovy"};

    private final MavenProject project;

    SourceRoots(MavenProject project) {
        this.project = project;
    }

    /** The output folder of {@code wrap}. */
    File output() {
        return new File(project.getBuild().getDirectory(), "lasco");
    }

    /** Notes the folders that the project has before anything is compiled. A second pass changes nothing. */
    void noteDeclared() {
        if (!areNoted()) {
            project.setContextValue(DECLARED, project.getCompileSourceRoots().toArray(new String[0]));
        }
    }

    /** Whether the goal wrap has run. */
    boolean areNoted() {
        return project.getContextValue(DECLARED) != null;
    }

    boolean wasDeclared(String folder) {
        return (areNoted() ? remembered(DECLARED) : project.getCompileSourceRoots()).contains(folder);
    }

    /** These folders, with the originals in the place of the wrapped one. */
    List<String> unswapped(List<String> folders) {
        Set<String> originals = new LinkedHashSet<>();
        for (String folder : folders) {
            originals.addAll(folder.equals(wrapped()) ? remembered(SWAPPED) : Arrays.asList(folder));
        }
        return new ArrayList<>(originals);
    }

    /** Does nothing if that would hide sources of another language. */
    void swap(List<String> originals) {
        restore();
        for (String folder : originals) {
            if (hasFiles(new File(folder), OTHER_LANGUAGES)) {
                return;
            }
        }
        project.setContextValue(SWAPPED, originals.toArray(new String[0]));
        project.getCompileSourceRoots().removeAll(originals);
        project.getCompileSourceRoots().add(0, wrapped());
    }

    void restore() {
        List<String> originals = unswapped(project.getCompileSourceRoots());
        project.getCompileSourceRoots().clear();
        project.getCompileSourceRoots().addAll(originals);
    }

    /** Those of the folders that hold Java sources. */
    static List<String> withSources(Collection<String> folders) {
        List<String> found = new ArrayList<>();
        for (String folder : folders) {
            if (hasFiles(new File(folder), ".java")) {
                found.add(folder);
            }
        }
        return found;
    }

    private String wrapped() {
        return new File(output(), "src").getPath();
    }

    private List<String> remembered(String key) {
        String[] folders = (String[]) project.getContextValue(key);
        return Arrays.asList(folders == null ? new String[0] : folders);
    }

    private static boolean hasFiles(File folder, String... endings) {
        File[] children = folder.listFiles();
        for (File child : children == null ? new File[0] : children) {
            for (String ending : endings) {
                if (child.getName().endsWith(ending) && child.isFile()) {
                    return true;
                }
            }
            if (hasFiles(child, endings)) {
                return true;
            }
        }
        return false;
    }
}
