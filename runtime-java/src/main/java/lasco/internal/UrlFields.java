package lasco.internal;

import java.net.URL;

/**
 * The fields of a URL that tell where it leads. The JVM does not open them, but the class is final and its getters only
 * return them. Without these, a policy could not judge a URL that it meets only as a receiver.
 */
final class UrlFields {
    private UrlFields() {
    }

    static boolean has(String declarer, String name) {
        return "java.net.URL".equals(declarer)
                && ("protocol".equals(name) || "host".equals(name) || "path".equals(name));
    }

    static String read(Object owner, String name) {
        URL url = (URL) owner;
        if ("protocol".equals(name)) {
            return url.getProtocol();
        }
        return "host".equals(name) ? url.getHost() : url.getPath();
    }
}
