import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.*;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** A file of patterns under headings such as {@code [write read]}. It notes which patterns were of use. */
final class Rules {
    /** {@code sinks.txt} tells the syntax. A pattern without a list of parameters stands for all overloads. */
    static final class Rule {
        final String text;
        final Set<String> headings;
        private final String prefix;
        private final Pattern pattern;
        boolean isUsed;

        Rule(String text, Set<String> headings) {
            this.text = text;
            this.headings = headings;
            prefix = text.split("[*%(]", -1)[0];
            String quoted = text.replaceAll("[.$()\\[\\]]", "\\\\$0");
            pattern = Pattern.compile(quoted.replace("*", ".*").replace("%", "[^.]*"));
        }

        boolean fits(String name) {
            return name.startsWith(prefix) && pattern.matcher(name).matches();
        }

        boolean fits(Member member) {
            String owner = member.owner.name;
            return (owner.startsWith(prefix) || prefix.startsWith(owner))
                && fits(text.contains("(") ? member.toString() : member.shortName());
        }
    }

    private final Path file;
    private final List<Rule> rules = new ArrayList<>();

    Rules(Path file) throws IOException {
        this.file = file;
        Set<String> headings = Set.of();
        for (String line : Files.readAllLines(file)) {
            if (line.startsWith("[")) {
                headings = Set.of(line.substring(1, line.length() - 1).split(" "));
            } else if (!line.isBlank() && !line.startsWith("#")) {
                for (String text : expand(line)) {
                    rules.add(new Rule(text, headings));
                }
            }
        }
    }

    List<Rule> under(String... headings) {
        return rules.stream().filter(it -> Arrays.stream(headings).anyMatch(it.headings::contains)).toList();
    }

    Set<String> headings() {
        Set<String> all = new LinkedHashSet<>();
        rules.forEach(it -> all.addAll(new TreeSet<>(it.headings)));
        return all;
    }

    List<String> unused() {
        return rules.stream().filter(it -> !it.isUsed).map(it -> file.getFileName() + ": " + it.text).toList();
    }

    static boolean apply(List<Rule> rules, Member member) {
        return apply(rules, rule -> rule.fits(member));
    }

    static boolean apply(List<Rule> rules, Type type) {
        return apply(rules, rule -> rule.fits(type.name));
    }

    /** Whether a rule fits. The first that does is noted as used. */
    private static boolean apply(List<Rule> rules, Predicate<Rule> fits) {
        for (Rule rule : rules) {
            if (fits.test(rule)) {
                rule.isUsed = true;
                return true;
            }
        }
        return false;
    }

    private static List<String> expand(String line) {
        int open = line.indexOf('{');
        int close = line.indexOf('}');
        if (open < 0) {
            return List.of(line);
        }
        return Arrays.stream(line.substring(open + 1, close).split(",", -1))
            .flatMap(it -> expand(line.substring(0, open) + it + line.substring(close + 1)).stream()).toList();
    }
}
