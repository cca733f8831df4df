package archive;

class Document {
    private final Level level;

    Document(Level level) {
        this.level = level;
    }

    String read() {
        return level + " text";
    }

    void write(String text) {
        System.out.println("Wrote " + text + " to a " + level + " document");
    }
}
