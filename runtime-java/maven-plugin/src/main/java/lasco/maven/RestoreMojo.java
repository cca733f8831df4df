package lasco.maven;

import java.util.List;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.PluginExecution;
import org.apache.maven.plugin.AbstractMojo;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;
import org.apache.maven.project.MavenProject;

/**
 * After compilation, gives the project its own source folders back, for source jars, Javadoc and linters. It fails if
 * the goal wrap has not run.
 */
@Mojo(name = "restore", defaultPhase = LifecyclePhase.COMPILE, threadSafe = true)
public final class RestoreMojo extends AbstractMojo {
    @Parameter(defaultValue = "${project}", readonly = true, required = true)
    private MavenProject project;

    @Parameter(defaultValue = "${session}", readonly = true, required = true)
    private MavenSession session;

    @Parameter(defaultValue = "${mojoExecution}", readonly = true, required = true)
    private MojoExecution execution;

    /** Accept classes without checks. */
    @Parameter(property = "lasco.skip", defaultValue = "false")
    private boolean skip;

    @Override
    public void execute() throws MojoExecutionException, MojoFailureException {
        SourceRoots roots = new SourceRoots(project);
        roots.restore();
        if (skip || roots.areNoted() || wrapFollowsInThisPhase()) {
            return;
        }
        List<CompilerExecution> planned = new Compilers(session, project, execution).planned();
        if (!planned.isEmpty() && planned.get(0).phase <= Phases.position(execution.getLifecyclePhase())) {
            throw new MojoFailureException("The execution " + planned.get(0).id + " of maven-compiler-plugin compiles "
                    + planned.get(0).sources().get(0) + " and the other sources without checks, since the goal wrap "
                    + "has not run. Leave that goal in its own phase, process-resources.");
        }
    }

    /** Then it does its own verifying. */
    private boolean wrapFollowsInThisPhase() {
        for (PluginExecution each : execution.getPlugin().getExecutions()) {
            String phase = each.getPhase();
            if (each.getGoals().contains("wrap") && phase != null && phase.equals(execution.getLifecyclePhase())) {
                return true;
            }
        }
        return false;
    }
}
