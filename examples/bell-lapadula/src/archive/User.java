package archive;

class User {
    private final Level clearance;

    User(Level clearance) {
        this.clearance = clearance;
    }

    void copy(Document from, Document to) {
        to.write(from.read());
    }
}
