import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Matches the steps of an original method with those of its wrapped copy, each by its rule. */
final class Alignment {
    record Difference(String text, int line) {
    }

    private record Position(int original, int wrapped) {
    }

    private Alignment() {
    }

    static Optional<Difference> firstDifference(List<Step> original, List<Step> wrapped) {
        return inOrder(ordered(original), ordered(wrapped)).or(() -> inNumber(original, wrapped));
    }

    private static List<Step> ordered(List<Step> steps) {
        return steps.stream().filter(it -> it.rule() == Step.Rule.ORDERED || it.rule() == Step.Rule.HARMLESS).toList();
    }

    private static Optional<Difference> inOrder(List<Step> original, List<Step> wrapped) {
        Position furthest = new Position(0, 0);
        Deque<Position> open = new ArrayDeque<>(List.of(furthest));
        Set<Position> seen = new HashSet<>();
        while (!open.isEmpty()) {
            Position at = open.pop();
            Step expected = stepAt(original, at.original());
            Step found = stepAt(wrapped, at.wrapped());
            if (expected == null && found == null) {
                return Optional.empty();
            } else if (!seen.add(at)) {
                continue;
            }
            if (at.original() + at.wrapped() > furthest.original() + furthest.wrapped()) {
                furthest = at;
            }
            if (expected != null && expected.rule() == Step.Rule.HARMLESS) {
                open.push(new Position(at.original() + 1, at.wrapped()));
            }
            if (found != null && found.rule() == Step.Rule.HARMLESS) {
                open.push(new Position(at.original(), at.wrapped() + 1));
            }
            if (expected != null && found != null && expected.text().equals(found.text())) {
                open.push(new Position(at.original() + 1, at.wrapped() + 1));
            }
        }
        Step expected = stepAt(original, furthest.original());
        Step found = stepAt(wrapped, furthest.wrapped());
        String text = "expected " + describe(expected) + ", found " + describe(found);
        return Optional.of(new Difference(text, (found == null ? expected : found).line()));
    }

    private static Optional<Difference> inNumber(List<Step> original, List<Step> wrapped) {
        Map<String, Long> before = counts(original);
        Map<String, Long> after = counts(wrapped);
        return Stream.concat(original.stream(), wrapped.stream()).flatMap(step -> {
            long expected = before.getOrDefault(step.text(), 0L);
            long found = after.getOrDefault(step.text(), 0L);
            boolean agrees = switch (step.rule()) {
                case ORDERED, HARMLESS -> true;
                case COUNTED -> found == expected;
                case SHARED -> found > 0 || expected == 0;
                case REPEATED -> found > 0 == expected > 0;
            };
            String text = "expected " + expected + " of " + step.text() + ", found " + found;
            return agrees ? Stream.empty() : Stream.of(new Difference(text, step.line()));
        }).findFirst();
    }

    private static Map<String, Long> counts(List<Step> steps) {
        return steps.stream().collect(Collectors.groupingBy(Step::text, Collectors.counting()));
    }

    private static Step stepAt(List<Step> steps, int index) {
        return index < steps.size() ? steps.get(index) : null;
    }

    private static String describe(Step step) {
        return step == null ? "the end" : step.text();
    }
}
