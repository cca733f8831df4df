package lasco.maven;

import java.io.File;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.util.DirectoryScanner;
import org.codehaus.plexus.util.xml.Xpp3Dom;

/** One execution of maven-compiler-plugin's goal compile: which sources it takes, and what it tells javac. */
final class CompilerExecution {
    private static final String ROOTS = "compileSourceRoots";
    private static final String ARGUMENTS = "compilerArgs";

    final String id;
    /** Its position among the {@link Phases}. */
    final int phase;
    private final Configuration configuration;
    private final MavenProject project;

    CompilerExecution(String id, int phase, Configuration configuration, MavenProject project) {
        this.id = id;
        this.phase = phase;
        this.configuration = configuration;
        this.project = project;
    }

    boolean writesClasses() throws MojoExecutionException {
        String processing = "-proc:" + configuration.value("proc", "maven.compiler.proc");
        for (String argument : customArguments()) {
            processing = argument.startsWith("-proc:") ? argument : processing;
        }
        return !configuration.isTrue("skipMain", "maven.main.skip") && !processing.equals("-proc:only");
    }

    /** Whether it takes all sources of the project, and no others. */
    boolean takesAllSources() throws MojoExecutionException {
        return configuration.list(ROOTS).isEmpty() && configuration.list("includes").isEmpty()
                && configuration.list("excludes").isEmpty();
    }

    CompilerExecution withoutPatterns() {
        return new CompilerExecution(id, phase, configuration.without("includes", "excludes"), project);
    }

    /** The original source folders that hold Java sources. */
    List<String> roots() throws MojoExecutionException {
        SourceRoots projectRoots = new SourceRoots(project);
        Set<String> roots = new LinkedHashSet<>();
        for (String root : projectRoots.unswapped(configuredRoots())) {
            // The compiler plugin, too, starts a relative path where Maven was started.
            roots.add(new File(root).getAbsolutePath());
        }
        // The compiler plugin adds this folder to the project, and does not compile what an earlier run left in it.
        if (!projectRoots.wasDeclared(generatedSources())) {
            roots.remove(generatedSources());
        }
        return SourceRoots.withSources(roots);
    }

    /** The files that javac is given. */
    List<String> sources() throws MojoExecutionException {
        List<String> sources = new ArrayList<>();
        List<String> includes = configuration.list("includes");
        for (String root : roots()) {
            DirectoryScanner scanner = new DirectoryScanner();
            scanner.setBasedir(root);
            scanner.setIncludes(includes.isEmpty() ? null : includes.toArray(new String[0]));
            scanner.setExcludes(configuration.list("excludes").toArray(new String[0]));
            scanner.addDefaultExcludes();
            scanner.scan();
            for (String file : scanner.getIncludedFiles()) {
                if (file.endsWith(".java")) {
                    sources.add(new File(root, file).getPath());
                }
            }
        }
        Collections.sort(sources);
        return sources;
    }

    /** Those of javac's options that decide what a source means, in the compiler plugin's order. */
    List<String> options(List<String> classPath) throws MojoExecutionException {
        List<String> options = new ArrayList<>(Arrays.asList("-d", classes().getPath()));
        options.addAll(Arrays.asList("-classpath", String.join(File.pathSeparator, classPath)));
        String source = configuration.value("source", "maven.compiler.source");
        // The compiler plugin's own default is 8 at most.
        options.addAll(release() == null ? Arrays.asList("-source", source == null ? "8" : source)
                : Arrays.asList("--release", release()));
        String encoding = configuration.value("encoding", "encoding", "project.build.sourceEncoding");
        if (encoding != null) {
            options.addAll(Arrays.asList("-encoding", encoding));
        }
        options.addAll(customArguments());
        return options;
    }

    /** Where it finds the classes that the project's other compilers wrote. */
    List<String> earlierClasses() throws MojoExecutionException {
        List<String> folders = new ArrayList<>();
        File output = new File(project.getBuild().getOutputDirectory());
        if (isMultiRelease()) {
            for (int version = Integer.parseInt(release()) - 1; version > 8; version--) {
                folders.add(new File(output, "META-INF/versions/" + version).getPath());
            }
        }
        folders.add(output.getPath());
        return folders;
    }

    /** The folder that annotation processors write sources to. */
    String generatedSources() throws MojoExecutionException {
        String folder = configuration.value("generatedSourcesDirectory");
        File standard = new File(project.getBuild().getDirectory(), "generated-sources/annotations");
        return (folder == null ? standard : inModule(folder)).getPath();
    }

    /** The requirements on its own toolchain. */
    Map<String, String> toolchain() throws MojoExecutionException {
        return configuration.map("jdkToolchain");
    }

    /** The compiler that it starts in place of that of the JDK, or null. */
    String executable() throws MojoExecutionException {
        return isForked() ? configuration.value("executable", "maven.compiler.executable") : null;
    }

    boolean isForked() throws MojoExecutionException {
        return configuration.isTrue("fork", "maven.compiler.fork");
    }

    /** The configuration that compiles the folder {@code wrapped}, except the files that javac is only to find. */
    Xpp3Dom redirectedTo(File wrapped, List<String> unnamed) throws MojoExecutionException {
        Map<String, List<String>> changes = new LinkedHashMap<>();
        List<String> seen = SourceRoots.withSources(configuredRoots());
        seen.remove(generatedSources());
        // Older compiler plugins call this parameter read-only, and Maven warns if it is set.
        if (!seen.equals(Arrays.asList(wrapped.getPath()))) {
            changes.put(ROOTS, Arrays.asList(wrapped.getPath()));
        }
        // The user's patterns know nothing of the generated classes.
        changes.put("includes", new ArrayList<String>());
        changes.put("excludes", unnamed);
        for (String argument : customArguments()) {
            if (argument.equals("-sourcepath") || argument.startsWith("--source-path")) {
                // Of a repeated option, javac takes the last.
                changes.put(ARGUMENTS, configuration.list(ARGUMENTS));
                changes.get(ARGUMENTS).addAll(Arrays.asList("-sourcepath", wrapped.getPath()));
            }
        }
        return configuration.with(changes);
    }

    private List<String> configuredRoots() throws MojoExecutionException {
        List<String> own = configuration.list(ROOTS);
        return own.isEmpty() ? project.getCompileSourceRoots() : own;
    }

    private File classes() throws MojoExecutionException {
        String folder = configuration.value("outputDirectory", "maven.compiler.outputDirectory");
        File output = inModule(folder == null ? project.getBuild().getOutputDirectory() : folder);
        return isMultiRelease() ? new File(output, "META-INF/versions/" + release()) : output;
    }

    private boolean isMultiRelease() throws MojoExecutionException {
        return configuration.isTrue("multiReleaseOutput") && release() != null && release().matches("[0-9]{1,3}");
    }

    private String release() throws MojoExecutionException {
        return configuration.value("release", "maven.compiler.release");
    }

    /** The words of {@code compilerArgs}, after those of its two older spellings. */
    private List<String> customArguments() throws MojoExecutionException {
        List<String> arguments = new ArrayList<>();
        for (Map.Entry<String, String> entry : configuration.map("compilerArguments").entrySet()) {
            String name = entry.getKey().startsWith("-") ? entry.getKey() : "-" + entry.getKey();
            boolean isJoined = name.startsWith("-A") && entry.getValue() != null;
            arguments.add(isJoined ? name + "=" + entry.getValue() : name);
            arguments.add(isJoined ? null : entry.getValue());
        }
        arguments.add(configuration.value("compilerArgument"));
        arguments.addAll(configuration.list(ARGUMENTS));
        arguments.removeAll(Collections.singleton(null));
        return arguments;
    }

    private File inModule(String path) {
        return project.getBasedir().toPath().resolve(path).normalize().toFile();
    }
}
