/** Enforces LaSCO policies on code that {@code lasco-javac wrap} has instrumented. */
module lasco.runtime {
    exports lasco;
    exports lasco.internal;
}
