package subject;

/** Requests under two rate limits, whose windows are so short that the benchmark stays below both. */
public class Service {
    /** Takes few or many requests in a window. */
    public static class Endpoint {
        private int served;

        int small() {
            return ++served;
        }

        int large() {
            return ++served;
        }
    }

    private final Endpoint endpoint = new Endpoint();

    public int small() {
        return endpoint.small();
    }

    public int large() {
        return endpoint.large();
    }
}
