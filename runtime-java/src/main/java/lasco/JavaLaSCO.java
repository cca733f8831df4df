package lasco;

import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import lasco.internal.Control;
import lasco.internal.Violations;

/**
 * Adds policies, submits events and listens for violations at run time. Wrapped code needs none of this.
 *
 * <p><b>A policy added here sees only the events submitted here.</b> The calls of a program are checked only against
 * the policies that {@code wrap} compiled in. Those cannot be deleted, cleared or fed events through this class unless
 * {@code wrap} had {@code --allow-control}: such an attempt throws {@link SecurityException}. A name that no policy has
 * throws {@link IllegalArgumentException}. All methods are safe to call from any thread.
 *
 * <p>An event with the attribute {@code returned} set to true is the return of a call. One with only a {@code result}
 * stands for both the call and its return.
 */
public final class JavaLaSCO {
    private JavaLaSCO() {
    }

    /**
     * Adds a policy with an empty history.
     *
     * @param name its name, which replaces any {@code @name} in the text
     * @param text exactly one policy, as a policy file has it
     * @throws IllegalArgumentException if the text has errors or the name is taken
     */
    public static void addPolicy(String name, String text) {
        Control.add(Objects.requireNonNull(name, "name"), Objects.requireNonNull(text, "text"));
    }

    /**
     * Ends the enforcement of a policy and drops its history.
     *
     * @param policy the policy's name
     */
    public static void deletePolicy(String policy) {
        Control.delete(Objects.requireNonNull(policy, "policy"));
    }

    /**
     * Makes a policy forget all that has happened.
     *
     * @param policy the policy's name
     */
    public static void clearHistory(String policy) {
        Control.clear(Objects.requireNonNull(policy, "policy"));
    }

    /**
     * Adds an event to a policy's history without refusing or reporting it. {@link #checkAllHistory} tells later
     * whether it completed a violation.
     *
     * @param policy the policy's name
     * @param source the caller: an instance, or a {@link Class} for static code
     * @param target the callee: an instance, or a {@link Class} for a static method or a constructor
     * @param name the event's {@code name}
     * @param attributes its other attributes, which become values as arguments do
     */
    public static void addEvent(String policy, Object source, Object target, String name, Map<String, ?> attributes) {
        Control.submit(policy, source, target, name, attributes, false);
    }

    /**
     * Checks an event as a wrapped call is checked, and adds it to the policy's history unless it is refused.
     *
     * @param policy the policy's name
     * @param source the caller: an instance, or a {@link Class} for static code
     * @param target the callee: an instance, or a {@link Class} for a static method or a constructor
     * @param name the event's {@code name}
     * @param attributes its other attributes, which become values as arguments do
     * @throws PolicyViolationException if the event completes a violation, unless {@code lasco.mode} is {@code log}
     */
    public static void checkEvent(String policy, Object source, Object target, String name, Map<String, ?> attributes) {
        Control.submit(policy, source, target, name, attributes, true);
    }

    /**
     * Checks a policy's whole history, which {@link #addEvent} and log mode can leave with violations in it.
     *
     * @param policy the policy's name
     * @throws PolicyViolationException for the first violation since the history was last cleared, in either mode
     */
    public static void checkAllHistory(String policy) {
        Control.checkHistory(Objects.requireNonNull(policy, "policy"));
    }

    /**
     * Has a listener told of every violation, in both modes, on the thread that caused it and before the call is
     * refused or goes on. No lock is held. What the listener throws is reported once and changes no verdict.
     *
     * @param listener gets the exception that describes the violation
     */
    public static void addListener(Consumer<? super PolicyViolationException> listener) {
        Violations.addListener(Objects.requireNonNull(listener, "listener"));
    }

    /**
     * Removes a listener.
     *
     * @param listener the very object that was added
     */
    public static void removeListener(Consumer<? super PolicyViolationException> listener) {
        Violations.removeListener(listener);
    }
}
