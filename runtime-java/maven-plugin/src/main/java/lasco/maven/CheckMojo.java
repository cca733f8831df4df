package lasco.maven;

import java.io.File;
import java.util.Arrays;
import java.util.List;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;
import org.apache.maven.plugins.annotations.ResolutionScope;

/** Finds the calls in the main sources that violate the policies, without running them. */
@Mojo(name = "check", defaultPhase = LifecyclePhase.VERIFY,
        requiresDependencyResolution = ResolutionScope.COMPILE, threadSafe = true)
public final class CheckMojo extends PolicyMojo {
    private static final int VIOLATION = 1;

    /** The file for the report as SARIF. */
    @Parameter(defaultValue = "${project.build.directory}/lasco.sarif")
    private File sarif;

    /** Fail the build if a violation is certain. */
    @Parameter(property = "lasco.failOnViolation", defaultValue = "true")
    private boolean failOnViolation;

    @Override
    void apply() throws MojoExecutionException, MojoFailureException {
        // A review tool looks for the files of a SARIF report below the root of the checkout.
        File root = new File(session.getExecutionRootDirectory());
        boolean isViolated = false;
        for (CompilerExecution compiler : compilers.distinct()) {
            List<String> arguments = javacArguments(compiler);
            Binary.Result result = run(root, Arrays.asList("check"), compiler, arguments);
            getLog().info(result.requireStatusUpTo(VIOLATION).report().outputText().trim());
            isViolated |= result.status == VIOLATION;
            result = run(root, Arrays.asList("check", "--format=sarif"), compiler, arguments);
            result.requireStatusUpTo(VIOLATION).save(fileFor(compiler, sarif));
        }
        if (isViolated && failOnViolation) {
            throw new MojoFailureException("A call is certain to violate a policy; see the report above");
        }
    }
}
