package payroll;

class Document {
    private final String kind;

    Document(String kind) {
        this.kind = kind;
    }

    void issue() {
        System.out.println("Issued a " + kind);
    }
}
