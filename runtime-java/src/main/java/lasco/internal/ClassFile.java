package lasco.internal;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Modifier;
import java.util.HashSet;
import java.util.Set;

/**
 * The names that a class declares, from its class file (JVMS 4). Reflection lists no member of a class if the type of
 * one is missing, as that of an optional library often is.
 */
final class ClassFile {
    private static final int UTF8 = 1;
    private static final int LONG = 5;
    private static final int DOUBLE = 6;
    /** By tag, the digit that gives the length of a constant. */
    private static final String CONSTANT_BYTES = "---4488224444--324422";
    private static final int HEADER_BYTES = 8;
    /** The flags, the class and its superclass. */
    private static final int DECLARATION_BYTES = 6;

    final Set<String> fields = new HashSet<>();
    final Set<String> staticMethods = new HashSet<>();

    private ClassFile(DataInputStream in) throws IOException {
        skip(in, HEADER_BYTES);
        String[] texts = new String[in.readUnsignedShort()];
        for (int i = 1; i < texts.length; i++) {
            int tag = in.readUnsignedByte();
            if (tag == UTF8) {
                texts[i] = in.readUTF();
            } else if (tag < CONSTANT_BYTES.length() && CONSTANT_BYTES.charAt(tag) != '-') {
                skip(in, CONSTANT_BYTES.charAt(tag) - '0');
                i += tag == LONG || tag == DOUBLE ? 1 : 0;
            } else {
                throw new IOException("an unknown kind of constant");
            }
        }
        skip(in, DECLARATION_BYTES);
        skip(in, Short.BYTES * in.readUnsignedShort());
        readMembers(in, texts, 0, fields);
        readMembers(in, texts, Modifier.STATIC, staticMethods);
    }

    /** Null if the class has no file that can be read. */
    static ClassFile of(Class<?> type) {
        try (InputStream in = type.getResourceAsStream("/" + type.getName().replace('.', '/') + ".class")) {
            return in == null ? null : new ClassFile(new DataInputStream(new BufferedInputStream(in)));
        } catch (IOException unreadable) {
            Errors.rethrow(Error.class, unreadable);
            return null;
        }
    }

    private static void readMembers(DataInputStream in, String[] texts, int flags, Set<String> names)
            throws IOException {
        for (int members = in.readUnsignedShort(); members > 0; members--) {
            boolean isWanted = (in.readUnsignedShort() & flags) == flags;
            String name = texts[in.readUnsignedShort()];
            if (isWanted) {
                names.add(name);
            }
            skip(in, Short.BYTES);
            for (int attributes = in.readUnsignedShort(); attributes > 0; attributes--) {
                skip(in, Short.BYTES);
                skip(in, in.readInt());
            }
        }
    }

    private static void skip(DataInputStream in, int count) throws IOException {
        in.readFully(new byte[count]);
    }
}
