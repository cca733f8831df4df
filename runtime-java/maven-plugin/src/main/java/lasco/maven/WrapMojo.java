package lasco.maven;

import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import org.apache.maven.artifact.Artifact;
import org.apache.maven.artifact.ArtifactUtils;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.ResolutionScope;

/**
 * Wraps the main sources into target/lasco/src, and has the compiler read that folder in their place. For the rest of
 * the build, it makes sure that the classes have their checks.
 */
@Mojo(name = "wrap", defaultPhase = LifecyclePhase.PROCESS_RESOURCES,
        requiresDependencyResolution = ResolutionScope.COMPILE, threadSafe = true)
public final class WrapMojo extends PolicyMojo {
    static final String CANNOT_VERIFY = "Cannot make sure that the compiled classes have their checks";

    @Override
    void apply() throws MojoExecutionException, MojoFailureException {
        new SourceRoots(project).noteDeclared();
        Supervisor supervisor = new Supervisor(this);
        Supervisor earlier = BuildListener.install(supervisor);
        if (earlier != null && !earlier.goal.rules().equals(rules())) {
            getLog().warn("The policies of the execution " + earlier.goal.execution.getExecutionId()
                    + " no longer apply: these take their place. List all policies in one execution.");
        }
        try {
            supervisor.start();
        } catch (IOException problem) {
            throw new MojoExecutionException(CANNOT_VERIFY, problem);
        }
    }

    /** Wraps what this execution compiles, and the {@code further} sources. */
    Binary.Result wrap(CompilerExecution compiler, File output, Set<String> further)
            throws MojoExecutionException, MojoFailureException {
        requireRuntime();
        List<String> arguments = javacArguments(compiler);
        arguments.addAll(further);
        return run(project.getBasedir(), wrapCommand("--out=" + output), compiler, arguments);
    }

    /** Only a declared dependency reaches tests, packaged programs and the projects that depend on this one. */
    private void requireRuntime() throws MojoFailureException {
        Artifact runtime = ArtifactUtils.artifactMapByVersionlessId(compilers.dependencies).get("lasco:lasco-runtime");
        if (runtime == null || !version.equals(runtime.getBaseVersion())) {
            throw new MojoFailureException("Wrapped code needs the runtime of version " + version
                    + (runtime == null ? "" : ", not " + runtime.getBaseVersion()) + ". Put this in <dependencies>:\n"
                    + "<dependency><groupId>lasco</groupId><artifactId>lasco-runtime</artifactId><version>" + version
                    + "</version></dependency>");
        }
    }
}
