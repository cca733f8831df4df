import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.*;
import java.util.stream.Collectors;

/**
 * Lists the public and protected methods of JDKs that reach a sink.
 *
 * <p>The arguments are the folder with the rules, and then each JDK's home and a folder for its results. That gets
 * {@code Probes.java} and {@code routes.tsv}, whose columns are the line of the probe, the kind of sink, the method and
 * its way to the sink. The rules that were of no use in any JDK are printed.
 */
final class Routes {
    public static void main(String[] args) throws IOException {
        Rules sinks = new Rules(Path.of(args[0], "sinks.txt"));
        Rules cuts = new Rules(Path.of(args[0], "cuts.txt"));
        for (int i = 1; i < args.length; i += 2) {
            list(new Image(args[i]), sinks, cuts, Files.createDirectories(Path.of(args[i + 1])));
        }
        sinks.unused().forEach(System.out::println);
        cuts.unused().forEach(System.out::println);
    }

    private static void list(Image image, Rules sinks, Rules cuts, Path folder) throws IOException {
        CallGraph graph = new CallGraph(image, cuts.under("general"));
        List<Member> visible = image.members().filter(Member::isVisible).toList();
        Probes probes = new Probes(image);
        Map<Member, Integer> lines = new HashMap<>();
        List<String> rows = new ArrayList<>();
        for (String kind : sinks.headings()) {
            Reach reach = new Reach(image, graph, sinks, cuts, kind);
            for (Member method : visible) {
                List<Member> way = reach.wayFrom(method);
                if (!way.isEmpty()) {
                    String steps = way.stream().map(Member::shortName).distinct().collect(Collectors.joining(" > "));
                    rows.add(lines.computeIfAbsent(method, probes::add) + "\t" + kind + "\t" + method + "\t" + steps);
                }
            }
        }
        Files.write(folder.resolve("routes.tsv"), rows);
        Files.write(folder.resolve("Probes.java"), probes.source());
    }
}
