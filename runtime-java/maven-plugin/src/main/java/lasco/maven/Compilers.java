package lasco.maven;

import java.io.File;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.maven.artifact.Artifact;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.PluginExecution;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.plugin.PluginParameterExpressionEvaluator;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.component.configurator.expression.ExpressionEvaluator;

/** All that compiles a project's main sources, as its POM says. */
final class Compilers {
    private static final String PLUGIN = "org.apache.maven.plugins:maven-compiler-plugin";
    private static final String GOAL = "compile";
    private static final String DEFAULT = "default-compile";

    /** The project's own list changes with the scope that the running step asks for. */
    final List<Artifact> dependencies;
    private final MavenProject project;
    private final ExpressionEvaluator evaluator;

    Compilers(MavenSession session, MavenProject project, MojoExecution own) {
        this.project = project;
        dependencies = new ArrayList<>(project.getArtifacts());
        evaluator = new PluginParameterExpressionEvaluator(session, own);
    }

    /** The executions of maven-compiler-plugin that turn some source into a class, in their order. */
    List<CompilerExecution> planned() throws MojoExecutionException {
        List<CompilerExecution> planned = new ArrayList<>();
        Plugin plugin = project.getPlugin(PLUGIN);
        for (PluginExecution each : plugin == null ? new ArrayList<PluginExecution>() : plugin.getExecutions()) {
            // Maven has merged the plugin's configuration into that of each execution.
            int phase = each.getPhase() == null ? Phases.COMPILE : Phases.position(each.getPhase());
            CompilerExecution execution = execution(each.getId(), phase, each.getConfiguration());
            if (each.getGoals().contains(GOAL) && phase != Phases.NONE && execution.writesClasses()
                    && !execution.sources().isEmpty()) {
                int position = planned.size();
                while (position > 0 && planned.get(position - 1).phase > phase) {
                    position--;
                }
                planned.add(position, execution);
            }
        }
        return planned;
    }

    /** The execution that the goal wrap works for. If there is none, another plugin may compile the sources. */
    CompilerExecution main() throws MojoExecutionException {
        List<CompilerExecution> planned = planned();
        for (CompilerExecution execution : planned) {
            if (execution.id.equals(DEFAULT)) {
                return execution;
            }
        }
        if (!planned.isEmpty()) {
            return planned.get(0);
        }
        Plugin plugin = project.getPlugin(PLUGIN);
        PluginExecution standard = plugin == null ? null : plugin.getExecutionsAsMap().get(DEFAULT);
        CompilerExecution unplanned = execution(DEFAULT, Phases.NONE,
                standard == null ? null : standard.getConfiguration());
        return unplanned.sources().isEmpty() ? unplanned.withoutPatterns() : unplanned;
    }

    /** The main execution, and each other one that has a source of its own. */
    List<CompilerExecution> distinct() throws MojoExecutionException {
        List<CompilerExecution> candidates = planned();
        candidates.add(0, main());
        List<CompilerExecution> distinct = new ArrayList<>();
        Set<String> covered = new HashSet<>();
        for (CompilerExecution execution : candidates) {
            if (covered.addAll(execution.sources())) {
                distinct.add(execution);
            }
        }
        return distinct;
    }

    /** What this mojo is about to compile, or null if it is not maven-compiler-plugin's goal compile. */
    CompilerExecution of(MojoExecution mojo) {
        boolean isCompiler = PLUGIN.equals(mojo.getGroupId() + ":" + mojo.getArtifactId());
        return isCompiler && GOAL.equals(mojo.getGoal())
                ? execution(mojo.getExecutionId(), Phases.position(mojo.getLifecyclePhase()), mojo.getConfiguration())
                : null;
    }

    /** Whether another plugin compiles too, as those of Kotlin, Scala, Groovy and AspectJ do. */
    boolean includeAnotherPlugin() {
        for (Plugin plugin : project.getBuildPlugins()) {
            for (PluginExecution execution : plugin.getExecutions()) {
                if (!PLUGIN.equals(plugin.getKey()) && execution.getGoals().contains(GOAL)) {
                    return true;
                }
            }
        }
        return false;
    }

    /** The project's own classes count only if another compiler may have written some: the rest are stale. */
    List<String> classPath(CompilerExecution execution) throws MojoExecutionException {
        List<String> entries = new ArrayList<>();
        for (Artifact artifact : dependencies) {
            File file = artifact.getFile();
            if (artifact.getArtifactHandler().isAddedToClasspath() && file != null) {
                entries.add(file.getPath());
            }
        }
        // An empty class path would mean the working folder.
        if (entries.isEmpty() || includeAnotherPlugin() || !before(execution).isEmpty()) {
            entries.addAll(0, execution.earlierClasses());
        }
        return entries;
    }

    /** The source folders of earlier executions, which tell the parameter names that their classes may lack. */
    List<String> earlierRoots(CompilerExecution execution) throws MojoExecutionException {
        List<String> roots = new ArrayList<>();
        for (CompilerExecution earlier : before(execution)) {
            roots.addAll(0, earlier.roots());
        }
        roots.removeAll(execution.roots());
        return roots;
    }

    private List<CompilerExecution> before(CompilerExecution execution) throws MojoExecutionException {
        List<CompilerExecution> planned = planned();
        for (int position = 0; position < planned.size(); position++) {
            if (planned.get(position).id.equals(execution.id)) {
                return planned.subList(0, position);
            }
        }
        return Collections.emptyList();
    }

    private CompilerExecution execution(String id, int phase, Object configuration) {
        return new CompilerExecution(id, phase, new Configuration(configuration, evaluator), project);
    }
}
