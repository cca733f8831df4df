package lasco.maven;

import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Set;
import java.util.TreeSet;
import java.util.zip.CRC32;

/** What a class file's constant pool (JVMS 4.4) tells of its checks. */
final class ClassFile {
    private static final int UTF8 = 1;
    private static final int LONG = 5;
    private static final int DOUBLE = 6;
    private static final int FIELD = 9;
    private static final int METHOD = 10;
    /** By tag, the number of bytes that follow it. Zero stands for a tag that does not exist. */
    private static final int[] SIZES = {0, 0, 0, 4, 4, 8, 8, 2, 2, 4, 4, 4, 4, 0, 0, 3, 2, 4, 4, 2, 2};

    final String checksum;
    /** The members of generated classes and of the runtime that it uses, each as CLASS.MEMBER. */
    final Set<String> references = new TreeSet<>();

    ClassFile(File file) throws IOException {
        byte[] bytes = Files.readAllBytes(file.toPath());
        CRC32 crc = new CRC32();
        crc.update(bytes);
        checksum = Long.toHexString(crc.getValue());
        try {
            readPool(new DataInputStream(new ByteArrayInputStream(bytes)));
        } catch (IOException | ArrayIndexOutOfBoundsException damage) {
            // A damaged class has no checks, and is compiled again or reported as such.
            references.clear();
        }
    }

    private void readPool(DataInputStream in) throws IOException {
        // The magic number and the version come first.
        in.readLong();
        int count = in.readUnsignedShort();
        String[] texts = new String[count];
        int[] tags = new int[count];
        int[][] indexes = new int[count][2];
        for (int at = 1; at < count; at += tags[at] == LONG || tags[at] == DOUBLE ? 2 : 1) {
            tags[at] = in.readUnsignedByte();
            int size = SIZES[tags[at]];
            if (tags[at] == UTF8) {
                texts[at] = in.readUTF();
            } else if (size == 2 || size == 4) {
                indexes[at][0] = in.readUnsignedShort();
                indexes[at][1] = size == 4 ? in.readUnsignedShort() : 0;
            } else if (size == 0 || in.skipBytes(size) < size) {
                throw new IOException("no constant");
            }
        }
        for (int at = 1; at < count; at++) {
            String owner = tags[at] == FIELD || tags[at] == METHOD ? texts[indexes[indexes[at][0]][0]] : null;
            if (owner != null && (owner.contains("_Lasco") || owner.startsWith("lasco/"))) {
                references.add(owner + "." + texts[indexes[indexes[at][1]][0]]);
            }
        }
    }
}
