package lasco.internal;

import java.util.Arrays;

/** The strings that one workspace has already copied to the engine. It starts afresh when it is full. */
final class Strings {
    static final int NOT_INTERNED = -1;

    private static final int LEAST_SLOTS = 64;
    private static final int MOST_STRINGS = 1 << 13;
    private static final int MOST_CHARACTERS = 1 << 18;
    private static final int LONGEST = 1 << 12;
    private static final int GOLDEN_RATIO = 0x9E3779B9;
    private static final String[] LATIN_1 = new String[1 << Byte.SIZE];

    private final long workspace;
    /** By the engine's index. */
    private String[] texts = new String[LEAST_SLOTS / 2];
    /** One more than an index, by hash. */
    private int[] slots = new int[LEAST_SLOTS];
    private int count;
    private int characters;

    Strings(long workspace) {
        this.workspace = workspace;
    }

    static String of(char character) {
        if (character >= LATIN_1.length) {
            return String.valueOf(character);
        }
        String text = LATIN_1[character];
        if (text == null) {
            text = String.valueOf(character);
            LATIN_1[character] = text;
        }
        return text;
    }

    /** The engine's index of a string, which holds until {@link #dropIfFull}, or {@link #NOT_INTERNED}. */
    int indexOf(String text) {
        if (text.length() > LONGEST) {
            return NOT_INTERNED;
        }
        int hash = text.hashCode();
        int[] table = slots;
        for (int slot = spread(hash);; slot++) {
            int index = table[slot & table.length - 1] - 1;
            if (index < 0) {
                return add(text);
            }
            if (texts[index].hashCode() == hash && texts[index].equals(text)) {
                return index;
            }
        }
    }

    String get(int index) {
        return texts[index];
    }

    /** Runs between checks, when no index is in use. */
    void dropIfFull() {
        if (isFull()) {
            Arrays.fill(slots, 0);
            Arrays.fill(texts, null);
            count = 0;
            characters = 0;
            Native.dropStrings(workspace);
        }
    }

    private boolean isFull() {
        return count >= MOST_STRINGS || characters >= MOST_CHARACTERS;
    }

    private int add(String text) {
        if (isFull()) {
            return NOT_INTERNED;
        }
        if (count == texts.length) {
            grow();
        }
        // A copy, so that the program's own string can be collected as it would be without us.
        String copy = new String(text);
        int index = Native.string(workspace, copy, true);
        texts[index] = copy;
        count++;
        characters += copy.length();
        insert(slots, index);
        return index;
    }

    private void grow() {
        int[] larger = new int[slots.length * 2];
        for (int index = 0; index < count; index++) {
            insert(larger, index);
        }
        texts = Arrays.copyOf(texts, count * 2);
        slots = larger;
    }

    private void insert(int[] table, int index) {
        int slot = spread(texts[index].hashCode());
        while (table[slot & table.length - 1] != 0) {
            slot++;
        }
        table[slot & table.length - 1] = index + 1;
    }

    private static int spread(int hash) {
        return hash * GOLDEN_RATIO >>> Short.SIZE;
    }
}
