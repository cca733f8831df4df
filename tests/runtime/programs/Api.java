import java.util.*;
import java.util.function.Consumer;
import lasco.*;

public class Api {
    static class Account { int level; Account(int level) { this.level = level; } }

    static final Map<String, Object> NONE = Collections.emptyMap();

    static void ring() {}
    static void transfer() {}

    public static void main(String[] args) {
        if (args.length > 0) controlled();
        else locked();
        added();
        System.out.println("done");
    }

    static void locked() {
        Expect.contains("--allow-control",
                Expect.thrown(SecurityException.class, () -> JavaLaSCO.deletePolicy("ring-once")).getMessage());
        Expect.thrown(SecurityException.class, () -> JavaLaSCO.addEvent("ring-once", "a", "b", "ring", NONE));
        Expect.thrown(SecurityException.class, () -> JavaLaSCO.checkEvent("ring-once", "a", "b", "ring", NONE));
        Expect.thrown(IllegalArgumentException.class, () -> JavaLaSCO.addPolicy("ring-once", "a -> b require false"));
        ring();
        Expect.thrown(SecurityException.class, () -> JavaLaSCO.clearHistory("ring-once"));
        Expect.refused(() -> ring());
        JavaLaSCO.checkAllHistory("ring-once");
    }

    static void controlled() {
        JavaLaSCO.addEvent("ring-once", "a", "b", "ring", NONE);
        Expect.Body ring = () -> ring();
        Expect.refused(ring);
        JavaLaSCO.clearHistory("ring-once");
        ring();
        Expect.refused(ring);
        JavaLaSCO.deletePolicy("ring-once");
        Expect.thrown(AssertionError.class, () -> Expect.refused(ring));
    }

    static void added() {
        JavaLaSCO.addPolicy("upward", "a -> b where name = \"transfer\" && amount > 10\n"
                + "a where level = $A\nb where level = $B require $A <= $B");
        transfer();
        Account low = new Account(1), high = new Account(2);
        Map<String, Object> much = Collections.singletonMap("amount", 11);
        JavaLaSCO.checkEvent("upward", low, high, "transfer", much);
        JavaLaSCO.checkEvent("upward", high, low, "transfer", Collections.singletonMap("amount", 10));

        List<PolicyViolationException> heard = new ArrayList<>();
        Consumer<PolicyViolationException> listener = heard::add;
        JavaLaSCO.addListener(violation -> { throw new IllegalStateException(); });
        JavaLaSCO.addListener(listener);
        PolicyViolationException refusal = Expect.refused(() -> JavaLaSCO.checkEvent("upward", high, low, "transfer", much));
        Expect.equal("upward", refusal.getPolicy());
        Expect.contains("Api.java:" + refusal.getStackTrace()[0].getLineNumber(), refusal.getMessage());
        JavaLaSCO.checkAllHistory("upward");
        JavaLaSCO.addEvent("upward", high, low, "transfer", much);
        Expect.contains("2 <= 1", Expect.refused(() -> JavaLaSCO.checkAllHistory("upward")).getMessage());
        JavaLaSCO.clearHistory("upward");
        JavaLaSCO.checkAllHistory("upward");
        JavaLaSCO.removeListener(listener);

        JavaLaSCO.addPolicy("levels", "a where level = $L require $L >= 0");
        Expect.refused(() -> JavaLaSCO.checkEvent("levels", Api.class, new Account(-1), "any", NONE));
        Expect.equal(Collections.singletonList(refusal), heard);

        JavaLaSCO.deletePolicy("upward");
        Expect.thrown(IllegalArgumentException.class, () -> JavaLaSCO.checkEvent("upward", high, low, "transfer", much));
        Expect.contains("line 2", Expect.thrown(IllegalArgumentException.class,
                () -> JavaLaSCO.addPolicy("bad", "a -> b\na where (")).getMessage());
        Expect.thrown(IllegalArgumentException.class, () -> JavaLaSCO.addPolicy("none", ""));
    }
}
