package lasco.internal;

import java.util.Locale;

/** Names the system that this JVM runs on as Rust's targets do, which is how the jar files its libraries. */
final class Platform {
    private Platform() {
    }

    /** Such as {@code linux-x86_64}. */
    static String name() {
        return system() + "-" + processor();
    }

    private static String system() {
        String name = System.getProperty("os.name", "").toLowerCase(Locale.ROOT);
        if (name.startsWith("windows")) {
            return "windows";
        }
        if (name.startsWith("mac") || name.equals("darwin")) {
            return "macos";
        }
        return name.equals("sunos") ? "solaris" : name;
    }

    private static String processor() {
        String name = System.getProperty("os.arch", "").toLowerCase(Locale.ROOT);
        switch (name) {
            case "amd64":
                return "x86_64";
            case "i386":
            case "i686":
                return "x86";
            case "arm64":
                return "aarch64";
            case "ppc":
                return "powerpc";
            case "ppc64":
            case "ppc64le":
                return "powerpc64";
            default:
                return name;
        }
    }
}
