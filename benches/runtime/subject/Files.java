package subject;

/** Writes to open files, while as many others are closed. */
public class Files {
    /** Must not be written after it is closed. */
    public static class File {
        private int size;

        int write() {
            return ++size;
        }

        void close() {
            size = 0;
        }
    }

    private final File[] open = new File[256];
    private final File[] closed = new File[256];
    private int turn;

    public Files() {
        for (int i = 0; i < open.length; i++) {
            open[i] = new File();
            closed[i] = new File();
            closed[i].close();
        }
    }

    public int step() {
        return open[turn++ & 255].write();
    }

    /** The whole life of a short-lived file. */
    public Object fresh() {
        File file = new File();
        file.write();
        file.close();
        return file;
    }

    public void violate() {
        closed[0].write();
    }
}
