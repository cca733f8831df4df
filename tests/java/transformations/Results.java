import java.util.*;

public class Results {
    static List<String> names = new ArrayList<>();

    public static void main(String[] args) {
        String name = "ann";
        names.add(name.trim());
        names.clear();
        while (names.size() < 2 && names.add(name + names.size())) {
            T.say(names);
        }
        Arrays.asList("bob").forEach(names::add);
        T.say(names);
    }
}
