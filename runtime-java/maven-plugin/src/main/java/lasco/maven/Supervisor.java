package lasco.maven;

import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.plugin.MojoFailureException;

/**
 * Follows a project from the goal wrap to the end of its build. It has each execution of the compiler plugin compile
 * wrapped sources, and lets no later step use a class that lacks its checks.
 */
final class Supervisor {
    final WrapMojo goal;
    private final SourceRoots roots;
    private final Verifier verifier;
    /** By the output folder of {@code wrap}, the execution that it was written for. */
    private final Map<File, CompilerExecution> wrapped = new LinkedHashMap<>();
    private final Set<String> wrappedRoots = new HashSet<>();
    private final Set<String> generatedRoots = new LinkedHashSet<>();
    private String mainId;
    /** The main execution's arguments, as long as no step has run that could have changed its sources. */
    private List<String> upToDate;
    /** A failure of {@code wrap} that generated sources, or the classes of another compiler, may yet mend. */
    private Binary.Result postponed;
    /** The output folder that the running execution of the compiler plugin reads. */
    private File compiling;
    private boolean hasReachedCompile;

    Supervisor(WrapMojo goal) {
        this.goal = goal;
        roots = new SourceRoots(goal.project);
        verifier = new Verifier(new File(goal.project.getBuild().getDirectory()));
    }

    /** The work of the goal wrap itself. */
    void start() throws IOException, MojoExecutionException, MojoFailureException {
        String phase = goal.execution.getLifecyclePhase();
        hasReachedCompile = Phases.position(phase) >= Phases.COMPILE;
        CompilerExecution main = goal.compilers.main();
        mainId = main.id;
        if (main.sources().isEmpty()) {
            goal.getLog().info("No Java sources");
            return;
        }
        Binary.Result result = goal.wrap(main, roots.output(), Collections.<String>emptySet());
        if (result.status != 0 && main.phase != Phases.NONE) {
            goal.getLog().info("The sources cannot be wrapped yet. They are tried again before they are compiled");
            postponed = result;
            return;
        }
        expect(main, roots.output(), result);
        upToDate = goal.javacArguments(main);
        if (main.takesAllSources() || main.phase == Phases.NONE) {
            roots.swap(main.roots());
        }
        String cause = hasReachedCompile
                ? "It was compiled before the goal wrap, which runs too late in the phase " + phase
                : "It was there before the goal wrap, and nothing compiled it again";
        if (verifier.blame(cause) && (main.phase == Phases.NONE || goal.compilers.includeAnotherPlugin())) {
            // Another compiler is not asked to discard anything, and goes by the times of the files.
            verifier.outdate(roots.output());
        }
    }

    void before(MojoExecution mojo) throws IOException, MojoExecutionException, MojoFailureException {
        int phase = Phases.position(mojo.getLifecyclePhase());
        hasReachedCompile |= phase >= Phases.COMPILE;
        CompilerExecution compiler = goal.compilers.of(mojo);
        if (compiler != null && compiler.writesClasses() && !compiler.sources().isEmpty()) {
            hasReachedCompile = true;
            redirect(compiler, mojo);
        } else if (hasReachedCompile && (phase == Phases.NONE || phase > Phases.PROCESS_CLASSES)) {
            // Until then, a later step may still compile a class again.
            verify(phase == Phases.NONE || phase >= Phases.PACKAGE);
        }
    }

    void after(MojoExecution mojo) throws IOException {
        if (mojo == goal.execution) {
            return;
        }
        upToDate = null;
        if (compiling != null) {
            verifier.record(compiling);
            compiling = null;
        }
        verifier.blame("It was written by " + mojo.getArtifactId() + ":" + mojo.getGoal()
                + " (" + mojo.getExecutionId() + ")");
    }

    void finish() throws IOException, MojoExecutionException, MojoFailureException {
        if (hasReachedCompile || postponed != null) {
            verify(true);
        }
    }

    private void redirect(CompilerExecution compiler, MojoExecution mojo)
            throws IOException, MojoExecutionException, MojoFailureException {
        boolean isMain = compiler.id.equals(mainId);
        File output = isMain ? roots.output() : outputFor(compiler.id);
        if (!isMain || !goal.javacArguments(compiler).equals(upToDate)) {
            expect(compiler, output, goal.wrap(compiler, output, Collections.<String>emptySet()));
        }
        postponed = isMain ? null : postponed;
        if (verifier.discardStale(output) > 0) {
            goal.getLog().info("Some classes have other checks or none, and will be compiled again");
        }
        List<String> unnamed = new ArrayList<>();
        for (WrappedClass each : WrappedClass.readIndex(output)) {
            if (each.isFound()) {
                unnamed.add(each.source);
            }
        }
        mojo.setConfiguration(compiler.redirectedTo(new File(output, "src"), unnamed));
        generatedRoots.add(compiler.generatedSources());
        compiling = output;
    }

    private void expect(CompilerExecution compiler, File output, Binary.Result result)
            throws IOException, MojoExecutionException, MojoFailureException {
        result.requireStatusUpTo(0).report();
        verifier.expect(output, WrappedClass.readIndex(output));
        wrapped.put(output, compiler);
        wrappedRoots.addAll(compiler.roots());
    }

    private void verify(boolean isAllCompiled) throws IOException, MojoExecutionException, MojoFailureException {
        if (postponed != null) {
            postponed.requireStatusUpTo(0);
        }
        if (isAllCompiled) {
            for (Map.Entry<File, CompilerExecution> each : wrapped.entrySet()) {
                expectLeftOut(each.getValue(), verifier.leftOutButCompiled(each.getKey()));
            }
        }
        verifier.requireChecks();
        generatedRoots.addAll(roots.unswapped(goal.project.getCompileSourceRoots()));
        generatedRoots.removeAll(wrappedRoots);
        for (String folder : SourceRoots.withSources(generatedRoots)) {
            goal.getLog().warn("Calls in " + folder + " are not checked: those sources were written or added after "
                    + "wrap, or no execution of maven-compiler-plugin takes them");
            // One warning is enough.
            wrappedRoots.add(folder);
        }
    }

    /** Only wrapping tells whether the classes of these sources would need a check. */
    private void expectLeftOut(CompilerExecution compiler, Set<String> sources)
            throws IOException, MojoExecutionException, MojoFailureException {
        if (sources.isEmpty()) {
            return;
        }
        File output = outputFor(compiler.id + "-excluded");
        goal.getLog().info("Verifying the classes of excluded sources, such as " + Collections.min(sources));
        goal.wrap(compiler, output, sources).requireStatusUpTo(0);
        List<WrappedClass> classes = new ArrayList<>();
        for (WrappedClass each : WrappedClass.readIndex(output)) {
            if (sources.contains(each.original)) {
                classes.add(each);
            }
        }
        verifier.expect(output, classes);
        verifier.blame("The execution " + compiler.id + " excludes its source, so something else compiled it");
    }

    private File outputFor(String id) {
        return new File(roots.output().getPath() + "-" + PolicyMojo.asFileName(id));
    }
}
