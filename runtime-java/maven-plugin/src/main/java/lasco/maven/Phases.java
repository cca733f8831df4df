package lasco.maven;

import java.util.Arrays;
import java.util.List;

/** The order of the phases in Maven's default lifecycle. */
final class Phases {
    private static final List<String> ALL = Arrays.asList("validate", "initialize", "generate-sources",
            "process-sources", "generate-resources", "process-resources", "compile", "process-classes",
            "generate-test-sources", "process-test-sources", "generate-test-resources", "process-test-resources",
            "test-compile", "process-test-classes", "test", "prepare-package", "package", "pre-integration-test",
            "integration-test", "post-integration-test", "verify", "install", "deploy");

    /** The position of any other phase, and of a goal on the command line. */
    static final int NONE = -1;
    static final int COMPILE = position("compile");
    static final int PROCESS_CLASSES = position("process-classes");
    static final int PACKAGE = position("package");

    private Phases() {
    }

    static int position(String phase) {
        return ALL.indexOf(phase);
    }
}
