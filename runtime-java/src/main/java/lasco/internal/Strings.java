package lasco.internal;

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
    private String[] keys = new String[LEAST_SLOTS];
    private int[] indexes = new int[LEAST_SLOTS];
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
        String[] table = keys;
        for (int slot = spread(hash);; slot++) {
            String key = table[slot & table.length - 1];
            if (key == null) {
                return add(text);
            }
            if (key.hashCode() == hash && key.equals(text)) {
                return indexes[slot & table.length - 1];
            }
        }
    }

    /** Runs between checks, when no index is in use. */
    void dropIfFull() {
        if (isFull()) {
            keys = new String[keys.length];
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
        if (count * 2 >= keys.length) {
            grow();
        }
        int index = Native.string(workspace, text, true);
        // A copy, so that the program's own string can be collected as it would be without us.
        insert(keys, indexes, new String(text), index);
        count++;
        characters += text.length();
        return index;
    }

    private void grow() {
        String[] newKeys = new String[keys.length * 2];
        int[] newIndexes = new int[keys.length * 2];
        for (int slot = 0; slot < keys.length; slot++) {
            if (keys[slot] != null) {
                insert(newKeys, newIndexes, keys[slot], indexes[slot]);
            }
        }
        keys = newKeys;
        indexes = newIndexes;
    }

    private static void insert(String[] keys, int[] indexes, String key, int index) {
        int slot = spread(key.hashCode());
        while (keys[slot & keys.length - 1] != null) {
            slot++;
        }
        keys[slot & keys.length - 1] = key;
        indexes[slot & keys.length - 1] = index;
    }

    private static int spread(int hash) {
        return hash * GOLDEN_RATIO >>> Short.SIZE;
    }
}
