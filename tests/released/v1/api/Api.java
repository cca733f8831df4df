import java.io.*;
import java.util.*;
import java.util.function.Consumer;
import lasco.JavaLaSCO;
import lasco.PolicyViolationException;

/** Uses every public member of the two classes, and prints what comes of it. It is wrapped with --allow-control. */
public class Api {
    static class Account {
        int level;

        Account(int level) { this.level = level; }
    }

    static void ring() {}

    static void attempt(String what, Runnable step) {
        try {
            step.run();
            System.out.println(what + ": allowed");
        } catch (PolicyViolationException refused) {
            System.out.println(what + ": violates " + refused.getPolicy() + " and " + refused.getSuppressed().length + " more");
        } catch (SecurityException | IllegalArgumentException | NullPointerException failure) {
            System.out.println(what + ": " + failure.getClass().getSimpleName());
        }
    }

    public static void main(String[] args) throws Exception {
        Map<String, Integer> much = Collections.singletonMap("amount", 11);
        Map<String, Object> none = Collections.emptyMap();
        Account low = new Account(1), high = new Account(2);
        Consumer<Exception> listener = violation -> System.out.println("heard: " + violation.getMessage().split(" at ")[0]);
        JavaLaSCO.addListener(listener);

        JavaLaSCO.addPolicy("upward", "a -> b where amount > 10\na where level = $A\nb require $A <= level");
        attempt("upward", () -> JavaLaSCO.checkEvent("upward", low, high, "transfer", much));
        attempt("downward", () -> JavaLaSCO.checkEvent("upward", high, low, "transfer", much));
        attempt("history after a refusal", () -> JavaLaSCO.checkAllHistory("upward"));
        attempt("added unchecked", () -> JavaLaSCO.addEvent("upward", high, low, "transfer", much));
        attempt("history after that", () -> JavaLaSCO.checkAllHistory("upward"));
        JavaLaSCO.clearHistory("upward");
        attempt("cleared history", () -> JavaLaSCO.checkAllHistory("upward"));
        JavaLaSCO.removeListener(listener);

        JavaLaSCO.addPolicy("answers", "c -> * where returned require result = 42\nc where type = \"class\"");
        attempt("a call", () -> JavaLaSCO.checkEvent("answers", Api.class, low, "ask", none));
        attempt("a return", () -> JavaLaSCO.checkEvent("answers", Api.class, low, "ask", Collections.singletonMap("result", 41)));
        attempt("a taken name", () -> JavaLaSCO.addPolicy("answers", "a -> b require false"));
        attempt("a bad text", () -> JavaLaSCO.addPolicy("bad", "a where ("));
        attempt("no name", () -> JavaLaSCO.clearHistory(null));
        JavaLaSCO.deletePolicy("upward");
        attempt("a deleted policy", () -> JavaLaSCO.checkAllHistory("upward"));

        JavaLaSCO.addEvent("ring-once", low, high, "ring", none);
        attempt("ring after an added ring", () -> ring());
        JavaLaSCO.clearHistory("ring-once");
        attempt("ring after clearing", () -> ring());
        JavaLaSCO.deletePolicy("ring-once");
        attempt("ring after deleting", () -> ring());

        SecurityException made = new PolicyViolationException("own", "its text");
        System.out.println(made.getMessage() + ", " + ObjectStreamClass.lookup(made.getClass()));
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        new ObjectOutputStream(bytes).writeObject(made);
        Object read = new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
        System.out.println(((PolicyViolationException) read).getPolicy());
    }
}
