package lasco.maven;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import javax.inject.Inject;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.plugin.AbstractMojo;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugins.annotations.Parameter;
import org.apache.maven.project.MavenProject;
import org.apache.maven.toolchain.Toolchain;
import org.apache.maven.toolchain.ToolchainManager;

/** What the goals share that apply policies to the main sources. */
abstract class PolicyMojo extends AbstractMojo {
    @Parameter(defaultValue = "${project}", readonly = true, required = true)
    MavenProject project;

    @Parameter(defaultValue = "${session}", readonly = true, required = true)
    MavenSession session;

    @Parameter(defaultValue = "${plugin.version}", readonly = true, required = true)
    String version;

    @Parameter(defaultValue = "${mojoExecution}", readonly = true, required = true)
    MojoExecution execution;

    Compilers compilers;

    /** Policy files, folders of them, or std:NAME. A relative path starts at the module's folder. */
    @Parameter(property = "lasco.policies", required = true)
    private List<String> policies;

    /** The values of placeholders, each in an element with the placeholder's name. */
    @Parameter
    private Map<String, String> set = new TreeMap<>();

    /** Classes and packages whose calls are exempt, each as [POLICY=]CLASS or [POLICY=]PACKAGE.*. */
    @Parameter
    private List<String> trusts = new ArrayList<>();

    /** Let the program delete, clear and feed these policies through lasco.JavaLaSCO. */
    @Parameter(defaultValue = "false")
    private boolean allowControl;

    /** The lasco-javac binary: a name on the PATH, or a file. */
    @Parameter(property = "lasco.executable", defaultValue = "lasco-javac")
    private String executable;

    /** Do nothing, so that the classes have no checks. */
    @Parameter(property = "lasco.skip", defaultValue = "false")
    private boolean skip;

    @Inject
    private ToolchainManager toolchains;

    @Override
    public final void execute() throws MojoExecutionException, MojoFailureException {
        compilers = new Compilers(session, project, execution);
        if (skip) {
            getLog().warn("lasco.skip is set, so no policy applies to " + project.getArtifactId());
            new SourceRoots(project).noteDeclared();
        } else {
            apply();
        }
    }

    /** Does the goal's work. */
    abstract void apply() throws MojoExecutionException, MojoFailureException;

    final List<String> wrapCommand(String destination) {
        List<String> command = new ArrayList<>(Arrays.asList("wrap", destination));
        if (allowControl) {
            command.add("--allow-control");
        }
        return command;
    }

    /** The options that say which policies apply to what. */
    final List<String> rules() {
        List<String> rules = new ArrayList<>();
        Path module = project.getBasedir().toPath();
        for (String policy : policies) {
            rules.add("--policy=" + (policy.startsWith("std:") ? policy : module.resolve(policy).normalize()));
        }
        for (Map.Entry<String, String> setting : set.entrySet()) {
            rules.add("--set=" + setting.getKey() + "=" + (setting.getValue() == null ? "" : setting.getValue()));
        }
        for (String trust : trusts) {
            rules.add("--trust=" + trust);
        }
        return rules;
    }

    /** What this execution would tell javac about the original sources. */
    final List<String> javacArguments(CompilerExecution compiler) throws MojoExecutionException {
        List<String> arguments = compiler.options(compilers.classPath(compiler));
        arguments.addAll(compiler.sources());
        return arguments;
    }

    /** Runs {@code wrap} or {@code check} on what javac would compile with these arguments. */
    final Binary.Result run(File workingFolder, List<String> subcommand, CompilerExecution compiler,
            List<String> javacArguments) throws MojoExecutionException {
        File toolchainJavac = toolchainJavac(compiler);
        Binary binary = new Binary(executable, jdk(compiler, toolchainJavac), getLog());
        binary.requireVersion(version);
        List<String> arguments = new ArrayList<>(subcommand);
        arguments.addAll(compiler.roots());
        arguments.addAll(rules());
        for (String root : compilers.earlierRoots(compiler)) {
            arguments.add("--sourcepath=" + root);
        }
        boolean isForked = compiler.isForked() || toolchainJavac != null;
        arguments.add("--javac-folder=" + (isForked ? project.getBasedir() : new File("").getAbsoluteFile()));
        return binary.run(workingFolder, arguments, javacArguments);
    }

    /** The main execution gets {@code file} itself, and any other one a file beside it. */
    final File fileFor(CompilerExecution compiler, File file) throws MojoExecutionException {
        return compiler.id.equals(compilers.main().id) ? file
                : new File(file.getParentFile(), asFileName(compiler.id) + "-" + file.getName());
    }

    static String asFileName(String id) {
        return id.replaceAll("[^\\p{L}\\p{N}._-]", "_");
    }

    /** Null if no toolchain applies. */
    private File toolchainJavac(CompilerExecution compiler) throws MojoExecutionException {
        List<Toolchain> own = compiler.toolchain().isEmpty() ? new ArrayList<Toolchain>()
                : toolchains.getToolchains(session, "jdk", compiler.toolchain());
        Toolchain toolchain = own.isEmpty() ? toolchains.getToolchainFromBuildContext("jdk", session) : own.get(0);
        String javac = toolchain == null ? null : toolchain.findTool("javac");
        return javac == null ? null : new File(javac);
    }

    /** The JDK that this execution will use. */
    private File jdk(CompilerExecution compiler, File toolchainJavac) throws MojoExecutionException {
        String named = compiler.executable();
        File javac = named == null ? toolchainJavac : project.getBasedir().toPath().resolve(named).toFile();
        try {
            File home = javac == null ? null : javac.toPath().toRealPath().getParent().resolveSibling("").toFile();
            if (home != null && (named == null || new File(home, "release").isFile())) {
                return home;
            }
        } catch (IOException unknown) {
            getLog().debug("The compiler " + javac + " lies in no JDK", unknown);
        }
        File home = new File(System.getProperty("java.home"));
        return home.getName().equals("jre") ? home.getParentFile() : home;
    }
}
