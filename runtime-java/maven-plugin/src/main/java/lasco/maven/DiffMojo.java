package lasco.maven;

import java.io.File;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;
import org.apache.maven.plugins.annotations.ResolutionScope;

/** Writes what the goal wrap changes as a unified diff, to be reviewed and kept with the sources. */
@Mojo(name = "diff", requiresDependencyResolution = ResolutionScope.COMPILE, threadSafe = true)
public final class DiffMojo extends PolicyMojo {
    /** The file for the diff. */
    @Parameter(defaultValue = "${project.basedir}/lasco.diff")
    private File diff;

    @Override
    void apply() throws MojoExecutionException, MojoFailureException {
        for (CompilerExecution compiler : compilers.distinct()) {
            Binary.Result result = run(project.getBasedir(), wrapCommand("--diff"), compiler, javacArguments(compiler));
            result.requireStatusUpTo(0).report().save(fileFor(compiler, diff));
        }
    }
}
