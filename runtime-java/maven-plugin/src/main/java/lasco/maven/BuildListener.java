package lasco.maven;

import java.io.IOException;
import java.util.IdentityHashMap;
import java.util.Map;
import org.apache.maven.execution.ExecutionEvent;
import org.apache.maven.execution.ExecutionListener;
import org.apache.maven.execution.MavenExecutionRequest;
import org.apache.maven.lifecycle.LifecycleExecutionException;
import org.apache.maven.plugin.AbstractMojoExecutionException;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.project.MavenProject;

/**
 * Shows a {@link Supervisor} each step of one project's build. A goal could not do that: it runs where the POM puts
 * it, which may be before the compiler, and before whatever replaces a class.
 */
final class BuildListener extends ForwardingListener {
    private static final String INSTALLED = BuildListener.class.getName();

    private Supervisor supervisor;

    private BuildListener(ExecutionListener next, Supervisor supervisor) {
        super(next);
        this.supervisor = supervisor;
    }

    /** Gives the supervisor that this one replaces, or null. */
    static Supervisor install(Supervisor supervisor) {
        MavenProject project = supervisor.goal.project;
        // A forked lifecycle has a copy of the project, with the same context.
        if (project.getContextValue(INSTALLED) == null) {
            project.setContextValue(INSTALLED, new IdentityHashMap<MavenProject, BuildListener>());
        }
        @SuppressWarnings("unchecked")
        Map<MavenProject, BuildListener> installed =
                (Map<MavenProject, BuildListener>) project.getContextValue(INSTALLED);
        BuildListener listener = installed.get(project);
        if (listener != null) {
            Supervisor earlier = listener.supervisor;
            listener.supervisor = supervisor;
            return earlier;
        }
        MavenExecutionRequest request = supervisor.goal.session.getRequest();
        synchronized (request) {
            installed.put(project, new BuildListener(request.getExecutionListener(), supervisor));
            request.setExecutionListener(installed.get(project));
        }
        return null;
    }

    @Override
    public void mojoStarted(ExecutionEvent event) {
        super.mojoStarted(event);
        supervise(event);
    }

    @Override
    public void mojoSucceeded(ExecutionEvent event) {
        supervise(event);
        super.mojoSucceeded(event);
    }

    @Override
    public void forkedProjectSucceeded(ExecutionEvent event) {
        supervise(event);
        super.forkedProjectSucceeded(event);
    }

    @Override
    public void projectSucceeded(ExecutionEvent event) {
        supervise(event);
        super.projectSucceeded(event);
    }

    private void supervise(ExecutionEvent event) {
        if (event.getProject() != supervisor.goal.project) {
            return;
        }
        try {
            if (event.getType() == ExecutionEvent.Type.MojoStarted) {
                supervisor.before(event.getMojoExecution());
            } else if (event.getType() == ExecutionEvent.Type.MojoSucceeded) {
                supervisor.after(event.getMojoExecution());
            } else {
                supervisor.finish();
            }
        } catch (AbstractMojoExecutionException failure) {
            fail(failure);
        } catch (IOException problem) {
            fail(new MojoExecutionException(WrapMojo.CANNOT_VERIFY, problem));
        }
    }

    /**
     * Maven's callers of a listener all catch this exception, and report it as a failure of the goal wrap. An
     * unchecked one would pass for an internal error of Maven's.
     */
    private void fail(Exception cause) {
        WrapMojo goal = supervisor.goal;
        BuildListener.<RuntimeException>raise(new LifecycleExecutionException(goal.execution, goal.project, cause));
    }

    @SuppressWarnings("unchecked")
    private static <T extends Exception> void raise(Exception exception) throws T {
        throw (T) exception;
    }
}
