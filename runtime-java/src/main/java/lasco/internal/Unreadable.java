package lasco.internal;

/** Stands for a value that exists and cannot be found. A check whose verdict needs it fails. */
final class Unreadable {
    private final String what;
    /** Only the text, since the error itself would keep classes alive. */
    private final String cause;

    Unreadable(String what, LinkageError cause) {
        this.what = what;
        this.cause = cause.toString();
    }

    SecurityException failure() {
        return new SecurityException("LaSCO cannot check this call, because the JVM does not show " + what + " ("
                + cause + "); add the missing class to the class path", new LinkageError(cause));
    }
}
