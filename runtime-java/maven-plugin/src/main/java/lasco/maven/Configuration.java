package lasco.maven;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.maven.plugin.MojoExecutionException;
import org.codehaus.plexus.component.configurator.expression.ExpressionEvaluationException;
import org.codehaus.plexus.component.configurator.expression.ExpressionEvaluator;
import org.codehaus.plexus.util.xml.Xpp3Dom;

/** The parameters of another plugin's execution, with the values that Maven gives them. */
final class Configuration {
    private final Xpp3Dom root;
    private final ExpressionEvaluator evaluator;

    Configuration(Object root, ExpressionEvaluator evaluator) {
        this.root = root == null ? new Xpp3Dom("configuration") : (Xpp3Dom) root;
        this.evaluator = evaluator;
    }

    /** What the configuration says, or else the first of these properties that is set. Null if nothing is. */
    String value(String name, String... properties) throws MojoExecutionException {
        Xpp3Dom parameter = root.getChild(name);
        String value = parameter == null ? null : text(parameter.getValue());
        for (String property : properties) {
            value = value == null ? text("${" + property + "}") : value;
        }
        return value;
    }

    boolean isTrue(String name, String... properties) throws MojoExecutionException {
        return Boolean.parseBoolean(value(name, properties));
    }

    /** A list has an element for each item, or is one text with commas. */
    List<String> list(String name) throws MojoExecutionException {
        List<String> items = new ArrayList<>();
        Xpp3Dom parameter = root.getChild(name);
        Object whole = parameter == null ? null : evaluate(parameter.getValue());
        if (whole != null) {
            for (Object item : whole instanceof Collection ? (Collection<?>) whole : split(whole.toString())) {
                items.add(item.toString().trim());
            }
        }
        for (Xpp3Dom child : children(name)) {
            items.add(text(child.getValue()));
        }
        items.removeAll(Arrays.asList(null, ""));
        return items;
    }

    /** The value of an empty element is null. */
    Map<String, String> map(String name) throws MojoExecutionException {
        Map<String, String> entries = new LinkedHashMap<>();
        for (Xpp3Dom child : children(name)) {
            entries.put(child.getName(), text(child.getValue()));
        }
        return entries;
    }

    /** A copy in which each of these parameters is the given list. An empty list takes a parameter away. */
    Xpp3Dom with(Map<String, List<String>> lists) {
        Xpp3Dom copy = new Xpp3Dom(root.getName());
        for (Xpp3Dom parameter : root.getChildren()) {
            if (!lists.containsKey(parameter.getName())) {
                copy.addChild(new Xpp3Dom(parameter));
            }
        }
        for (Map.Entry<String, List<String>> list : lists.entrySet()) {
            Xpp3Dom parameter = new Xpp3Dom(list.getKey());
            for (String value : list.getValue()) {
                Xpp3Dom item = new Xpp3Dom("item");
                // Maven reads two dollar signs as one.
                item.setValue(value.replace("$", "$$"));
                parameter.addChild(item);
            }
            if (parameter.getChildCount() > 0) {
                copy.addChild(parameter);
            }
        }
        return copy;
    }

    Configuration without(String... names) {
        Map<String, List<String>> emptied = new LinkedHashMap<>();
        for (String name : names) {
            emptied.put(name, new ArrayList<String>());
        }
        return new Configuration(with(emptied), evaluator);
    }

    private static List<String> split(String text) {
        return Arrays.asList(text.split(","));
    }

    private Xpp3Dom[] children(String name) {
        return root.getChild(name) == null ? new Xpp3Dom[0] : root.getChild(name).getChildren();
    }

    private String text(String expression) throws MojoExecutionException {
        Object value = evaluate(expression);
        return value == null || value.toString().trim().isEmpty() ? null : value.toString().trim();
    }

    private Object evaluate(String expression) throws MojoExecutionException {
        try {
            return evaluator.evaluate(expression);
        } catch (ExpressionEvaluationException problem) {
            throw new MojoExecutionException("Cannot evaluate " + expression, problem);
        }
    }
}
