package lasco;

/**
 * Thrown in place of a call, construction or assignment that would violate a policy.
 *
 * <p>The message names the policy, its {@code @message}, the failed requirement with its values, and the file and line
 * of each event in the match. If several policies are violated at once, the others are suppressed exceptions.
 */
public final class PolicyViolationException extends SecurityException {
    private static final long serialVersionUID = 1L;

    /** The name of the violated policy. */
    private final String policy;

    /**
     * Describes a violation.
     *
     * @param policy the name of the violated policy
     * @param message the whole description
     */
    public PolicyViolationException(String policy, String message) {
        super(message);
        this.policy = policy;
    }

    /**
     * Tells which policy was violated.
     *
     * @return its name
     */
    public String getPolicy() {
        return policy;
    }
}
